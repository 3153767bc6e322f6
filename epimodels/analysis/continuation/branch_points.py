"""Special points on a branch of equilibria: folds, Hopf points, and crossings with other branches.

Each kind is the zero of some test along the branch. To add one:

1. Write a finder like `_folds`, which hands its test to `Trace.zeros`, and list it in `_FINDERS`.
2. Name it in `KINDS`, and describe it in `SpecialPoint`.
3. Give it a marker in `POINTS` of `plots/style.py`.

For a test of the eigenvalues, `trace.spectra.within` has those inside the branch's face, and
`trace.spectra.invaders` those of each empty group. Take the signs at the nodes from
`judged(nodes)`, in which a real part too close to call is 0, and locate the zero with
`computed(node)`, which is smooth. `_invasions` does both.

The order of the finders matters. An eigenvalue vanishes at a junction and at a fold alike, and the
parameter may turn at either. So each finder is given the `earlier` points, which are nodes by then,
and can pass over a zero that is already explained. List the more special kind first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...model.field import Mask
from ..steady.stability import classify
from ..tolerances import DEGENERATE
from .branch_equations import BranchEquations
from .branch_spectra import LOCATED, BranchSpectra, Modes
from .curve import Node, norm
from .filling import filled
from .hopf import lyapunov
from .junctions import fence
from .trace import Trace

KINDS = ("transcritical", "fold", "hopf", "branch-point")

#: A `drift` below this has no sign: the branch is vertical, to within its tangent's rounding.
_VERTICAL = 1e-11
#: A turn this close to an end of the window may be at a junction, which has no room for a fence.
#: It is one if the parameter's terms cancel to this share along the critical mode.
_AT_END, _CANCELLED = 1e-9, 1e-3
#: At a located Hopf point, the real part is below this share of the frequency.
_LOCATED = 1e-6


@dataclass(frozen=True)
class SpecialPoint:
    """A bifurcation of equilibria.

    Attributes
    ----------
    kind
        ``"transcritical"``, ``"fold"`` or ``"hopf"``; or ``"branch-point"`` where branches
        with the same occupied compartments cross, as in a model with a symmetry.
    value, state
        The parameter and the compartments there.
    period, lyapunov, criticality
        At a Hopf point: the period of the newborn cycles; the first Lyapunov coefficient; and
        ``"supercritical"`` if that is negative, ``"subcritical"`` if positive, or ``"degenerate"``.
        There is no coefficient if zero is an eigenvalue as well.
    r0
        R0 there, in a diagram whose axis is R0.
    """

    kind: str
    value: float
    state: dict[str, float]
    period: float | None = None
    lyapunov: float | None = None
    criticality: str | None = None
    r0: float | None = None


class Found(NamedTuple):
    """A special `point` and its `node`. At a transcritical point, a `group` can just invade."""

    point: SpecialPoint
    node: Node
    group: Mask | None = None


class BranchTrace(Trace):
    """A branch with the `junctions` at which others cross it, and its `spectra`."""

    curve: BranchEquations

    def __init__(self, curve: BranchEquations, seed: Node) -> None:
        super().__init__(curve, seed)
        self.junctions: list[Node] = []
        if curve.hurried and len(self.nodes) > 1:
            self.nodes = filled(curve, self.nodes)
        self.spectra = BranchSpectra(curve, self.nodes)
        if not self.lost and len(self.nodes) > 1:
            self.junctions += fence(curve, self.nodes)
            if self._split_dips():
                self.junctions += fence(curve, self.nodes)

    def _split_dips(self) -> bool:
        """Two junctions in one step cancel in their test. Add nodes wherever an eigenvalue nears 0.

        Return whether any were added.
        """
        modes, count = self.spectra.within, len(self.nodes)
        rates = np.empty((0, 0))
        for k in range(len(self.curve.face.kept)):
            if len(rates) != len(self.nodes):
                rates = modes.judged(self.nodes).real
                rates[[node.fenced for node in self.nodes]] = np.nan

            def judge(node: Node, k: int = k) -> float:
                return float(modes.judged([node])[0, k].real)

            self._resolve_dips(judge, rates[:, k], 0)
        return len(self.nodes) > count


def special_points(trace: BranchTrace) -> list[Found]:
    """Return the special points of a branch, which also become nodes of its trace."""
    found: list[Found] = []
    for finder in _FINDERS:
        found += list(finder(trace, found))
    return found


def _junctions(trace: BranchTrace, earlier: list[Found]) -> Iterator[Found]:
    """Other branches cross.

    The eigenvalues must bear that out. Where a rate holds a small difference of huge numbers, such
    as N - I, the error of the nodes alone can make the derivative seem to lose rank.
    """
    for node in trace.junctions:
        nearest = sorted(trace.nodes, key=lambda other: norm(other.z - node.z))[:3]
        if trace.spectra.within.vanishes(node, nearest):
            yield Found(_point("branch-point", trace, node), node)


def _folds(trace: BranchTrace, earlier: list[Found]) -> Iterator[Found]:
    """The parameter turns back.

    So does the side branch of a pitchfork at its junction, but it is alike on both sides. That is
    a fold only if the number of growing modes changes, as when uncoupled patches fold together.
    """
    drift, junctions = trace.curve.drift, {id(node) for node in trace.junctions}
    values = trace.sharpened(drift)
    for k, node in enumerate(trace.nodes if junctions else ()):
        if id(node) in junctions and values[k - 1] * values[k + 1] < 0:
            sides = trace.spectra.within.judged([trace.nodes[k - 1], trace.nodes[k + 1]])
            if not np.ptp((sides.real > 0).sum(axis=1)):
                values[k] = np.nan
    for node in trace.zeros(drift, values, noise=_VERTICAL, jumps=True):
        kind = "branch-point" if _junction_at_end(trace.curve, node) else "fold"
        yield Found(_point(kind, trace, node), node)


def _junction_at_end(curve: BranchEquations, node: Node) -> bool:
    if min(abs(node.z[-1] - end) for end in (curve.low, curve.high)) > _AT_END:
        return False
    assert node.slopes is not None
    shares = np.linalg.svd(node.slopes[:, :-1])[0][:, -1] * node.slopes[:, -1]
    return bool(abs(shares.sum()) < _CANCELLED * np.abs(shares).sum())


def _crossings(trace: BranchTrace, earlier: list[Found]) -> Iterator[Found]:
    """A pair of eigenvalues within the face crosses the imaginary axis.

    Each real part is a test, taken in order of size, so a neutral saddle never looks like a Hopf
    point.
    """
    modes, known = trace.spectra.within, {id(each.node) for each in earlier}
    spectra = np.empty((0, 0))
    for k in reversed(range(len(trace.curve.face.kept))):
        if len(spectra) != len(trace.nodes):
            spectra = modes.along(trace.nodes)
        values = spectra[:, k].real.copy()
        for i, node in enumerate(trace.nodes):
            if id(node) in known:
                beside = np.abs(spectra[max(i - 1, 0) : i + 2, k].real).max()
                if abs(values[i]) <= LOCATED * beside:
                    values[i] = np.nan

        def real_part(node: Node, k: int = k) -> float:
            return float(modes.computed(node)[k].real)

        def judge(node: Node, k: int = k) -> float:
            return float(modes.judged([node])[0, k].real)

        # A jump across zero, at a corner of the rates, is no bifurcation. But it must be a node,
        # because the stability changes there.
        for node in trace.zeros(real_part, values, jumps=True, judge=judge):
            critical = modes.computed(node)[k]
            if abs(critical.real) < _LOCATED * abs(critical.imag):
                known.add(id(node))
                yield Found(_hopf(trace, node), node)


def _invasions(trace: BranchTrace, earlier: list[Found]) -> Iterator[Found]:
    """A group of empty compartments begins to grow. One at an end of the window counts too."""
    for group, modes in trace.spectra.invaders:

        def rate(node: Node, modes: Modes = modes) -> float:
            return float(modes.computed(node)[-1].real)

        def judge(node: Node, modes: Modes = modes) -> float:
            return float(modes.judged([node])[0, -1].real)

        values = modes.along(trace.nodes)[:, -1].real
        ends = [trace.nodes[k] for k in (0, -1) if not values[k] and values.any()]
        for node in trace.zeros(rate, values, jumps=True, judge=judge) + ends:
            yield Found(_point("transcritical", trace, node), node, group)


_FINDERS = (_junctions, _folds, _crossings, _invasions)


def _point(kind: str, trace: Trace, node: Node, **more: Any) -> SpecialPoint:
    state, values = trace.curve.place(node.z)
    (value,) = values.values()
    return SpecialPoint(kind, value, trace.curve.model.system.named(state), **more)


def _hopf(trace: Trace, node: Node) -> SpecialPoint:
    model, state = trace.curve.at(node.z)
    frequency, coefficient, size = lyapunov(model, state)
    period = 2 * np.pi / frequency
    if np.isnan(coefficient) or 0 in classify(model, state).eigenvalues:
        return _point("hopf", trace, node, period=period, criticality="degenerate")
    criticality = "subcritical" if coefficient > 0 else "supercritical"
    if abs(coefficient) <= DEGENERATE * size:
        criticality = "degenerate"
    return _point("hopf", trace, node, period=period, lyapunov=coefficient, criticality=criticality)

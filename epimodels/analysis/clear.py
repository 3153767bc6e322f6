"""The ranges of a parameter in which there is no endemic state."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise, product

import numpy as np

from ..errors import ComputationError
from ..model import Model
from .algebra.polynomials import NoAlgebra
from .continuation.branch_seeds import in_parameter, turning_values
from .continuation.branch_survey import crosses
from .continuation.branches import Diagram, branches
from .continuation.curve import Place
from .invasion.threshold import REACH
from .steady.equilibria import within_budget
from .steady.roots import QUICK, solve_chains
from .tolerances import ROUNDING, TINY
from .windows import RIM, Window

#: A range as its two ends, of which an unbounded one is None.
Range = tuple[float | None, float | None]
#: Branches that end this close together, relative to the value, meet.
_MEET = 1e-8
#: The `step` of branches outside the diagram, which nobody sees.
_STEP = 0.1
#: Where to look in a gap that branches do not explain. Small rates matter, so the low end is finer.
_SAMPLES = np.append(np.geomspace(1e-9, 0.1, 9), [0.3, 0.6, 0.999])


def clear_ranges(diagram: Diagram) -> tuple[tuple[Range, ...], Window]:
    """Return the ranges without an endemic state, and the part of the bounds that was searched.

    Algebra covers all the bounds. Without it, branches are followed from the diagram to `REACH`
    times the size of its window, which then counts as all, or as far short of that as they can be.
    """
    model, parameter, window = diagram.model, diagram.parameter, diagram.window
    bounds = model.bounds[parameter]
    with suppress(NoAlgebra):
        return _unbounded(_by_algebra(model, parameter)), bounds
    size = max(map(abs, window))
    for reach in (REACH, 1000, 10):
        wide = max(bounds[0], -reach * size), min(bounds[1], reach * size)
        with suppress(ComputationError):
            gaps = _by_continuation(diagram, wide)
            if reach < REACH:
                return _unbounded(gaps), wide
            ends = dict(zip(wide, bounds, strict=True))
            return _unbounded([(ends.get(a, a), ends.get(b, b)) for a, b in gaps]), bounds
    return _unbounded(_by_continuation(diagram, window)), window


def _by_algebra(model: Model, parameter: str) -> list[Window]:
    """Look once between each two values at which the number of equilibria can change."""
    (low, high), infected = model.bounds[parameter], model.system.is_infected
    elimination = in_parameter(model, parameter)
    turns = turning_values(elimination, (-1 / TINY, 1 / TINY))
    if turns is None:
        raise NoAlgebra
    gaps: list[Window] = []
    for a, b in pairwise(sorted({low, high, *(v for v in (0.0, *turns) if low < v < high)})):
        found = solve_chains(model.unchecked(parameter, inside(a, b)), elimination)
        if not found.exact and not found.on_continuum:
            raise NoAlgebra
        if not any(state[infected].any() for state in (*found.states, *found.on_continuum)):
            gaps.append((gaps.pop()[0] if gaps and gaps[-1][1] == a else a, b))
    return gaps


def inside(low: float, high: float) -> float:
    """Return a value well inside a range, which may be unbounded."""
    if math.isinf(low) and math.isinf(high):
        return 0.0
    if math.isinf(low) or math.isinf(high):
        return high - (abs(high) or 1) if math.isinf(low) else low + (abs(low) or 1)
    return (low + high) / 2


def _by_continuation(diagram: Diagram, wide: Window) -> list[Window]:
    """Return what the endemic branches leave uncovered, in a diagram and on either side of it."""
    model, parameter, (low, high) = diagram.model, diagram.parameter, diagram.window
    parts, covered = [diagram], []
    for edge, side in ((low, (wide[0], low)), (high, (high, wide[1]))):
        if side[0] < side[1]:
            # One endemic branch that runs right across a side leaves nothing to look for there.
            starts = _endemic_at(diagram, edge)
            if any(crosses(model, parameter, start, side, _STEP) for start in starts):
                covered.append(side)
            else:
                parts.append(branches(model, parameter, side, step=_STEP))
    for part in parts:
        for branch in part.branches:
            if branch.kind == "endemic":
                first = float(branch.values.min())
                on_rim = part.window[0] == 0 and first <= 2 * RIM * part.window[1]
                covered.append((0.0 if on_rim else first, float(branch.values.max())))
    gaps, reached = [], wide[0]
    for first, last in [*sorted(covered), (wide[1], wide[1])]:
        if first - reached > _MEET * max(abs(first), abs(reached)):
            gaps.append((reached, first))
        reached = max(reached, last)

    def endemic(value: float) -> bool:
        return bool(within_budget(model.unchecked(parameter, value), QUICK).endemic)

    # No branch covers states that form a line, or that have run off the picture.
    return [
        part
        for gap in gaps
        for part in (_sampled(endemic, gap) if endemic(inside(*gap)) else [gap])
    ]


def _endemic_at(diagram: Diagram, edge: float) -> Iterator[Place]:
    """Yield the states in which endemic branches leave a diagram at one end of its window."""
    for branch, k in product(diagram.branches, (0, -1)):
        if branch.kind == "endemic" and math.isclose(branch.values[k], edge, rel_tol=ROUNDING):
            state = np.array([column[k] for column in branch.states.values()])
            if state[diagram.model.system.is_infected].any():
                yield Place(state, {diagram.parameter: edge})


def _sampled(endemic: Callable[[float], bool], gap: Window) -> list[Window]:
    """Return the parts of a gap without endemic states, by looking across it and bisecting."""
    low, high = gap
    values = (low + (high - low) * _SAMPLES).tolist()
    found = [endemic(value) for value in values]
    edges = [] if found[0] else [low]
    for (a, b), (first, second) in zip(pairwise(values), pairwise(found), strict=True):
        while first != second and b - a > _MEET * max(abs(a), abs(b), RIM * (high - low)):
            a, b = ((a + b) / 2, b) if endemic((a + b) / 2) == first else (a, (a + b) / 2)
        edges += [(a + b) / 2] * (first != second)
    edges += [] if found[-1] else [high]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _unbounded(ranges: list[Window]) -> tuple[Range, ...]:
    return tuple(
        (a if math.isfinite(a) else None, b if math.isfinite(b) else None) for a, b in ranges
    )

"""The bifurcation diagram of a model in one parameter: every branch, from no starting guess."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError, public
from ...model import Model
from ...model.field import Array
from ...model.names import resolve
from ...model.tables import markdown_table, maths
from ..invasion.reproduction import along, with_r0
from ..preparation import prepared
from ..tolerances import ROUNDING
from ..windows import RIM, Window, check_window, two_numbers
from .branch_points import KINDS, BranchTrace, SpecialPoint
from .branch_survey import survey


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of equilibria, as arrays in order along the curve. Special points are among them.

    Attributes
    ----------
    kind
        ``"disease-free"`` or ``"endemic"``.
    values, states
        The parameter, and each compartment.
    stable
        For each stretch between neighbouring points, whether it is stable: one entry fewer.
    undecided
        Likewise, whether its eigenvalues cannot tell, as on a branch of centres. It is then not
        `stable`, but need not be unstable.
    r0
        R0 at each point, in a diagram whose axis is R0.
    """

    kind: str
    values: Array
    states: dict[str, Array]
    stable: np.ndarray
    r0: Array | None = None
    undecided: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Diagram:
    """The `branches` of a `model` as `parameter` crosses `window`, and the special `points`.

    `complete` is true when algebra shows that the search for branches missed none.
    """

    model: Model
    parameter: str
    window: tuple[float, float]
    branches: tuple[Branch, ...]
    points: tuple[SpecialPoint, ...]
    complete: bool

    def of_kind(self, kind: str) -> tuple[SpecialPoint, ...]:
        """Return the special points of one kind, such as ``"fold"``, in order of value."""
        kind = resolve(kind, KINDS, "kind of point")
        return tuple(point for point in self.points if point.kind == kind)

    def _repr_markdown_(self) -> str:
        if not self.points:
            return f"There is no special point for {maths(self.parameter)} in this window."
        extras = {"r0": "$R_0$", "period": "Period", "criticality": "Criticality"}
        extras = {k: v for k, v in extras.items() if any(getattr(p, k) for p in self.points)}
        names = [self.parameter, *self.model.compartments]
        rows = [
            [p.kind, p.value, *p.state.values(), *(getattr(p, key) or "" for key in extras)]
            for p in self.points
        ]
        return markdown_table(["Point", *map(maths, names), *extras.values()], rows)


@public
def branches(
    model: Model,
    parameter: str,
    window: Sequence[float],
    *,
    axis: str = "parameter",
    step: float = 0.04,
) -> Diagram:
    """Return all branches of equilibria in a window, with their stability and special points.

    Parameters
    ----------
    parameter, window
        What to vary, and its lowest and highest value.
    axis
        With ``"r0"`` the window is in R0, which `parameter` moves, and the result carries R0.
    step
        The longest step, as a fraction of the picture. It does not affect the special points.

    Examples
    --------
    >>> from epimodels import load
    >>> diagram = branches(load("knipl2013.limit"), "beta", (0.2, 0.5))
    >>> [(point.kind, round(point.value, 6)) for point in diagram.points]
    [('fold', 0.318877), ('transcritical', 0.346464)]
    """
    parameter = model.parameter_named(parameter)
    model = prepared(model, [parameter])
    if resolve(axis, ("parameter", "r0"), "axis") == "r0":
        ends = two_numbers("R0", window)
        values = sorted(with_r0(model, parameter, end).parameters[parameter] for end in ends)
        return _against_r0(branches(model, parameter, values, step=step))
    if not 1e-4 <= step <= 0.25:
        raise InputError(f"step = {step:g} is out of range. Choose it between 0.0001 and 0.25.")
    ends = check_window(model, parameter, window)
    found = survey(model, parameter, ends, step)
    curves = sorted((_branch(trace, ends) for trace in found.traces), key=lambda b: b.kind)
    points = sorted(found.points, key=lambda point: point.value)
    return Diagram(model, parameter, ends, tuple(curves), tuple(points), found.complete)


def _branch(trace: BranchTrace, window: Window) -> Branch:
    """Return a trace in the model's own terms, with the places at which it leaves its face."""
    system, first, last = trace.curve.model.system, *trace.exits
    states, parameters = trace.curve.many(trace.nodes)
    name = trace.curve.parameter
    values = parameters[system.parameters.index(name)]
    growth = trace.spectra.growth(trace.nodes)
    # A special point has growth 0, so each stretch is judged by its other end.
    signs = np.sign(growth[:-1] + growth[1:])
    # Beside a degenerate point, undecided stretches that are too short to see go with the rest.
    unseen = np.abs(np.diff(values)) < RIM * trace.curve.ruler.unit
    if len(decided := np.flatnonzero(signs)):
        for k in np.flatnonzero(unseen & (signs == 0)):
            signs[k] = signs[decided[np.abs(decided - k).argmin()]]
    if first:
        states, values = np.vstack([first.state, states]), np.append(first.values[name], values)
        signs = np.append(signs[0], signs)
    if last:
        states, values = np.vstack([states, last.state]), np.append(values, last.values[name])
        signs = np.append(signs, signs[-1])
    kind = "endemic" if (trace.curve.face.support & system.is_infected).any() else "disease-free"
    named = dict(zip(system.compartments, states.T, strict=True))
    return Branch(kind, np.clip(values, *window), named, signs < 0, undecided=signs == 0)


def _against_r0(diagram: Diagram) -> Diagram:
    function, (low, high) = along(diagram.model, diagram.parameter), diagram.window
    trials = low + (high - low) * np.array([0.13, 0.58, 1])
    ratios = [function(value) / value for value in trials]
    proportional = np.ptp(ratios) <= ROUNDING * abs(ratios[0])
    convert = (lambda value: ratios[0] * value) if proportional else np.vectorize(function)
    return replace(
        diagram,
        branches=tuple(replace(b, r0=convert(b.values)) for b in diagram.branches),
        points=tuple(replace(p, r0=float(convert(p.value))) for p in diagram.points),
    )

"""Curves of folds, Hopf points and thresholds in two parameters, from no starting guess."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import InputError, public
from ...model import Model
from ...model.field import Array
from ...model.names import resolve
from ...model.tables import digits, escape, markdown_table, maths
from ..preparation import prepared
from ..windows import check_window
from .curve import Place
from .plane_points import KINDS, first_lyapunov
from .plane_survey import CURVES, Followed, PlaneSurvey

#: Two curves that find one point agree this well, in its coordinates and in its state. Where the
#: equations are as singular as at a cusp, the state is the less certain.
_SAME_VALUES, _SAME_STATE = 1e-6, 1e-4


@dataclass(frozen=True)
class PlanePoint:
    """A special point on a curve, with the two parameters' `values` and the `state` there.

    `kind` is ``"cusp"``, ``"bogdanov-takens"``, ``"generalised-hopf"``, or ``"direction-change"``
    where a transcritical bifurcation turns from forward to backward and a fold curve begins.
    """

    kind: str
    values: dict[str, float]
    state: dict[str, float]

    def _repr_markdown_(self) -> str:
        return _point_table([self])


def _point_table(points: Sequence[PlanePoint]) -> str:
    header = ["Point", *map(maths, [*points[0].values, *points[0].state])]
    return markdown_table(header, [[p.kind, *p.values.values(), *p.state.values()] for p in points])


@dataclass(frozen=True, eq=False)
class PlaneCurve:
    """A curve of bifurcations, as arrays in order along it. Its special `points` are among them.

    Attributes
    ----------
    kind
        ``"transcritical"``, ``"fold"`` or ``"hopf"``.
    values, states
        Each of the two parameters, and each compartment.
    supercritical
        On a Hopf curve, for each stretch between neighbouring points, whether the first Lyapunov
        coefficient is negative: one entry fewer.
    """

    kind: str
    values: dict[str, Array] = field(repr=False)
    states: dict[str, Array] = field(repr=False)
    points: tuple[PlanePoint, ...]
    supercritical: np.ndarray | None = field(default=None, repr=False)

    def _repr_markdown_(self) -> str:
        return _curve_table([self])


def _curve_table(found: Sequence[PlaneCurve]) -> str:
    names = f"({', '.join(map(maths, found[0].values))})"
    rows = [
        [c.kind, *(f"({digits([v[k] for v in c.values.values()])})" for k in (0, -1))]
        + [[point.kind for point in c.points]]
        for c in found
    ]
    return markdown_table(["Curve", f"From {names}", f"To {names}", "Special points"], rows)


@dataclass(frozen=True, eq=False)
class Plane:
    """The bifurcation `curves` of a `model` within two `windows`, and their special `points`.

    A point shared by two curves is listed once. `notes` names whatever could not be followed.
    """

    model: Model
    windows: dict[str, tuple[float, float]]
    curves: tuple[PlaneCurve, ...]
    points: tuple[PlanePoint, ...]
    notes: tuple[str, ...] = ()

    def of_kind(self, kind: str) -> tuple[Any, ...]:
        """Return the curves of one kind, such as ``"fold"``, or the points, such as ``"cusp"``."""
        kind = resolve(kind, (*CURVES, *KINDS), "kind of curve or point")
        return tuple(x for x in (self.curves if kind in CURVES else self.points) if x.kind == kind)

    def _repr_markdown_(self) -> str:
        parts = [_curve_table(self.curves) if self.curves else "No curve was found in this window."]
        parts += [_point_table(self.points)] if self.points else []
        return "\n\n".join([*parts, *map(escape, self.notes)])


@public
def curves(model: Model, windows: Mapping[str, Sequence[float]], *, lines: int = 3) -> Plane:
    """Return the fold, Hopf and transcritical curves in two parameters, with their special points.

    The curves start from one-parameter diagrams along the edges of the window and across it, and
    from each other's special points. A closed curve that crosses none of the diagrams is missed.

    Parameters
    ----------
    windows
        The lowest and highest value of each of two parameters.
    lines
        The number of diagrams across the window in each direction, besides the one through the
        model's own values.

    Examples
    --------
    >>> from epimodels import Model
    >>> model = Model(
    ...     compartments=["I", "R"],
    ...     infected=["I"],
    ...     parameters={"A": 10, "q": 3.6},
    ...     equations={"I": "I^2/(1 + I^2/5)*(A - I - R) - 4*I", "R": "q*I - R"},
    ... )
    >>> (point,) = curves(model, {"A": (5, 12), "q": (0.5, 4)}).of_kind("bogdanov-takens")
    >>> round(point.values["A"], 6), round(point.values["q"], 6)
    (6.531973, 0.866667)
    """
    given = windows.items() if isinstance(windows, Mapping) else ()
    named = {model.parameter_named(name): window for name, window in given}
    if len(named) != 2:
        raise InputError(
            "Curves need two different parameters. Give each a range, as in "
            "{'beta': (1, 5), 'r': (0, 1)}."
        )
    if lines not in range(101):
        raise InputError(f"lines = {lines} is out of range. Choose a whole number from 0 to 100.")
    checked = {name: check_window(model, name, window) for name, window in named.items()}
    first, second = checked
    for end in checked[first]:  # a derived parameter may leave its bounds only at a corner
        check_window(model.unchecked(first, end), second, checked[second])
    model = prepared(model, checked)
    points: list[PlanePoint] = []
    with np.errstate(all="ignore"):
        survey = PlaneSurvey(model, checked, int(lines))
        found = tuple(_curve(survey, followed, points) for followed in survey.followed)
    points.sort(key=lambda point: (KINDS.index(point.kind), *point.values.values()))
    return Plane(model, checked, found, tuple(points), tuple(dict.fromkeys(survey.notes)))


def _curve(survey: PlaneSurvey, followed: Followed, known: list[PlanePoint]) -> PlaneCurve:
    """Return a curve in the model's own terms, and add its special points to those `known`."""
    curve, trace, special = followed
    kinds = {id(node): kind for kind, node in special}
    marked = [(curve.place(node.z), kinds.get(id(node))) for node in trace.nodes]
    first, last = (
        [(end, "direction-change" if any(end is c for c in survey.changes) else None)]
        if end
        else []
        for end in trace.exits
    )
    marked = first + marked + last
    supercritical = None
    if curve.kind == "hopf":
        coefficients = np.nan_to_num([first_lyapunov(curve, node) for node in trace.nodes])
        coefficients = np.pad(coefficients, (len(first), len(last)))
        supercritical = coefficients[:-1] + coefficients[1:] < 0
    values = {
        name: np.clip([place.values[name] for place, _ in marked], *axis.window)
        for name, axis in survey.axes.items()
    }
    states = np.transpose([place.state for place, _ in marked])
    return PlaneCurve(
        curve.kind,
        values,
        dict(zip(survey.model.compartments, states, strict=True)),
        tuple(_point(survey, kind, place, known) for place, kind in marked if kind),
        supercritical,
    )


def _point(survey: PlaneSurvey, kind: str, place: Place, known: list[PlanePoint]) -> PlanePoint:
    """Return the special point at a place: the same object for each curve that passes it."""
    for point in known:
        gap = max(
            abs(axis.coordinate(place.values[name]) - axis.coordinate(point.values[name]))
            for name, axis in survey.axes.items()
        )
        same = np.allclose(place.state, list(point.state.values()), rtol=_SAME_STATE, atol=0)
        if point.kind == kind and same and gap < _SAME_VALUES:
            return point
    known.append(PlanePoint(kind, dict(place.values), survey.model.system.named(place.state)))
    return known[-1]

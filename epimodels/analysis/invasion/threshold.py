"""The threshold R0 = 1: where it lies, which way the endemic branch leaves it, and how far."""

import math
from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from functools import cached_property

import numpy as np

from ...errors import InputError, public
from ...model import Model
from ...model.tables import markdown_table, maths
from ..continuation.branches import branches
from ..preparation import prepared
from ..windows import check_window
from .centre import Centre
from .reproduction import SLOPE_STEP, along, derivatives, solve_r0
from .turns import changes, coefficient, turns

#: Endemic states are sought up to this factor beyond the threshold.
REACH = 1e6
#: A branch that ends this close to the threshold, or to the far end of its window, ends there. The
#: first is the accuracy of a located point, and the second that of the last stretch to an edge.
_AT_THRESHOLD, _AT_EDGE = 1e-11, 1e-9
#: Where in its window `direction_changes` looks. Small rates matter, so the low end is finer.
_GRID = np.append(np.geomspace(1e-9, 0.02, 8), np.linspace(0.06, 1, 20))


@dataclass(frozen=True)
class Threshold:
    """The point at which R0 = 1.

    Attributes
    ----------
    parameter, value
        What is varied, and its value at R0 = 1.
    direction
        ``"backward"`` if the endemic branch leaves towards R0 < 1, ``"forward"`` if towards
        R0 > 1, and ``"degenerate"`` if `a` and `b` cannot tell.
    a, b
        The centre-manifold coefficients in c' = a c^2/2 + b (parameter - value) c, where c
        is the number infected. They are None if zero is not a simple eigenvalue, or if a is
        infinite, as with a term in I^1.5.
    critical
        The value beyond which no endemic state exists. None if one exists up to the bound.
    effort
        The parameter over `critical`, inverted for a parameter that lowers R0. Above 1 the
        infection can persist.
    raises_r0
        Whether R0 grows with the parameter there.
    critical_r0
        R0 at `critical`, or None if either is undefined.
    """

    parameter: str
    value: float
    direction: str
    a: float | None
    b: float | None
    critical: float | None
    effort: float | None
    raises_r0: bool
    critical_r0: float | None = None
    model: InitVar[Model | None] = None

    def __post_init__(self, model: Model | None) -> None:
        vars(self)["model"] = model  # no field, since it is no part of the result

    @cached_property
    def turns(self) -> dict[str, float] | None:
        """For each other parameter that can change the direction, the nearest value that does.

        `parameter` moves to hold R0 at 1, and both stay within their bounds. The search runs when
        first asked for. It looks up to a millionfold to either side, in growing steps, and can
        miss two turns close together. The result is None if there is no `model`, or if the search
        exceeds its budget of work, as it does from about 15 compartments with 20 parameters.
        """
        model = vars(self)["model"]
        return None if model is None else turns(model, self.parameter, self.value)

    def _repr_markdown_(self) -> str:
        name = maths(self.parameter)
        header = [f"{name} at $R_0 = 1$", "Direction", "$a$", "$b$", f"Critical {name}", "Effort"]
        row = [self.value, self.direction, self.a, self.b, self.critical, self.effort]
        return markdown_table([*header, "Critical $R_0$"], [[*row, self.critical_r0]])


@public
def threshold(model: Model, parameter: str, *, near: float | None = None) -> Threshold | None:
    """Return the threshold R0 = 1 in `parameter`, or None if no allowed value gives R0 = 1.

    Of several thresholds it is the one nearest to the parameter's value, or to `near`.

    Examples
    --------
    >>> from epimodels import load
    >>> found = threshold(load("knipl2013.limit"), "beta")
    >>> found.direction, round(found.critical, 6), round(found.effort, 4)
    ('backward', 0.318877, 1.0349)
    """
    parameter = model.parameter_named(parameter)
    model = prepared(model, [parameter])
    value = solve_r0(model, parameter, 1, near)
    if value is None:
        return None
    centre = Centre(model, parameter, value)
    direction = "degenerate" if centre.degenerate else "backward" if centre.a > 0 else "forward"
    raises = derivatives(along(model, parameter), value, SLOPE_STEP)[0] > 0
    critical = _critical(model, parameter, value, raises)
    pair = (model.parameters[parameter], critical)
    top, bottom = pair if raises else pair[::-1]
    effort = None
    if top is not None and bottom is not None and top >= 0 and bottom >= 0:
        effort = top / bottom if bottom else math.inf
    a, b = (centre.a, centre.b) if centre.simple else (None, None)
    least = math.nan if critical is None else along(model, parameter)(critical)
    r0 = 1.0 if critical == value else None if math.isnan(least) else least
    return Threshold(parameter, value, direction, a, b, critical, effort, bool(raises), r0, model)


@public
def direction_changes(
    model: Model, parameter: str, second: str, window: Sequence[float]
) -> tuple[float, ...]:
    """Return the values of `second` at which the bifurcation at R0 = 1 changes direction.

    `parameter` is adjusted to keep R0 = 1. The zeros of `a`, and so of R01, are bracketed on a
    grid of the window that is finer towards its low end; two in one cell would be missed.
    """
    parameter = model.parameter_named(parameter)
    second = model.parameter_named(second)
    if second == parameter:
        raise InputError(f"{second} is named twice. Choose two different parameters.")
    low, high = check_window(model, second, window)
    model = prepared(model, [parameter, second])

    def crossing(value: float) -> tuple[float, float]:
        changed = model.unchecked(second, value)
        return coefficient(changed, parameter, solve_r0(changed, parameter, 1))

    return tuple(changes(crossing, low + (high - low) * _GRID))


def _critical(model: Model, parameter: str, value: float, raises: bool) -> float | None:
    """Follow every endemic branch on the side R0 < 1 to its furthest point."""
    (low, high), size = model.bounds[parameter], abs(value) or 1
    if raises:
        far = max(low, value / REACH if low == 0 else value - REACH * size)
        window = (far, min(high, value + 0.01 * size))
    else:
        far = min(high, value + REACH * size)
        window = (max(low, value - 0.01 * size), far)
    found = branches(model, parameter, window, step=0.1).branches
    reached = [b.values.min() if raises else b.values.max() for b in found if b.kind == "endemic"]
    furthest = float(min([value, *reached]) if raises else max([value, *reached]))
    if abs(furthest - value) <= _AT_THRESHOLD * size:
        return value
    return None if abs(furthest - far) <= _AT_EDGE * (abs(far) or size) else furthest

"""The range over which a parameter varies, and what to do where that range starts at 0.

A rate of exactly 0 often changes a model's nature: without deaths, say, a population is conserved
and its equilibria form a line. Every method tries the end of a window first. If the equations
degenerate there, it starts `just_inside`, and does not report what it cannot follow on that rim.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..model import Model
from ..model.derived import restricted
from ..model.expressions import number
from ..model.field import Array

Window = tuple[float, float]

#: The share of a window given up at such an end. No picture shows it, and a rate this much slower
#: than the others still leaves ten digits.
RIM = 1e-6
#: A window is wide if something happens within this share of it from 0.
_WIDE = 1e-3
#: A unit is at least this share of the parameter's size. In units of a very narrow window, a fold
#: would be sharper than rounding allows.
_NARROWEST = 0.01


class Ruler(NamedTuple):
    """The coordinate in which a parameter crosses its `window`.

    It is the parameter over a `unit`. In a `wide` window it is the inverse sinh of that, which
    gives every decade above the unit the same room, and still reaches 0.
    """

    window: Window
    unit: float
    wide: bool

    @classmethod
    def across(cls, window: Window, landmarks: Iterable[float] = ()) -> "Ruler":
        """Return a ruler that resolves a window's ends, and the `landmarks` within it."""
        low, high = window
        least = min(abs(v) for v in (low, high, *landmarks) if v and low <= v <= high)
        if least < _WIDE * (high - low):
            return cls(window, least, wide=True)
        return cls(window, max(high - low, _NARROWEST * abs(low)), wide=False)

    def coordinate(self, value: float) -> float:
        """Return the coordinate of a value of the parameter."""
        return math.asinh(value / self.unit) if self.wide else value / self.unit

    def value(self, coordinate: float) -> float:
        """Return the parameter at a coordinate."""
        return self.unit * (math.sinh(coordinate) if self.wide else coordinate)

    def values(self, coordinates: Array) -> Array:
        """Return the parameter at many coordinates."""
        return self.unit * (np.sinh(coordinates) if self.wide else coordinates)

    def slope(self, coordinate: Any) -> Any:
        """Return the derivative of `value`, at one coordinate or many."""
        return self.unit * np.cosh(coordinate) if self.wide else self.unit

    def just_inside(self) -> Window:
        """Return the window less its rim at either end, measured in the unit there."""
        low, high = self.window
        rims = [RIM * min(high - low, float(self.slope(self.coordinate(e)))) for e in self.window]
        return low + rims[0], high - rims[1]


def two_numbers(parameter: str, window: Sequence[float]) -> Window:
    """Return the ends of a range as numbers."""
    if isinstance(window, str | bytes | Mapping | set) or not np.iterable(window):
        raise InputError(
            f"The range of {parameter} must be two numbers. Give its low end, then its high end."
        )
    if len(ends := [number(end) for end in window]) != 2:
        raise _empty(parameter)
    return ends[0], ends[1]


def _empty(parameter: str) -> InputError:
    return InputError(f"The range of {parameter} is empty. Give its low end, then its high end.")


def check_window(model: Model, parameter: str, window: Sequence[float]) -> Window:
    """Return a range of a parameter as two numbers, if the model allows it."""
    low, high = two_numbers(parameter, window)
    if not low < high:
        raise _empty(parameter)
    least, most = model.bounds[parameter]
    for end in (low, high):
        if not least <= end <= most:
            model.with_parameters({parameter: end})  # which says why not
    return low, high


def check_corners(model: Model, windows: Mapping[str, Window]) -> None:
    """Refuse ranges that leave the bounds. A derived parameter may leave its own at any corner."""
    joint = [name for name in windows if name in restricted(model.system)]
    for side in (0, 1):
        ends = {name: window[side] for name, window in windows.items()}
        for corner in product(*({*windows[name]} for name in joint)):
            model.with_parameters(ends | dict(zip(joint, corner, strict=True)))


def just_inside(window: Window) -> Window:
    """Return a window less its rim at either end."""
    low, high = window
    return low + RIM * (high - low), high - RIM * (high - low)

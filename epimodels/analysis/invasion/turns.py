"""The values of other parameters at which the bifurcation at R0 = 1 changes direction."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache

import numpy as np

from ...errors import ComputationError, InputError
from ...model import Model
from ..scalar import dip_below_zero, root_between
from ..tolerances import ROUNDING
from .centre import Centre
from .reproduction import along

#: How far from a parameter's value the search looks, as logarithms of factors up to a million.
_REACHES = np.array([0.25, 0.6, 1.1, 1.8, 2.8, 4.2, 6.5, 9.5, 13.8])
#: A value of 0 has no size of its own, so the search from it tries all of these.
_FROM_ZERO = np.geomspace(1e-9, 1e6, 16)
#: The halvings of a step at whose far end there is no threshold, and the looks into a dip of |a|.
_HALVINGS, _LOOKS = 6, 8
#: The secant method gains half as many digits again in each step, so more steps mean no root.
_ITERATIONS = 14
#: R0 counts as 1 this close to it: well inside what `Centre` takes for a zero eigenvalue.
_AT_ONE = 10 * ROUNDING
#: A turn is confirmed this far to either side, relatively, where `a` is clear of its rounding.
_ASIDE = 1e-5
#: If the threshold moves by more than this share between those sides, they are two thresholds.
_HOP = 0.1
#: The work allowed, a few seconds' worth. One R0 of n compartments counts as n^2 + `_OVERHEAD`.
_BUDGET, _OVERHEAD = 250_000, 20

#: The coefficient `a` and the threshold's value, at a value of the second parameter.
Crossing = Callable[[float], tuple[float, float]]


class _TooMuchWork(Exception):
    """The budget is spent."""


def turns(model: Model, parameter: str, value: float) -> dict[str, float] | None:
    """Return `Threshold.turns` for the threshold at which `parameter` has `value`."""
    others = [n for n, (low, high) in model.bounds.items() if n != parameter and low < high]
    allowed = _BUDGET // (len(model.compartments) ** 2 + _OVERHEAD)
    if 4 * len(_REACHES) * len(others) > allowed:  # two values of R0 at each stop on each side
        return None
    work = iter(range(allowed))
    found = {}
    with suppress(_TooMuchWork), np.errstate(all="ignore"):
        for name in model.parameters:
            if name in others:
                crossing = _follow(model, parameter, value, name, work)
                found[name] = _nearest(crossing, model.parameters[name], *model.bounds[name])
        return {name: turn for name, turn in found.items() if turn is not None}
    return None


def coefficient(model: Model, parameter: str, value: float | None) -> tuple[float, float]:
    """Return `a`, as 0 if it is lost in rounding, and `value`. Without a threshold both are NaN."""
    if value is None:
        return math.nan, math.nan
    centre = Centre(model, parameter, value)
    return 0.0 if centre.simple and centre.degenerate else centre.a, value


def changes(crossing: Crossing, grid: Iterable[float]) -> Iterator[float]:
    """Yield, in the order of the grid, the values at which the direction changes."""
    before, sign = math.nan, 0.0
    for point in grid:
        if a := crossing(point)[0]:
            if a * sign < 0 and (turn := _locate(crossing, before, point)) is not None:
                yield turn
            before, sign = point, np.sign(a)


def _locate(crossing: Crossing, first: float, second: float) -> float | None:
    """The change of sign in a cell, if one threshold has different directions on its two sides."""

    def a(point: float) -> float:
        if math.isnan(found := crossing(point)[0]):
            gaps.append(point)
            return 0.0
        return found

    gaps: list[float] = []
    root = root_between(a, first, second, ROUNDING)
    step = _ASIDE * (abs(root) or abs(second - first))
    low, high = sorted((first, second))
    (left, one), (right, other) = crossing(max(root - step, low)), crossing(min(root + step, high))
    # Rounding may still hide the sign beside a flat zero, but then the ends of the cell show it.
    hidden = not gaps and left * right == 0
    same = abs(one - other) <= _HOP * max(abs(one), abs(other))
    return root if (left * right < 0 or hidden) and same else None


def _nearest(crossing: Crossing, start: float, low: float, high: float) -> float | None:
    down, up = (_stops(start, bound, positive=low >= 0) for bound in (low, high))
    if crossing(start)[0] == 0 and down and up and crossing(down[0])[0] * crossing(up[0])[0] < 0:
        return start
    found: list[float] = []
    for stops, behind in ((down, up), (up, down)):
        limit = abs(found[0] - start) if found else math.inf
        stops = stops[: 1 + sum(abs(stop - start) < limit for stop in stops)]
        grid = _refined(crossing, [start, *stops], behind[0] if behind else start)
        if (turn := next(changes(crossing, grid), None)) is not None:
            found.append(turn)
    return min(found, key=lambda turn: abs(turn - start), default=None)


def _stops(start: float, bound: float, positive: bool) -> list[float]:
    """Values ever further from `start`, up to a bound. A positive one stays above 0."""
    side = np.sign(bound - start)
    if start == 0:
        stops = side * _FROM_ZERO
    elif positive:
        stops = start * np.exp(side * _REACHES)
    else:
        stops = start + side * abs(start) * np.expm1(_REACHES)
    inside = [float(stop) for stop in stops if side * (bound - stop) > 0]
    if len(inside) == len(stops) or not side:
        return inside
    # A share near 1 acts through its small complement, so the last step to a bound is divided.
    last = inside[-1] if inside else start
    return [*inside, *(bound + share * (last - bound) for share in (0.5, 0.1, 0.01, 0))]


def _refined(crossing: Crossing, stops: list[float], behind: float) -> Iterator[float]:
    """The stops, and more towards an end of the threshold and where `a` may dip through zero."""

    def a(point: float) -> float:
        return crossing(point)[0]

    def dip(before: float, here: float, after: float) -> list[float]:
        sign = np.sign(a(here))
        if not 0 < sign * a(here) < (1 - _ASIDE) * np.min([sign * a(before), sign * a(after)]):
            return []
        found = dip_below_zero(lambda point: sign * a(point), before, here, after, _LOOKS)
        return [] if found is None else [found]

    start, side = stops[0], np.sign(stops[-1] - stops[0])
    for before, here, after in zip([behind, *stops], stops, [*stops[1:], stops[-1]], strict=False):
        more = [point for point in dip(before, here, after) if side * (point - start) > 0]
        if math.isnan(a(here)) != math.isnan(a(after)):
            good, bad = (after, here) if math.isnan(a(here)) else (here, after)
            for _ in range(_HALVINGS):
                middle = (good + bad) / 2
                good, bad = (good, middle) if math.isnan(a(middle)) else (middle, bad)
                more.append(good)
        yield from sorted({here, *more}, key=lambda point: side * point)


def _follow(model: Model, parameter: str, value: float, name: str, work: Iterator[int]) -> Crossing:
    """One threshold as `name` moves, each time sought from the nearest place where it is known."""
    known = {model.parameters[name]: value}

    @cache
    def crossing(point: float) -> tuple[float, float]:
        changed = model.unchecked(name, point)
        function = along(changed, parameter)

        def r0(trial: float) -> float:
            if next(work, None) is None:
                raise _TooMuchWork
            return function(trial)

        guess = known[min(known, key=lambda place: abs(place - point))]
        found = _to_one(r0, guess, *model.bounds[parameter])
        if found is not None:
            known[point] = found
        try:
            return coefficient(changed, parameter, found)
        except (InputError, ComputationError, np.linalg.LinAlgError):
            return math.nan, math.nan

    return crossing


def _to_one(r0: Callable[[float], float], guess: float, low: float, high: float) -> float | None:
    """Solve R0 = 1 from a nearby root, in far fewer steps than `solve_r0` needs from nowhere.

    It is the secant method, in logarithms where it can be: one step then solves any power law.
    """
    x, y = guess, r0(guess)
    trial = x / y if x and y > 0 else x + _ASIDE
    trial = float(np.clip(trial, x - abs(x) / 2, x + abs(x) + _ASIDE))
    if not low <= trial <= high:
        trial = 2 * x - trial
    for _ in range(_ITERATIONS):
        if abs(y - 1) <= _AT_ONE:
            return x
        trial = min(max(trial, low), high)
        if math.isnan(y) or not math.isfinite(trial) or trial == x:
            return None
        (x0, y0), x, y = (x, y), trial, r0(trial)
        if y == y0:
            return None
        trial = x + (1 - y) * (x - x0) / (y - y0)
        # Logarithms never reach a bound of 0, which is the quick way to learn that no root exists.
        flat = trial <= 0 and min(x, x0) > 0 and abs(np.log(y / y0)) < 0.01 * abs(np.log(x / x0))
        if min(x, x0, y, y0) > 0 and low >= 0 and not flat:
            power = -np.log(y) * np.log(x / x0) / np.log(y / y0)
            trial = float(x * np.exp(np.clip(power, -_REACHES[-1], _REACHES[-1])))
    return None

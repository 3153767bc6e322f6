"""A root and a minimum of a function of one number.

SciPy has both, but importing `scipy.optimize` takes longer than a whole small analysis.
"""

import math
from collections.abc import Callable

from .tolerances import TINY

#: A few roundings: the narrowest bracket that floats allow, relative to its ends.
_FINEST = 4 * 2.0**-52
#: Halving alone would by then have narrowed any bracket of one scale to its last digit.
_STEPS = 200
_GOLDEN = (3 - math.sqrt(5)) / 2


def root_between(
    function: Callable[[float], float], a: float, b: float, tolerance: float = _FINEST
) -> float:
    """Return where `function` changes sign between `a` and `b`, to a relative `tolerance`.

    This is Chandrupatla's method: inverse quadratic interpolation where the last three points
    allow it, and halving otherwise. The change of sign may be a jump, which the caller must check.
    """
    fa, fb = function(a), function(b)
    if not fa or not fb:
        return float(b if fa else a)
    share = min(max(fa / (fa - fb), 0.01), 0.99) if math.isfinite(fa - fb) else 0.5
    for _ in range(_STEPS):
        # The root stays between `a`, the latest point, and `b`. The point dropped is `c`.
        x = a + share * (b - a)
        fx = function(x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best = a if abs(fa) <= abs(fb) else b
        margin = (tolerance * abs(best) + TINY) / 2
        if not fa or abs(b - a) <= 2 * margin:
            break
        along, rise, share = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
        if rise * rise < along and (1 - rise) * (1 - rise) < 1 - along:
            share = fa / (fb - fa) * fc / (fb - fc)
            share += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        least = margin / abs(b - a)
        share = min(max(share, least), 1 - least)
    return float(best)


def dip_below_zero(
    function: Callable[[float], float], a: float, middle: float, b: float, looks: int
) -> float | None:
    """Seek a negative value between `a` and `b`, where `function` is lower at `middle`.

    Each look is at the vertex of the parabola through the three best points, or at the golden
    section of the wider side when the vertex is too near a known point to tell anything.
    """
    (a, b), x = sorted((a, b)), middle
    fa, fx, fb = function(a), function(x), function(b)
    for look in range(looks):
        left, right = (x - a) * (fb - fx), (b - x) * (fa - fx)
        trial = x + (right * (b - x) - left * (x - a)) / (2 * (left + right) or math.nan)
        if look % 2 == 0 or not a < trial < b or abs(trial - x) < 1e-3 * (b - a):
            trial = x + _GOLDEN * (b - x if b - x > x - a else a - x)
        if (value := function(trial)) < 0:
            return trial
        if value < fx:
            a, fa, b, fb = (x, fx, b, fb) if trial > x else (a, fa, x, fx)
            x, fx = trial, value
        elif trial > x:
            b, fb = trial, value
        else:
            a, fa = trial, value
    return None

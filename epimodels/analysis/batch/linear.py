"""Stability and R0 at many steady states, by the rules of `classify` and `r0`."""

import numpy as np

from ...model.field import Array
from ..reproduction import new_infections
from ..stability import UNDECIDED
from .points import Index, Mask, Points, eigenvalues, solve

#: A real part this far from zero, as a fraction of the fastest rate, has a sign beyond doubt.
_CLEAR = 100 * UNDECIDED


def stable(points: Points, states: Array, owners: Index) -> tuple[Mask, Mask]:
    """Mark the states that are stable, and those for which that is in doubt."""
    system = points.model._system
    jacobians = system.reduce(points.evaluate(system.field.jacobian, states, owners))
    growth = _growth(jacobians / _fastest(points, states, owners))
    return growth < -_CLEAR, _unclear(growth)


def invasion(points: Points, states: Array, owners: Index) -> tuple[Array, Mask]:
    """Return R0 at disease-free states, or NaN at those that repel, and mark the doubtful."""
    system = points.model._system
    infected, healthy = system.is_infected, ~system.is_infected[system.kept]
    jacobians = points.evaluate(system.field.jacobian, states, owners)
    F = points.evaluate(new_infections(points.model).jacobian, states, owners)[..., infected]
    V = F - jacobians[:, infected][..., infected]
    jacobians[..., infected] = 0
    block = system.reduce(jacobians)[:, healthy][..., healthy]
    growth = _growth(block / _fastest(points, states, owners))
    attracting = growth < _CLEAR
    emptying = _growth(-V / np.abs(V).sum(axis=1).max(axis=1)[:, None, None]) < -_CLEAR
    # F V^-1 has the eigenvalues of V^-1 F, in which only the columns of F in use matter.
    used = F.any(axis=(0, 1))
    product = F / V if len(used) == 1 else solve(V, F[..., used])[:, used]
    radius = np.abs(eigenvalues(product)).max(axis=1, initial=0)
    sound = emptying & (F >= 0).all(axis=(1, 2)) & np.isfinite(radius)
    return np.where(attracting, radius, np.nan), _unclear(growth) | (attracting & ~sound)


def _fastest(points: Points, states: Array, owners: Index) -> Array:
    """`fastest_rate` at each state, shaped to divide matrices."""
    slopes = np.abs(points.evaluate(points.model._system.field.terms[0].jacobian, states, owners))
    slopes[~np.isfinite(slopes)] = 0
    return np.maximum(np.einsum("ptx->xp", slopes).max(axis=0), 1e-300)[:, None, None]


def _unclear(growth: Array) -> Mask:
    """A real part is clear if it is far from zero, or zero to rounding as on a line of states."""
    return (np.abs(growth) <= _CLEAR) & (np.abs(growth) > 1e-15)


def _growth(matrices: Array) -> Array:
    """The largest real part of each matrix's eigenvalues, or just its sign if that is clear.

    The matrices have a norm of about 1. For up to three rows the Routh-Hurwitz conditions settle
    most of them, since a real part near zero makes one of the conditions nearly an equality.
    """
    count, size = matrices.shape[:2]
    growth = np.full(count, np.nan)
    if size <= 3:
        padded = np.repeat(np.eye(3)[..., None], count, axis=2)
        padded[:size, :size] = -matrices.transpose(1, 2, 0)
        (a, b, c), (d, e, f), (g, h, i) = padded
        first, minor = a + e + i, e * i - f * h
        second = minor + a * (e + i) - b * d - c * g
        third = a * minor - b * (d * i - f * g) + c * (d * h - e * g)
        least = np.minimum(np.minimum(first, third), first * second - third)
        clear = (np.abs(least) > 30 * _CLEAR) & np.isfinite(least)
        growth[clear] = -np.sign(least[clear])
    if (rest := np.isnan(growth)).any():
        growth[rest] = eigenvalues(matrices[rest]).real.max(axis=1)
    return growth

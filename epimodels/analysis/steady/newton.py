"""The damped Newton method that finds steady states, from many starts at once.

It solves log(gains) = log(losses) for the logarithm of each occupied compartment. Those equations
are nearly piecewise linear and have no units, so the method converges from far away, and takes
the same steps for counts as for fractions. The starts may have different parameter values, so the
search at one point and the sweep of a grid both use it.

Continuation has a corrector of its own, which is not damped: there a step that needs damping was
too long, and must fail.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...model.field import Array, Index, Mask
from ...model.system import System
from ..tolerances import ROUNDING, STEADY, TINY
from .products import products

#: Near a double root each step only halves the error, and this many exhaust a float.
_ITERATIONS = 50
#: The damping: no step changes a compartment by more than e^3, about twentyfold.
_LONGEST_STEP = 3.0
#: A step this short leaves an error of about its square, far below rounding.
_CONVERGED = 1e-11
#: At a double root rounding keeps the steps from shrinking, so this will do at the very end.
_STALLED = 1e-5
#: Gains and losses must then agree to this, or the steps stopped at a minimum and not a root.
_BALANCED = 1e-10
#: A start that takes a compartment beyond 1e-40 or 1e40 is heading for another face, or nowhere.
_DECADES = 40
#: So is one that asks to lower a logarithm by this much, which the equations then hardly feel.
_RUNAWAY = 1e7
#: Beyond this logarithm of gains over losses, one of the two is missing altogether.
_ONE_SIDED = 300


class Solved(NamedTuple):
    """The `states` reached, the start that each came from, and how far each is from singular.

    `firmness` is the least singular value of the equations' derivative: about 1 at an ordinary
    state, and 0 at a fold or on a line of states.
    """

    states: Array
    starts: Index
    firmness: Array


def scattered(support: Mask, count: int) -> Array:
    """Return starts, each with its own overall size and its own spread among the compartments."""
    random = np.random.default_rng(1)
    # Most have a size from 1e-4 to 1e10, and the rest suit a model in fractions.
    overall = random.uniform(-4, 10, (count, 1)) * (random.random((count, 1)) < 0.7)
    spread = random.random((count, len(support))) * random.choice([1, 3, 8], (count, 1))
    return 10.0 ** (overall - spread) * support


def damped_newton(
    system: System, support: Mask, starts: Array, values: Callable[[Index], Sequence[Any]]
) -> Solved:
    """Return the steady states in one face to which the `starts`, one in each row, converge.

    `values` gives the parameters of any chosen rows: a number or an array for each parameter.
    """
    states, rows = starts.copy(), np.arange(len(starts))
    size = int(support.sum())
    solved = [(states[:0], rows[:0], np.empty((0, size + len(system.totals), size)))]
    constants = products(system).constants(values(rows), len(rows))
    with np.errstate(all="ignore"):
        for iteration in range(_ITERATIONS):
            if not len(rows):
                break
            residual, slopes = _imbalance(system, support, states, values(rows), constants[rows])
            error = np.abs(residual).max(axis=1)
            usable = np.isfinite(slopes).all(axis=(1, 2)) & (error < _ONE_SIDED)
            if not usable.all():
                states, rows, error = states[usable], rows[usable], error[usable]
                residual, slopes = residual[usable], slopes[usable]
            step = _least_squares(slopes, -residual)
            length = np.abs(step).max(axis=1)
            states[:, support] *= np.exp(step / np.maximum(1, length / _LONGEST_STEP)[:, None])

            settled = length < (_CONVERGED if iteration < _ITERATIONS - 1 else _STALLED)
            if (done := settled & (error < _BALANCED)).any():
                solved.append((states[done], rows[done], slopes[done]))
            hopeful = (np.abs(np.log10(states[:, support])) < _DECADES).all(axis=1)
            hopeful &= step.min(axis=1) > -_RUNAWAY
            hopeful &= (iteration < _ITERATIONS / 2) | (length < 1)
            states, rows = states[hopeful & ~settled], rows[hopeful & ~settled]
    states, rows, slopes = map(np.concatenate, zip(*solved, strict=True))
    return Solved(states, rows, np.linalg.svd(slopes, compute_uv=False).min(axis=1, initial=np.inf))


def steady(system: System, states: Array, values: Sequence[Any]) -> Mask:
    """Mark the states, one in each row, at which the terms of every equation cancel."""
    separate, adder = system.field.terms
    net, turnover = np.zeros((2, len(adder), len(states)))
    with np.errstate(all="ignore"):
        parts = separate.rhs.entries(states.T, [np.asarray(value) for value in values])
        for equation, part in zip(adder.argmax(axis=0), parts, strict=True):
            net[equation] += part
            turnover[equation] += abs(part)
        return (np.abs(net) - STEADY * turnover).max(axis=0) <= 0


def _imbalance(
    system: System, support: Mask, states: Array, values: Sequence[Any], constants: Array
) -> tuple[Array, Array]:
    """Return the equations' values, and their derivatives in the logarithms of the compartments.

    There is one for each occupied compartment, and then one for each conserved total.
    """
    factored, adder = products(system), system.field.terms.adder
    factors, occupied = factored.factors(states, values, constants), states[:, support]
    parts = factored.terms(factors)
    gains, losses = (np.maximum(sign * parts, 0) @ adder.T + TINY for sign in (1, -1))
    # A gain's slope is divided by all its equation's gains, and a loss's by all the losses.
    shares = parts / np.where(parts > 0, gains.T[factored.rows].T, losses.T[factored.rows].T)
    residual, slopes = np.log(gains) - np.log(losses), factored.log_slopes(factors, values, shares)
    if not support.all():
        residual, slopes = residual[:, support], slopes[:, support][:, :, support]
    if not system.totals:
        return residual, slopes
    groups = system.groups[:, support]
    sums = occupied @ groups.T
    return (
        np.hstack([residual, np.log(sums / system.group_sizes.many(values))]),
        np.concatenate([slopes, groups * occupied[:, None, :] / sums[..., None]], axis=1),
    )


def _least_squares(matrices: Array, targets: Array) -> Array:
    if matrices.shape[1] == matrices.shape[2]:
        with suppress(np.linalg.LinAlgError):
            steps: np.ndarray = np.linalg.solve(matrices, targets[..., None])[..., 0]
            return steps if np.isfinite(steps).all() else np.nan_to_num(steps, nan=_LONGEST_STEP)
    return (np.linalg.pinv(matrices, rcond=ROUNDING) @ targets[..., None])[..., 0]

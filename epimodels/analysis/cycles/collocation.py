"""Solving for one periodic orbit: orthogonal collocation, with the condensation that AUTO uses.

The equation u' = period * rates(u) must hold at `DEGREE` points of each interval. In Newton's
method, an interval's unknowns then depend only on its start, the period T and the parameter p. With
three intervals, whose inner unknowns are a, b, c and whose ends are A, B, C, the matrix is

                  a A   b B   c C   T p                     C A B   T p
    interval 1  [ # #           #   # # ]                 [ # 1     # # ]  end of 1
    interval 2  [   #   # #         # # ]   condenses to  [   # 1   # # ]  end of 2
    interval 3  [         #   # #   # # ]                 [ 1   #   # # ]  end of 3
    phase       [ # #   # #   # #       ]                 [ # # #   # # ]  phase
    arclength   [ # #   # #   # #   # # ]                 [ # # #   # # ]  arclength

`_condense` solves each interval for its own unknowns, all intervals at once. `_join` solves the
small cyclic system that is left, and `_newton` puts the two together. That structure is why orbits
do not use the corrector of `continuation`.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy  # its parts load when first used
from numpy.polynomial import legendre

from ...errors import ComputationError
from ...model import Model
from ...model.field import Array, Mask
from .floquet import multipliers
from .orbit import DEGREE, LINEAR_BUDGET, MAX_INTERVALS, NODES, TO_LEGENDRE, Orbit, closed, times

#: Newton's last correction, at a step along the branch and at a cycle that is reported. The error
#: is about its square.
_MARCHING, _EXACT = 1e-5, 1e-9
#: Where the orbit is tiny, rounding keeps the corrections from shrinking below this.
_STALLED = 1e-7
#: A first correction longer than this, in logarithms, is not heading for a nearby cycle.
_LONGEST_CORRECTION = 20
#: The mesh is kept while no interval needs to be cut into more pieces than this.
_COARSEST = 1.5
#: A compartment leaks if its rate when empty is a loss, of more than this share of its usual rate.
_LEAK = 1e-6
#: When two meshes are merged, points this close in time are one.
_SAME_TIME = 1e-11
#: How well a cycle is located, as a fraction of a step; and how near will do if it is singular.
_LOCATING, _NEAR_MISS = 1e-10, 1e-3
#: The two full rows are scaled by this, because as early pivots they would fill the whole matrix.
_LAST_PIVOTS = 2.0**-30


class _Scheme(NamedTuple):
    """The matrices of one choice of collocation points, for an interval of length 1."""

    #: From u at the start and the nodes, to u at the collocation points.
    values: Array
    #: From slopes at the collocation points, to the rise in u at each node.
    integral: Array
    #: Their product before the sum over the points, with axes ((node, start or node), point).
    product: Array


def _slopes(points: Array) -> Array:
    """The matrix from u at an interval's start and nodes to its slopes at `points`."""
    basis = legendre.legvander(2 * points - 1, DEGREE - 1)
    return np.asarray(2 * basis @ legendre.legder(TO_LEGENDRE), dtype=float)


def _scheme(points: Array) -> _Scheme:
    values = legendre.legvander(2 * points - 1, DEGREE) @ TO_LEGENDRE
    integral = np.linalg.inv(_slopes(points)[:, 1:]).astype(float)
    return _Scheme(values, integral, (integral[:, None] * values.T).reshape(-1, DEGREE))


_SLOPES = _slopes(NODES)
#: Gauss's points keep growth and decay apart on any mesh, so they solve for the orbit. Radau's
#: damp fast modes, so they give the multipliers.
_GAUSS, _RADAU = _scheme((legendre.leggauss(DEGREE)[0] + 1) / 2), _scheme(NODES)


class _Linearised(NamedTuple):
    """The `rates` of u per period, and their derivatives, with axes (interval, point, ...)."""

    rates: Array
    in_state: Array
    in_parameter: Array


def _condense(orbit: Orbit, scheme: _Scheme, linear: _Linearised) -> Array:
    """Return Newton's step within each interval, as a linear function of what lies outside it.

    At each node the equation is u = start + integral of rates(u). The result has axes (interval,
    (node, compartment), column), and for n compartments its columns are

        [ the interval's start (n columns) | the period | the parameter | a constant ]
    """
    count, m, n = orbit.u.shape
    lengths = np.diff(orbit.mesh)[:, None, None]
    # How the integral up to each node answers to u at the start (index 0) and at each node.
    response = scheme.product @ (lengths * linear.in_state.reshape(count, m, n * n))
    response = response.reshape(count, m, m + 1, n, n)
    own = np.eye(m * n) - response[:, :, 1:].swapaxes(2, 3).reshape(count, m * n, m * n)

    integral = lengths * scheme.integral
    rise = integral @ linear.rates  # also its derivative in the logarithm of the period
    outside = np.empty((count, m, n, n + 3))
    outside[..., :n] = np.eye(n) + response[:, :, 0]
    outside[..., n] = rise
    outside[..., n + 1] = integral @ linear.in_parameter
    outside[..., n + 2] = rise + (closed(orbit.u)[:, :1] - orbit.u)
    return np.asarray(np.linalg.solve(own, outside.reshape(count, m * n, n + 3)), dtype=float)


def _join(inner: Array, conditions: Array, n: int) -> Array:
    """Solve for the start of each interval, the period and the parameter.

    The end of each interval must be the start of the next, and the step must be orthogonal to both
    rows of `conditions`. The result has axes (interval, the first n + 2 columns of `inner`, 2). Its
    last axis holds Newton's step, and then the tangent, whose product with the second row is 1.
    """
    count = len(inner)
    size, (columns, order, rows, firsts) = count * n + 2, _pattern(count, n)
    ends = inner[:, -n:]
    # Each interval's part in the two conditions, in the same columns.
    parts = (conditions[:, :-2].reshape(2, count, 1, -1) @ inner)[:, :, 0]
    border = _LAST_PIVOTS * np.hstack(
        [parts[..., :n].reshape(2, -1), parts[..., n:-1].sum(1) + conditions[:, -2:]]
    )
    entries = np.concatenate([ends[..., :-1], -np.ones(size - 2), border], axis=None)

    targets = np.zeros((size, 2))
    targets[:-2, 0], targets[-2:, 0] = -ends[..., -1].ravel(), -parts[..., -1].sum(axis=1)
    targets[-1, 1] = 1
    targets[-2:] *= _LAST_PIVOTS
    matrix = scipy.sparse.csc_array((entries[order], rows, firsts), (size, size))
    return scipy.sparse.linalg.splu(matrix, "NATURAL").solve(targets)[columns]


@lru_cache(maxsize=64)
def _pattern(count: int, n: int) -> tuple[np.ndarray, ...]:
    """Where the entries of `_join` go.

    Return the unknowns that the columns of each interval's block stand for. Then, for a matrix
    stored by columns, the order of the entries, their rows, and the first entry of each column.
    """
    size = count * n + 2
    starts, shared = np.arange(size - 2).reshape(count, n), [size - 2, size - 1]
    columns = np.hstack([starts, np.tile(shared, (count, 1))])
    blocks = [  # the rows and the columns of the intervals' ends, the next starts and the border
        (starts.repeat(n + 2), columns.repeat(n, axis=0)),
        (starts, np.roll(starts, -1, axis=0)),
        (np.repeat(shared, size), np.tile(np.arange(size), 2)),
    ]
    i, j = (np.concatenate(each, axis=None) for each in zip(*blocks, strict=True))
    order = np.lexsort((i, j))
    firsts = np.searchsorted(j[order], np.arange(size + 1))
    return columns, order, i[order].astype(np.intc), firsts.astype(np.intc)


class Collocation:
    """The periodic orbits of a model as one parameter varies. `empty` compartments stay at 0."""

    def __init__(self, model: Model, parameter: str, unit: float, empty: Mask) -> None:
        self.model, self.parameter, self.unit, self.empty = model, parameter, unit, empty
        self.index = model.system.parameters.index(parameter)
        self.field = model.system.reduced
        self._multipliers: dict[Orbit, np.ndarray] = {}

    def value(self, orbit: Orbit) -> float:
        """Return the parameter on an orbit."""
        return orbit.coordinate * self.unit

    def _values(self, orbit: Orbit) -> tuple[float, ...]:
        return self.model.unchecked(self.parameter, self.value(orbit)).values

    def _free(self, orbit: Orbit, u: Array) -> Array:
        """The compartments that are free within the totals, with their axis first."""
        return np.where(self.empty, 0, np.exp(u) - orbit.shift).transpose(-1, *range(u.ndim - 1))

    def states(self, orbit: Orbit, at: Array) -> Array:
        """Return all compartments at fractions of the period, with their axis last."""
        free = self._free(orbit, orbit.interpolate(orbit.u, at % 1))
        return self.model.system.lift.many(free, self._values(orbit))

    def extremes(self, orbit: Orbit) -> tuple[Array, Array]:
        """Return the times and the values of each compartment's minimum (row 0) and maximum."""
        grid = np.append(0, times(orbit.mesh))
        grid = np.sort(np.append(grid[1:], (grid[:-1] + grid[1:]) / 2))
        states, signs = self.states(orbit, grid), np.array([-1, 1])[:, None, None]
        best, each = (signs * states).argmax(axis=1), np.arange(states.shape[1])
        grid = np.concatenate([grid[-1:] - 1, grid, grid[:1] + 1])
        at = grid[best + 1]
        reach = np.maximum(grid[best + 2] - at, at - grid[best])
        # Each round looks 16 times closer, and near an extreme the error is the square.
        offsets = np.linspace(-1, 1, 33)
        for _ in range(3):
            trials = at[..., None] + reach[..., None] * offsets
            heights = signs * np.moveaxis(self.states(orbit, trials)[:, each, :, each], 0, 1)
            at, reach = at + reach * offsets[heights.argmax(axis=2)], reach / 16
        return at % 1, signs[..., 0] * heights.max(axis=2)

    def shifts(self, orbit: Orbit) -> Array:
        """Shift each compartment that would go on falling at 0, somewhere along the orbit."""
        free, alone = self._free(orbit, orbit.u[:, -1]), np.eye(len(orbit.shift))
        rates = self.field.rhs.many(free[..., None] * (1 - alone[:, None]), self._values(orbit))
        here = np.abs(self.field.rhs.many(free, self._values(orbit)))
        leaks = (np.diagonal(rates, axis1=1, axis2=2) < -_LEAK * here).any(axis=0)
        leaks &= orbit.shift == 0
        if not leaks.any():
            return orbit.shift
        return np.where(leaks, 0.2 * free.max(axis=1), orbit.shift)

    def _linearise(self, orbit: Orbit, scheme: _Scheme) -> _Linearised:
        """Return the equations of u at a scheme's collocation points."""
        u, n = scheme.values @ closed(orbit.u), len(orbit.shift)
        table = self.field.bordered(self.index).many(self._free(orbit, u), self._values(orbit))
        size = np.exp(u)
        table *= np.exp(orbit.log_period) / size[..., None]
        rates, in_state = table[..., -1], table[..., :n] * size[..., None, :]
        in_state[..., range(n), range(n)] -= rates
        return _Linearised(rates, in_state, table[..., n] * self.unit)

    def multipliers(self, orbit: Orbit) -> np.ndarray:
        """Return the Floquet multipliers of a solved orbit, without the trivial 1."""
        if orbit not in self._multipliers:
            fine, n = _for_perturbations(orbit), len(orbit.shift)
            linear = self._linearise(fine, _RADAU)
            transitions = _condense(fine, _RADAU, linear)[:, -n:, :n]
            # Carrying each velocity over an interval damps the error of its stiff components.
            at_starts = np.roll(linear.rates[:, -1], 1, axis=0)
            velocities = (transitions @ at_starts[..., None])[..., 0]
            self._multipliers[orbit] = multipliers(transitions, velocities)
        return self._multipliers[orbit]

    def _newton(self, orbit: Orbit, conditions: Array) -> tuple[Array, Orbit]:
        """Return Newton's step orthogonal to `conditions`, and `orbit` with its linearisation."""
        n, linear = len(orbit.shift), self._linearise(orbit, _GAUSS)
        # An empty compartment matters to the multipliers, but must not make the orbit singular.
        held = np.where(self.empty[:, None], -np.eye(n), linear.in_state)
        inner = _condense(orbit, _GAUSS, linear._replace(in_state=held))
        outer = _join(inner, conditions, n)
        within = inner[..., :-1] @ outer
        within[..., 0] += inner[..., -1]
        step, tangent = np.vstack([within.reshape(-1, 2), outer[0, -2:]]).T
        middle = linear.in_state[:, DEGREE // 2]
        return step, replace(orbit, tangent=orbit.unit(tangent), jacobians=middle)

    def correct(self, guess: Orbit, tolerance: float = _EXACT) -> Orbit | None:
        """Return the cycle on the plane through `guess` across its tangent, or None on failure."""
        conditions = np.array([_phase(guess), guess.tangent]) * guess.weights
        orbit, previous = guess, math.inf
        for _ in range(10):
            try:
                step, orbit = self._newton(orbit, conditions)
            except (np.linalg.LinAlgError, RuntimeError):  # a singular matrix
                return None
            size = np.abs(step).max()
            orbit = replace(orbit, z=orbit.z + step)
            if size < tolerance or previous / 2 < size < _STALLED:
                return orbit
            if not size < min(previous, _LONGEST_CORRECTION):
                return None
            previous = size
        return None

    def solve(self, guess: Orbit) -> Orbit | None:
        """Correct `guess`, and refine the mesh until the orbit is resolved."""
        for _ in range(4):
            orbit = self.correct(guess, _MARCHING * min(1, guess.amplitude))
            if orbit is None or orbit.needs.max() < _COARSEST:
                return orbit
            if orbit.needs.sum() > MAX_INTERVALS:
                raise self._lost(orbit)
            guess = replace(orbit, tangent=guess.tangent).on(orbit.better_mesh(), orbit.shift)
        return None

    def _lost(self, orbit: Orbit) -> ComputationError:
        return ComputationError(
            f"A cycle near {self.parameter} = {self.value(orbit):.8g} could not be resolved. "
            "Choose a value or a window that avoids it."
        )

    def locate(
        self, first: Orbit, second: Orbit, test: Callable[[Orbit], float], singular: bool = False
    ) -> Orbit:
        """Return the cycle between two neighbours at which `test` changes sign.

        If the equations may be `singular` there, as at a branch point, a near miss will do.
        """
        mesh = np.union1d(first.mesh, second.mesh)
        mesh = np.append(mesh[:-1][np.diff(mesh) > _SAME_TIME], 1)
        a, b = first.on(mesh, second.shift), second.on(mesh, second.shift)
        chord = b.z - a.z
        length, seen = math.sqrt(a.dot(chord, chord)), {0.0: first, 1.0: second}

        def value(s: float) -> float:
            if s not in seen:
                # Near a Hopf point, everything but the amplitude is linear in its square.
                f = s if first.solved else math.sqrt(s)
                f = f if second.solved else 1 - math.sqrt(1 - s)
                bend = (1 - f) * (length * a.tangent - chord) - f * (length * b.tangent - chord)
                z = a.z + f * chord + f * (1 - f) * bend
                found = self.correct(Orbit(mesh, a.shift, z, chord / length))
                near = min(seen, key=lambda other: abs(other - s))
                if found is None and singular and abs(near - s) < _NEAR_MISS:
                    seen[s] = seen[near]
                    return 0.0
                if found is None:
                    raise self._lost(first)
                seen[s] = found
            return test(seen[s])

        return seen[scipy.optimize.brentq(value, 0.0, 1.0, xtol=_LOCATING, disp=False)]


def _phase(orbit: Orbit) -> Array:
    """The direction of a shift in time. Corrections across it leave the phase as it is.

    A deep trough counts for little in it, so that the peak stays in place.
    """
    heights = np.exp((orbit.u - orbit.u.max(axis=(0, 1))) / 10)
    return orbit.unit(np.append(_velocities(orbit) * heights, [0, 0]))


def _velocities(orbit: Orbit) -> Array:
    return _SLOPES @ closed(orbit.u) / np.diff(orbit.mesh)[:, None, None]


def in_phase(orbit: Orbit, change: Array) -> Array:
    """Return a change to an orbit without its shift in time, which no correction would undo."""
    phase, shift = _phase(orbit), np.append(_velocities(orbit), [0, 0])
    return change - shift * (orbit.dot(phase, change) / orbit.dot(phase, shift))


def _for_perturbations(orbit: Orbit) -> Orbit:
    """The orbit on a mesh that resolves perturbations, within a few hundred intervals."""
    needs = orbit.linear_needs
    if needs.sum() <= LINEAR_BUDGET:
        return orbit
    pieces = np.ceil(needs * min(1, max(0.4, 200 / needs.sum())))
    reached = np.append(0, np.cumsum(pieces.clip(1)))
    return orbit.on(np.interp(np.arange(reached[-1] + 1), reached, orbit.mesh), orbit.shift)

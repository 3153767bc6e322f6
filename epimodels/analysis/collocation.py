"""One periodic orbit, as a boundary-value problem solved by collocation on an adaptive mesh.

The unknowns are u = log(compartment + shift) at the Radau points of each interval, the logarithm
of the period, and the parameter in some unit. Logarithms give a deep trough the relative accuracy
of a peak, and counts the same steps as fractions. The shift is 0 unless the compartment can reach
0. Radau's points, unlike Gauss's, damp fast modes, so a stiff model has no false multipliers.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import brentq
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ..errors import ComputationError
from ..model import Model
from ..model.field import Array
from .floquet import multipliers

DEGREE = 8
MIN_INTERVALS, MAX_INTERVALS = 8, 400
#: The size aimed at for the last Legendre coefficient of u, which exceeds the error.
_TOLERANCE = 2e-8

_NODES = (legendre.legroots([0] * (DEGREE - 1) + [-1, 1]).real + 1) / 2
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * np.append(0, _NODES) - 1, DEGREE))
_SLOPES = 2 * legendre.legvander(2 * _NODES - 1, DEGREE - 1) @ legendre.legder(_TO_LEGENDRE)
_INTEGRAL = np.linalg.inv(_SLOPES[:, 1:])


def times(mesh: Array) -> Array:
    """Return the collocation points of a mesh, with axes (interval, point)."""
    return mesh[:-1, None] + np.diff(mesh)[:, None] * _NODES


def _closed(values: Array) -> Array:
    """Put before the values of each interval the one at its start."""
    return np.concatenate([values[np.arange(-1, len(values) - 1), -1:], values], axis=1)


@dataclass(frozen=True, eq=False)
class Orbit:
    """A point `z` of a branch of cycles and its `tangent`, on a `mesh` of the interval [0, 1].

    A solved orbit also has, for the end of each interval, the `velocities` and `jacobians` of u
    per period, and the `transitions` that carry a perturbation there from the start.
    """

    mesh: Array
    shift: Array
    z: Array
    tangent: Array
    velocities: Array | None = None
    jacobians: Array | None = None
    transitions: Array | None = None

    def shaped(self, vector: Array) -> Array:
        """Return the part of a vector that belongs to u, with axes (interval, point, state)."""
        return vector[:-2].reshape(-1, DEGREE, len(self.shift))

    @cached_property
    def u(self) -> Array:
        return self.shaped(self.z)

    @cached_property
    def weights(self) -> Array:
        """The inner product. All intervals count alike, so a sharp peak is not overlooked."""
        each = np.broadcast_to(_INTEGRAL[-1, :, None], self.u.shape) / self.u[:, 0].size
        return np.append(each, [1, 1])

    def dot(self, first: Array, second: Array) -> float:
        return float(first * self.weights @ second)

    def unit(self, vector: Array) -> Array:
        return vector / math.sqrt(self.dot(vector, vector))

    @cached_property
    def swing(self) -> Array:
        """The departure of u from its mean, as a vector like `z`."""
        mean = _INTEGRAL[-1] @ self.u.mean(axis=0)
        return np.append(self.u - mean, [0, 0])

    @cached_property
    def amplitude(self) -> float:
        return math.sqrt(self.dot(self.swing, self.swing))

    @cached_property
    def multipliers(self) -> np.ndarray:
        assert self.transitions is not None and self.velocities is not None
        return multipliers(self.transitions, self.velocities)

    def interpolate(self, values: Array, at: Array) -> Array:
        """Evaluate the piecewise polynomial through `values` at times between 0 and 1."""
        k = np.clip(np.searchsorted(self.mesh, at) - 1, 0, len(values) - 1)
        local = (at - self.mesh[k]) / (self.mesh[k + 1] - self.mesh[k])
        basis = legendre.legvander(2 * local - 1, DEGREE) @ _TO_LEGENDRE
        return (basis[..., None, :] @ _closed(values)[k])[..., 0, :]

    def on(self, mesh: Array, shift: Array) -> "Orbit":
        """Return the same orbit and unit tangent, on another mesh and with other shifts."""
        if mesh is self.mesh and shift is self.shift:
            return self
        both = np.concatenate([self.u, self.shaped(self.tangent)], axis=2)
        u, du = np.split(self.interpolate(both, times(mesh)), 2, axis=2)
        if (shift != self.shift).any():
            ratio = 1 + (shift - self.shift) * np.exp(-u)
            u, du = u + np.log(ratio), du / ratio
        moved = Orbit(mesh, shift, np.append(u, self.z[-2:]), np.append(du, self.tangent[-2:]))
        return replace(moved, tangent=moved.unit(moved.tangent))

    @cached_property
    def needs(self) -> Array:
        """For each interval, the number of intervals that would meet the tolerance there."""
        tail = np.abs(_TO_LEGENDRE[-2:] @ _closed(self.u)).max(axis=2)
        # The last coefficient can vanish by chance, so the one before has a say.
        needs = np.maximum(
            (tail[:, 1] / _TOLERANCE) ** (1 / DEGREE),
            (tail[:, 0] / (30 * _TOLERANCE)) ** (1 / (DEGREE - 1)),
        )
        # Perturbations need a mesh too, above all near a saddle, where the orbit itself is flat.
        rates, lengths = np.linalg.eigvals(self.jacobians), np.diff(self.mesh)  # type: ignore[arg-type]
        fastest = np.abs(rates).max(axis=1) * lengths / 3
        growing = rates.real.max(axis=1) * lengths / 3
        floor = np.maximum(fastest * min(1, 40 / fastest.sum()), MIN_INTERVALS * lengths)
        return np.maximum(needs, np.maximum(floor, growing))

    def better_mesh(self) -> Array:
        """Return a mesh over which the error is spread evenly."""
        reached = np.append(0, np.cumsum(self.needs))
        count = min(math.ceil(1.1 * reached[-1]), MAX_INTERVALS)
        return np.interp(np.linspace(0, reached[-1], count + 1), reached, self.mesh)


class Collocation:
    """The periodic orbits of a model as one parameter varies. `empty` compartments stay at 0."""

    def __init__(self, model: Model, parameter: str, unit: float, empty: np.ndarray) -> None:
        self.model, self.parameter, self.unit, self.empty = model, parameter, unit, empty
        self.index = model._system.parameters.index(parameter)
        self.field = model._system.reduced

    def value(self, orbit: Orbit) -> float:
        return orbit.z.item(-1) * self.unit

    def _values(self, orbit: Orbit) -> tuple[float, ...]:
        return self.model._at(self.parameter, self.value(orbit))._values

    def _free(self, orbit: Orbit, u: Array) -> Array:
        """The compartments that are free within the totals, with their axis first."""
        return np.moveaxis(np.where(self.empty, 0, np.exp(u) - orbit.shift), -1, 0)

    def states(self, orbit: Orbit, at: Array) -> Array:
        """Return all compartments at fractions of the period, with their axis last."""
        free = self._free(orbit, orbit.interpolate(orbit.u, at % 1))
        return self.model._system.lift.many(free, self._values(orbit))

    def extremes(self, orbit: Orbit) -> tuple[Array, Array]:
        """Return the times and the values of each compartment's minimum (row 0) and maximum."""
        grid = np.append(0, times(orbit.mesh))
        grid = np.sort(np.append(grid[1:], (grid[:-1] + grid[1:]) / 2))
        states, signs = self.states(orbit, grid), np.array([-1, 1])[:, None, None]
        best, each = (signs * states).argmax(axis=1), np.arange(states.shape[1])
        grid = np.concatenate([grid[-1:] - 1, grid, grid[:1] + 1])
        at = grid[best + 1]
        reach = np.maximum(grid[best + 2] - at, at - grid[best])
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
        leaks = (np.diagonal(rates, axis1=1, axis2=2) < -1e-6 * here).any(axis=0)
        leaks &= orbit.shift == 0
        if not leaks.any():
            return orbit.shift
        return np.where(leaks, 0.2 * free.max(axis=1), orbit.shift)

    def _newton(self, orbit: Orbit, rows: Array) -> tuple[Array, Orbit]:
        """Return Newton's step orthogonal to both `rows`, and `orbit` with its linearisation."""
        count, m, n = orbit.u.shape
        period, size = np.exp(orbit.z[-2]), np.exp(orbit.u)
        table = self.field.bordered(self.index).many(
            self._free(orbit, orbit.u), self._values(orbit)
        )
        table *= period / size[..., None]
        jacobians, rates = table[..., :n] * size[..., None, :], table[..., -1]
        jacobians[..., range(n), range(n)] -= rates
        integral = np.diff(orbit.mesh)[:, None, None] * _INTEGRAL
        # Each interval is solved in terms of its start, the period and the parameter.
        blocks = -integral[:, :, None, :, None] * jacobians.transpose(0, 2, 1, 3)[:, None]
        blocks = blocks.reshape(count, m * n, m * n) + np.eye(m * n)
        given = np.empty((count, m, n, n + 3))
        given[..., :n], given[..., n] = np.eye(n), integral @ rates
        given[..., n + 1] = integral @ table[..., n] * self.unit
        given[..., n + 2] = given[..., n] + (_closed(orbit.u)[:, :1] - orbit.u)
        inner = np.linalg.solve(blocks, given.reshape(count, m * n, n + 3))
        # What is left joins the end of each interval to the start of the next.
        ends, total = inner[:, -n:], count * n
        sums = (rows[:, :-2].reshape(2, count, 1, m * n) @ inner)[:, :, 0]
        starts = np.arange(total).reshape(count, n)
        columns = np.hstack([starts, np.tile([total, total + 1], (count, 1))])
        border = np.hstack([sums[..., :n].reshape(2, -1), sums[..., n:-1].sum(1) + rows[:, -2:]])
        entries = np.concatenate([ends[..., :-1].ravel(), -np.ones(total), border.ravel()])
        i = [starts.repeat(n + 2), starts.ravel(), np.repeat([total, total + 1], total + 2)]
        j = [columns.repeat(n, axis=0), (starts + n) % total, np.tile(np.arange(total + 2), 2)]
        matrix = csc_array((entries, (np.concatenate(i), np.concatenate(j, axis=None))))
        targets = np.zeros((total + 2, 2))
        targets[:, 0], targets[-1, 1] = -np.append(ends[..., -1], sums[..., -1].sum(axis=1)), 1
        outer = splu(matrix).solve(targets)
        full = inner[..., :-1] @ outer[columns]
        full[..., 0] += inner[..., -1]
        step, tangent = np.vstack([full.reshape(-1, 2), outer[-2:]]).T
        linear = rates[:, -1], jacobians[:, -1], ends[..., :n]
        return step, Orbit(orbit.mesh, orbit.shift, orbit.z, orbit.unit(tangent), *linear)

    def correct(self, guess: Orbit) -> Orbit | None:
        """Return the cycle on the plane through `guess` across its tangent, or None on failure."""
        # The phase is fixed by making every correction orthogonal to a shift in time.
        slopes = _SLOPES @ _closed(guess.u) / np.diff(guess.mesh)[:, None, None]
        rows = np.array([guess.unit(np.append(slopes, [0, 0])), guess.tangent]) * guess.weights
        orbit, before = guess, math.inf
        for _ in range(10):
            try:
                step, orbit = self._newton(orbit, rows)
            except (np.linalg.LinAlgError, RuntimeError):  # a singular matrix
                return None
            length = np.abs(step).max()
            orbit = replace(orbit, z=orbit.z + step)
            # Rounding sets a floor for the steps where the orbit is tiny.
            if length < 1e-9 or before / 2 < length < 1e-7:
                return orbit
            if not length < min(before, 20):
                return None
            before = length
        return None

    def solve(self, guess: Orbit) -> Orbit | None:
        """Correct `guess`, and refine the mesh until the orbit is resolved."""
        for _ in range(4):
            orbit = self.correct(guess)
            if orbit is None or orbit.needs.max() < 1.5:
                return orbit
            guess = replace(orbit, tangent=guess.tangent).on(orbit.better_mesh(), orbit.shift)
        return None

    def locate(self, first: Orbit, second: Orbit, test: Callable[[Orbit], float]) -> Orbit:
        """Return the cycle between two neighbours at which `test` changes sign."""
        mesh = np.union1d(first.mesh, second.mesh)
        mesh = np.append(mesh[:-1][np.diff(mesh) > 1e-11], 1)
        a, b = first.on(mesh, second.shift), second.on(mesh, second.shift)
        chord = b.z - a.z
        length, seen = math.sqrt(a.dot(chord, chord)), {0.0: first, 1.0: second}

        def value(s: float) -> float:
            if s not in seen:
                # Near a Hopf point, everything but the amplitude is linear in its square.
                f = s if first.velocities is not None else math.sqrt(s)
                f = f if second.velocities is not None else 1 - math.sqrt(1 - s)
                bend = (1 - f) * (length * a.tangent - chord) - f * (length * b.tangent - chord)
                z = a.z + f * chord + f * (1 - f) * bend
                found = self.correct(Orbit(mesh, a.shift, z, chord / length))
                if found is None:
                    raise ComputationError(
                        f"A cycle near {self.parameter} = {self.value(first):.8g} could not be "
                        "located. Choose a value or a window that avoids it."
                    )
                seen[s] = found
            return test(seen[s])

        return seen[brentq(value, 0.0, 1.0, xtol=1e-10, disp=False)]

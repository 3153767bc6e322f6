"""A periodic orbit as a piecewise polynomial on an adaptive mesh.

Time runs from 0 to 1 over a period. The unknowns are u = log(compartment + shift) at `DEGREE`
points of each interval, the last of which is its end. Logarithms give a deep trough the relative
accuracy of a peak, and counts the same steps as fractions. Only a compartment that can reach 0 is
shifted. With the period and the parameter, they make one long vector:

    z = (u by interval, point and compartment; the logarithm of the period; the parameter)
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from ...model.field import Array

DEGREE = 8
MIN_INTERVALS, MAX_INTERVALS = 8, 400
#: The size aimed at for the last Legendre coefficient of u, which exceeds the error.
_TOLERANCE = 2e-8
#: The most intervals that a mesh spends on perturbations. Multipliers may then need a finer one.
LINEAR_BUDGET = 60
#: The powers of e by which a perturbation may change within one interval, and still be resolved.
_E_FOLDS = 3
#: The intervals spent on perturbations that only decay, which soon vanish beside the others.
_DECAY = 40

#: Radau's points of the interval from 0 to 1.
NODES = (legendre.legroots([0] * (DEGREE - 1) + [-1, 1]).real + 1) / 2
#: Takes the values at an interval's start and at its `NODES` to Legendre coefficients.
TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * np.append(0, NODES) - 1, DEGREE))
#: The same to the coefficients of powers, which are quicker to evaluate and lose two digits.
_TO_POWERS = np.linalg.inv(np.vander(2 * np.append(0, NODES) - 1))
_WEIGHTS = TO_LEGENDRE[0, 1:]


def times(mesh: Array) -> Array:
    """Return the points of a mesh at which u is held, with axes (interval, point)."""
    return mesh[:-1, None] + np.diff(mesh)[:, None] * NODES


def closed(values: Array) -> Array:
    """Put before the values of each interval the one at its start."""
    return np.concatenate([values[np.arange(-1, len(values) - 1), -1:], values], axis=1)


@dataclass(frozen=True, eq=False)
class Orbit:
    """A point `z` of a branch of cycles and its `tangent`, on a `mesh` of the interval [0, 1].

    A solved orbit also has the `jacobians` of u, per period, inside each interval. A Hopf
    point, as a cycle of no amplitude, has none.
    """

    mesh: Array
    shift: Array
    z: Array
    tangent: Array
    jacobians: Array | None = None

    def shaped(self, vector: Array) -> Array:
        """Return the part of a vector that belongs to u, with axes (interval, point, state)."""
        return vector[:-2].reshape(-1, DEGREE, len(self.shift))

    @property
    def solved(self) -> bool:
        """False for a guess, and for a Hopf point."""
        return self.jacobians is not None

    @property
    def coordinate(self) -> float:
        """The parameter, in its unit."""
        return self.z.item(-1)

    @property
    def drift(self) -> float:
        """The change in `coordinate` along the branch, which is zero at a fold."""
        return self.tangent.item(-1)

    @property
    def log_period(self) -> float:
        return self.z.item(-2)

    @cached_property
    def u(self) -> Array:
        return self.shaped(self.z)

    @cached_property
    def weights(self) -> Array:
        """The inner product. All intervals count alike, so a sharp peak is not overlooked."""
        each = np.broadcast_to(_WEIGHTS[:, None], self.u.shape) / self.u[:, 0].size
        return np.append(each, [1, 1])

    def dot(self, first: Array, second: Array) -> float:
        return float(first * self.weights @ second)

    def unit(self, vector: Array) -> Array:
        return vector / math.sqrt(self.dot(vector, vector))

    @cached_property
    def swing(self) -> Array:
        """The departure of u from its mean, as a vector like `z`."""
        mean = _WEIGHTS @ self.u.mean(axis=0)
        return np.append(self.u - mean, [0, 0])

    @cached_property
    def amplitude(self) -> float:
        return math.sqrt(self.dot(self.swing, self.swing))

    def interpolate(self, values: Array, at: Array) -> Array:
        """Evaluate the piecewise polynomial through `values` at times between 0 and 1."""
        k = np.searchsorted(self.mesh[1:-1], at)
        local = 2 * (at - self.mesh[k]) / (self.mesh[k + 1] - self.mesh[k]) - 1
        values = closed(values)
        # Less the interval's start, so that rounding is small beside even a tiny cycle.
        powers = (_TO_POWERS @ (values - values[:, :1]))[k]
        basis = np.vander(local.ravel(), DEGREE + 1).reshape(*local.shape, 1, -1)
        return values[k, 0] + (basis @ powers)[..., 0, :]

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
        tail = np.abs(TO_LEGENDRE[-2:] @ closed(self.u)).max(axis=2)
        # The last coefficient can vanish by chance, so the one before has a say.
        needs = np.maximum(
            (tail[:, 1] / _TOLERANCE) ** (1 / DEGREE),
            (tail[:, 0] / (30 * _TOLERANCE)) ** (1 / (DEGREE - 1)),
        )
        floor = self.linear_needs * min(1, LINEAR_BUDGET / self.linear_needs.sum())
        return np.maximum(needs, np.maximum(floor, MIN_INTERVALS * np.diff(self.mesh)))

    @cached_property
    def linear_needs(self) -> Array:
        """The same for perturbations, which vary even near a saddle, where the orbit is flat.

        Growth is always resolved; fast decay only as far as it could be undone by growth.
        """
        assert self.jacobians is not None
        rates = np.linalg.eigvals(self.jacobians) * np.diff(self.mesh)[:, None] / _E_FOLDS
        fastest, growing = np.abs(rates).max(axis=1), rates.real.max(axis=1).clip(0)
        return np.maximum(growing, fastest * min(1, (_DECAY + 2 * growing.sum()) / fastest.sum()))

    def better_mesh(self) -> Array:
        """Return a mesh over which the error is spread evenly."""
        reached = np.append(0, np.cumsum(self.needs))
        count = min(math.ceil(1.1 * reached[-1]), MAX_INTERVALS)
        return np.interp(np.linspace(0, reached[-1], count + 1), reached, self.mesh)

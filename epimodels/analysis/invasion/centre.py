"""The centre manifold at R0 = 1, whose coefficients a and b give the bifurcation's direction."""

import math

import numpy as np

from ...model import Model
from ...model.field import JUST_ABOVE_ZERO, Array
from ..steady.disease_free import disease_free
from ..steady.spectrum import among, uninfected
from ..tolerances import DEGENERATE
from .reproduction import invasion


class Centre:
    """The equations near the disease-free state, at the `value` of a parameter that gives R0 = 1.

    Vectors hold the free compartments and then the parameter. `J` is the first derivative of
    `field` at `z`, and `v` and `w` are its right and left null vectors. These, `a` and `b` need
    zero to be a `simple` eigenvalue, with finite second derivatives. If those are infinite, so
    is `a`.
    """

    def __init__(self, model: Model, parameter: str, value: float) -> None:
        self.model = model = model.unchecked(parameter, value)
        system, states = model.system, disease_free(model)
        found = (1.0, states[0]) if len(states) == 1 else invasion(model)
        assert found is not None
        self.state = found[1]
        self.field = system.reduced.extended(system.parameters.index(parameter))
        self.z = np.append(self.state[system.kept], value)
        full = self.field.jacobian(self.z, model.values)
        self.J = full[:, :-1]
        self.simple = bool(np.isfinite(full).all() and self._one_zero())
        self.a, self.b, self.degenerate = math.nan, math.nan, True
        if not self.simple:
            return
        infected = system.is_infected @ system.embedding
        # Nobody is infected, so J is block triangular. Solving block by block keeps the zeros of w
        # exact, which matters when slow births make the uninfected part of v huge.
        sick = system.is_infected[system.kept]
        v, self.w = np.zeros((2, len(sick)))
        block, healthy = self.J[sick][:, sick], self.J[~sick]
        v[sick], self.w[sick] = _null(block), _null(block.T)
        v[~sick] = np.linalg.solve(healthy[:, ~sick], -healthy[:, sick] @ v[sick])
        v /= infected @ v
        self.w /= self.w @ v
        self.v = np.append(v, 0)
        #: How the disease-free state moves with the parameter.
        self.drift = self.solve(-full[:, -1], infected) + np.eye(len(self.v))[-1]
        with np.errstate(invalid="ignore"):
            self._curvature()

    def _curvature(self) -> None:
        """Find `a` and `b`, as limits from above if the second derivative is undefined at 0."""
        z = self.z
        a, a_size = self._along(self.v, self.v, z)
        if not math.isfinite(a_size):
            further = self._along(self.v, self.v, np.where(z == 0, JUST_ABOVE_ZERO**0.5, z))[1]
            a, a_size = self._along(self.v, self.v, z := np.where(z == 0, JUST_ABOVE_ZERO, z))
            if not a_size <= 2 * further:  # a term such as I^1.5, which outweighs all others
                self.simple, self.degenerate = False, not abs(a) > DEGENERATE * a_size
                self.a = math.nan if self.degenerate else math.copysign(math.inf, a)
                return
        b, b_size = self._along(self.v, self.drift, z)
        self.simple = math.isfinite(b_size)
        if self.simple:
            self.a, self.b = a, b
            self.degenerate = abs(a) <= DEGENERATE * a_size or abs(b) <= DEGENERATE * b_size

    def _along(self, first: Array, second: Array, z: Array) -> tuple[float, float]:
        """Return w . B(first, second), and the size of its terms before any cancel."""
        value, size = self.field.second.with_size(z, self.model.values, first, second)
        return float(self.w @ value), float(np.abs(self.w) @ size)

    def _one_zero(self) -> bool:
        """Say whether the infection has one zero eigenvalue, and the uninfected have none."""
        system, values = self.model.system, self.model.values
        jacobian = system.field.jacobian(self.state, values)
        infected = among(system, tuple(sorted(system.infected_indices)))
        small = infected.small(self.state, values, jacobian)
        # Only among several small eigenvalues does it matter which are exactly zero.
        one = small == 1 or small and (infected.at(self.state, values, jacobian) == 0).sum() <= 1
        return bool(one and uninfected(system).at(self.state, values, jacobian).all())

    def solve(self, target: Array, pick: Array) -> Array:
        """Solve the singular system J y = target with pick . y = 0; the parameter's entry is 0."""
        matrix = _bordered(self.J, self.v[:-1], pick)
        return np.append(np.linalg.solve(matrix, np.append(target, 0))[:-1], 0)


def _null(matrix: Array) -> Array:
    """The null vector of the infected block. It has one sign, so its sum can be set to 1."""
    return np.linalg.solve(_bordered(matrix, 1, 1), np.eye(len(matrix) + 1)[-1])[:-1]


def _bordered(matrix: Array, column: Array | float, row: Array | float) -> Array:
    larger = np.zeros((len(matrix) + 1,) * 2)
    larger[:-1, :-1], larger[:-1, -1], larger[-1, :-1] = matrix, column, row
    return larger

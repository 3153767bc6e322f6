"""The terms of the equations as products of a few shared factors.

A model with many groups has thousands of terms, but each is a product such as beta * S1 * I2 * 1/N.
Only factors like beta and 1/N need code of their own. The rest is indexing, and so costs the same
few array operations at any size. The slopes come free: that of a product's logarithm is the sum of
its factors'.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy

from ...model.field import Array, Field
from ...model.system import System, per_system


class Products:
    """A system's terms. `rows` has the equation that each belongs to."""

    def __init__(self, system: System) -> None:
        (separate, adder), states = system.field.terms, system.field.states
        self.rows = adder.argmax(axis=0)
        varying, split = set(states), []
        for term in separate.expressions:
            factors = sympy.Mul.make_args(term)
            moving = [factor for factor in factors if not varying.isdisjoint(factor.free_symbols)]
            split.append([sympy.Mul(*(f for f in factors if f not in moving)), *moving])
        compound = list(dict.fromkeys(f for row in split for f in row[1:] if f not in varying))
        constant = list(dict.fromkeys([sympy.S.One, *(row[0] for row in split)]))
        place = {factor: k for k, factor in enumerate([*states, *compound, *constant])}
        self._compound = Field(compound, states, system.field.parameters)
        self._constant = Field(constant, (), system.field.parameters)
        self._size, self._moving = len(states), len(states) + len(compound)
        #: The factors of each term, in a column that is filled up with ones.
        self._table = np.full((max(map(len, split)), len(split)), place[sympy.S.One])
        for k, row in enumerate(split):
            self._table[: len(row), k] = [place[factor] for factor in row]
        # Each use of a factor that varies: its term, and its place in an (equation, factor) table.
        level, self._user = np.nonzero(self._table < self._moving)
        self._slot = self.rows[self._user] * self._moving + self._table[level, self._user]

    def constants(self, values: Sequence[Any], count: int) -> Array:
        """Return the factors that hold no compartment, with a row for each of `count` states."""
        rhs = self._constant.rhs
        found = rhs.many((), values) if np.ndarray in map(type, values) else rhs((), values)
        return np.broadcast_to(found, (count, found.shape[-1]))

    def factors(self, states: Array, values: Sequence[Any], constants: Array) -> Array:
        """Return all the factors, with a row for each state."""
        if self._moving == self._size:
            return np.hstack([states, constants])
        return np.hstack([states, self._compound.rhs.many(states.T, values), constants])

    def terms(self, factors: Array) -> Array:
        """Return the terms, with a row for each state."""
        return np.ascontiguousarray(factors.T)[self._table].prod(axis=0).T

    def at(self, states: Array, values: Sequence[float]) -> Array:
        """Return the terms at states, one in each row, and one set of parameter values."""
        with np.errstate(all="ignore"):
            return self.terms(self.factors(states, values, self.constants(values, len(states))))

    def each_at_its_own(self, states: Array, values: Sequence[float]) -> Array:
        """Return the terms where each equation has its own state: (trial, equation, state)."""
        flat = states.reshape(-1, self._size)
        with np.errstate(all="ignore"):
            factors = self.factors(flat, values, self.constants(values, len(flat)))
            return factors.reshape(*states.shape[:2], -1)[:, self.rows, self._table].prod(axis=1)

    def log_slopes(self, factors: Array, values: Sequence[Any], weights: Array) -> Array:
        """Return each equation's sum of `weights` times d log(term) / d log(compartment).

        The axes are (state, equation, compartment). A term that is 0 must have the weight 0.
        """
        count, size, moving = len(factors), self._size, self._moving
        slots = self._slot[:, None] + size * moving * np.arange(count)
        flat = np.bincount(slots.ravel(), weights.T[self._user].ravel(), count * size * moving)
        sums: np.ndarray = flat.reshape(count, size, moving)
        if moving == size:
            return sums
        states, compound = factors[:, None, :size], factors[:, size:moving, None]
        inner = self._compound.jacobian.many(states[:, 0].T, values) * states / compound
        inner[(compound == 0) | (states == 0)] = 0
        return sums[..., :size] + sums[..., size:] @ inner


@per_system
def products(system: System) -> Products:
    """Return a system's terms as products."""
    return Products(system)

"""The steady states of a model as bare vectors: by elimination if possible, else by search."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

import flint
import numpy as np

from ..model import Model
from ..model.field import Array
from .elimination import Chain, Elimination
from .polynomials import NoAlgebra, Polynomial, coefficients, rational
from .search import search
from .totals import check_totals

#: Rounding a parameter splits a double root by about 1e-8, so states this close are one state.
SAME = 3e-7
_BITS = 400
#: From this many sets of values on, one elimination in the parameters is cheaper than one each.
_WORTH_REUSING = 20
_ZERO = flint.fmpq(1, 10**45)
_TRIALS = [flint.fmpq(731, 1000) * flint.fmpq(10) ** power for power in (0, -2, 2, -5, 5)]


@dataclass(frozen=True)
class Roots:
    """Isolated `states` and, if there is a continuum of them, some states `on_continuum`."""

    states: list[Array]
    on_continuum: list[Array]
    exact: bool


def steady_states(model: Model, empty: frozenset[int] = frozenset()) -> Roots:
    """Return the states with nothing negative, and nothing in the `empty` compartments."""
    check_totals(model)
    try:
        # Sums such as S + I + R have no denominators to clear where they vanish, so the
        # origin of a model with standard incidence is no equilibrium.
        elimination = _reusable(model, empty) or Elimination(model, empty)
    except NoAlgebra:
        isolated, others = search(model, empty)
        return Roots(distinct(isolated), others, exact=False)
    return solve_chains(model, elimination)


def _reusable(model: Model, empty: frozenset[int]) -> Elimination | None:
    """Return an elimination in all the parameters, if one is worth having and holds here."""
    derived, key = model._system.derived, ("reusable", empty, tuple(np.sign(model._values)))
    uses = derived[key, "uses"] = derived.get((key, "uses"), 0) + 1
    if uses == _WORTH_REUSING and min(model._values, default=-1) >= 0:
        free = [name for name, value in model.parameters.items() if value]
        with suppress(NoAlgebra):
            general = Elimination(model, empty, free, budget=30_000)
            small = all(len(p) < 60 for chain in general.chains for _, p in chain.steps)
            if small and len(general.symbols) == len(free):
                derived[key] = general
    if (general := derived.get(key)) is None:
        return None
    point = [flint.fmpq(0)] * general.unknowns + [
        rational(value) for value in model._values if value
    ]
    return general if all(condition(*point) for condition in general.generic) else None


def solve_chains(model: Model, elimination: Elimination) -> Roots:
    """Return the states of an elimination, whose free parameters take the model's values."""
    isolated: list[Array] = []
    others: list[Array] = []
    exact, given = True, [rational(model.parameters[name]) for name in elimination.free]
    with flint.ctx.workprec(_BITS):
        for chain in elimination.chains:
            solved = {variable for variable, _ in chain.steps}
            free = [i for i in range(elimination.unknowns) if i not in solved]
            found = [
                state
                for start in _starts(elimination.unknowns, free)
                for state in _substitute(model, chain, 0, start + given)
            ]
            (others if free else isolated).extend(found)
            exact = exact and (not free or bool(found))
    return Roots(distinct(isolated), others, exact)


def same(first: Array, second: Array) -> bool:
    """Say whether two states differ by no more than rounding the parameters could explain."""
    larger, gap = np.maximum(first, second), np.abs(first - second)
    if ((first == 0) == (second == 0)).all():
        return bool((gap <= SAME * larger).all())
    # Branches cross at a threshold, so there rounding separates the states by far less.
    return bool((gap <= np.where(first * second == 0, 1e-13 * larger.max(), 1e-12 * larger)).all())


def distinct(states: list[Array]) -> list[Array]:
    """Merge states that are the same, keeping the emptiest or else the midpoint."""
    groups: list[list[Array]] = []
    for state in sorted(states, key=np.count_nonzero):
        group = next((group for group in groups if same(group[0], state)), None)
        if group is None:
            groups.append([state])
        elif np.count_nonzero(state) == np.count_nonzero(group[0]):
            group.append(state)
    return [(np.min(group, axis=0) + np.max(group, axis=0)) / 2 for group in groups]


def _starts(count: int, free: list[int]) -> Iterator[list[Any]]:
    """Trial values for the variables that the equations leave undetermined."""
    for trial in product(_TRIALS, repeat=min(len(free), 2)):
        start = [flint.fmpq(0)] * count
        for n, variable in enumerate(free):
            start[variable] = trial[min(n, 1)] / (1 + n)
        yield start


def _substitute(model: Model, chain: Chain, done: int, point: list[Any]) -> Iterator[Array]:
    """Solve the remaining steps of a chain, in fractions of `_BITS` binary digits."""
    if done == len(chain.steps):
        state = np.array([float(value) for value in point[: len(model.compartments)]])
        if all(_value(polynomial, point) for polynomial in chain.nonzero):
            field = model._system.field
            # This rejects the real part of a complex root that only looked like a double root.
            residual = np.abs(field.rhs(state, model._values))
            if (residual <= 1e-9 * field.turnover(state, model._values)).all():
                yield state
        return
    variable, polynomial = chain.steps[done]
    parts = coefficients(polynomial, variable)
    values = [_value(part, point) for part in parts]
    if not values[-1]:
        return
    if len(values) == 2:
        roots = [flint.arb(-values[0] / values[1])]
    else:
        candidates = [root for root, _ in flint.fmpq_poly(values).complex_roots()]
        roots = [root.real for root in candidates if abs(root.imag) <= SAME / 2 * abs(root.real)]
    for root in roots:
        if (value := root.mid().fmpq()) >= 0:
            following = [*point[:variable], value, *point[variable + 1 :]]
            yield from _substitute(model, chain, done + 1, following)


def _value(polynomial: Polynomial, point: list[Any]) -> Any:
    """Evaluate, giving zero if the terms cancel to within the working precision."""
    value = polynomial(*point)
    if len(polynomial) < 2 or not value:
        return value
    sizes = {powers: abs(coefficient) for powers, coefficient in polynomial.terms()}
    size = polynomial.context().from_dict(sizes)(*map(abs, point))
    return value if abs(value) > _ZERO * size else flint.fmpq(0)

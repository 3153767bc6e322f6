"""The steady states of a model as bare vectors: by elimination if possible, else by search."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import flint
import numpy as np

from ...model import Model
from ...model.field import Array
from ...model.system import System, per_system
from ..algebra.elimination import Chain, Elimination
from ..algebra.polynomials import NoAlgebra, Polynomial, rational
from ..tolerances import ROUNDING, SAME, STEADY
from .search import search
from .shared_terms import of_rates
from .totals import check_totals, totals

#: The binary digits of irrational roots: the first, or the second if a sum seems to vanish.
_BITS = (400, 4000)
#: From this many sets of values on, one elimination in the parameters is cheaper than one each.
#: It is so sooner without infection, where the equations are nearly linear.
_WORTH_REUSING, _WORTH_IT_UNINFECTED = 20, 3
#: Such an elimination must be small to pay: in the work to find it, and in a polynomial's terms.
_REUSE_BUDGET, _REUSE_TERMS = 30_000, 60
#: The work of an elimination that takes about as long as two searches.
QUICK = 50_000
#: The widest split of a double root, and how well its middle must balance: a few roundings.
_SHALLOW, _LAST_DIGITS = 1e-2, 1e-15
#: Values for a variable that the equations leave free: of several sizes, and none of them round.
_TRIALS = [flint.fmpq(731, 1000) * flint.fmpq(10) ** power for power in (0, -2, 2, -5, 5)]


class _Doubt(Exception):
    """A sum has cancelled to within the lower precision, and may or may not be zero."""


@dataclass(frozen=True)
class Roots:
    """Isolated `states` and, if there is a continuum of them, some states `on_continuum`."""

    states: list[Array]
    on_continuum: list[Array]
    exact: bool


def steady_states(
    model: Model, empty: frozenset[int] = frozenset(), budget: int | None = None
) -> Roots:
    """Return the states with nothing negative, and nothing in the `empty` compartments.

    A caller that asks at many values may lower the `budget` for elimination to `QUICK`.
    """
    check_totals(model)
    try:
        # Sums such as S + I + R have no denominators to clear where they vanish, so the
        # origin of a model with standard incidence is no equilibrium.
        elimination = _reusable(model, empty) or Elimination(model, empty, budget=budget)
    except NoAlgebra:
        isolated, others = search(model, empty)
        return Roots(distinct(isolated), others, exact=False)
    return solve_chains(model, elimination)


@dataclass
class _Reuse:
    """How often one kind of problem has been solved, and its elimination in the parameters."""

    uses: int = 0
    general: Elimination | None = None


@per_system
def _reuse(system: System, empty: frozenset[int], signs: tuple[float, ...]) -> _Reuse:
    return _Reuse()


def _reusable(model: Model, empty: frozenset[int]) -> Elimination | None:
    """Return an elimination in all the parameters, if one is worth having and holds here."""
    reuse = _reuse(model.system, empty, tuple(np.sign(model.values)))
    reuse.uses += 1
    enough = _WORTH_IT_UNINFECTED if empty >= model.system.infected_indices else _WORTH_REUSING
    if reuse.uses == enough and min(model.values, default=-1) >= 0:
        free = [name for name, value in model.parameters.items() if value]
        with suppress(NoAlgebra):
            found = Elimination(model, empty, free, budget=_REUSE_BUDGET)
            small = all(len(p) < _REUSE_TERMS for chain in found.chains for _, p in chain.steps)
            if small and len(found.symbols) == len(free):
                reuse.general = found
    if (general := reuse.general) is None:
        return None
    point = [flint.fmpq(0)] * general.unknowns + [rational(v) for v in model.values if v]
    return general if all(condition(*point) for condition in general.generic) else None


def solve_chains(model: Model, elimination: Elimination) -> Roots:
    """Return the states of an elimination, whose free parameters take the model's values."""
    isolated: list[Array] = []
    others: list[Array] = []
    exact, given = True, [rational(model.parameters[name]) for name in elimination.free]
    for chain in elimination.chains:
        solved = {variable for variable, _ in chain.steps}
        free = [i for i in range(elimination.unknowns) if i not in solved]
        starts = [start + given for start in _starts(elimination.unknowns, free)]
        for bits in _BITS:
            with suppress(_Doubt), flint.ctx.workprec(bits):
                found = [state for start in starts for state in _substitute(model, chain, 0, start)]
                break
        (others if free else isolated).extend(found)
        exact = exact and (not free or bool(found))
    return Roots(distinct(isolated), others, exact)


def same(first: Array, second: Array) -> bool:
    """Say whether two states differ by no more than rounding the parameters could explain."""
    larger, gap = np.maximum(first, second), np.abs(first - second)
    if ((first == 0) == (second == 0)).all():
        return bool((gap <= SAME * larger).all())
    # Branches cross at a threshold, so there rounding separates the states by far less.
    return bool((gap <= ROUNDING * np.where(first * second == 0, larger.max(), 10 * larger)).all())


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
    """Solve the remaining steps of a chain, in fractions."""
    if done == len(chain.steps):
        state = np.array([float(value) for value in point[: len(model.compartments)]])
        # This rejects poles, artefacts of elimination, and the real parts of complex roots.
        if _steady(model, state):
            yield state
        return
    values = [_value(part, gross, point) for part, gross in chain.parts[done]]
    if not values[-1]:
        return
    if len(values) == 2:
        roots = [-values[0] / values[1]]
    else:
        found = [root for root, _ in flint.fmpq_poly(values).complex_roots()]
        roots = [z.real.mid().fmpq() for z in found if abs(z.imag) <= SAME / 2 * abs(z.real)]
        for first, second in _close_pairs(found):
            middle = ((first + second).real / 2).mid().fmpq()
            double = list(_onward(model, chain, done, point, middle))
            if double and all(_on_fold(model, state) for state in double):
                yield from double
                roots = [r for r in roots if not abs(r - middle) <= abs(first - second)]
    for root in roots:
        yield from _onward(model, chain, done, point, root)


def _onward(model: Model, chain: Chain, done: int, point: list[Any], root: Any) -> Iterator[Array]:
    """Give the variable of one step a value, and solve the rest."""
    if root >= 0:
        variable = chain.steps[done][0]
        short = root if root.height_bits() < 2 * flint.ctx.prec else flint.arb(root).mid().fmpq()
        following = [*point[:variable], short, *point[variable + 1 :]]
        yield from _substitute(model, chain, done + 1, following)


def _close_pairs(roots: list[Any]) -> Iterator[tuple[Any, Any]]:
    """Yield pairs that may be a double root at a shallow fold.

    There the last digit of a parameter splits the root widely, into a real or a complex pair. It
    is a double root if its middle is as steady as rounding allows.
    """
    near = [(z, complex(z)) for z in roots if z.real > 0]
    for (first, a), (second, b) in combinations(near, 2):
        if SAME / 10 < abs(a - b) / a.real < _SHALLOW and abs((a + b).imag) < SAME * a.real:
            yield first, second


def _steady(model: Model, state: Array) -> bool:
    """Say whether each rate is finite, and negligible beside its gains and losses."""
    field = model.system.field
    residual = np.abs(field.rhs(state, model.values))
    small = residual <= STEADY * field.turnover(state, model.values)
    return bool(small.all() and residual.max() < np.inf)


def _on_fold(model: Model, state: Array) -> bool:
    """Say whether rounding explains the part of the rates that no shift of the state removes."""
    system, values = model.system, model.values
    # The equation that elimination solved last may be that of a total, and the rates then balance.
    if (np.abs(system.groups @ state / totals(model) - 1) > _LAST_DIGITS).any():
        return False
    turnover = system.field.turnover(state, values)
    rows = system.kept[turnover[system.kept] > 0]
    slopes = system.field.jacobian(state, values)[rows] @ system.embedding * state[system.kept]
    if not len(rows) or not np.isfinite(slopes).all():
        return False
    left = np.linalg.svd(slopes / turnover[rows, None])[0][:, -1] / turnover[rows]
    rates = of_rates(system)
    shares = left @ rates.multiples[rows] * rates.function(state, values)
    return bool(abs(shares.sum()) <= _LAST_DIGITS * np.abs(shares).sum())


def _value(polynomial: Polynomial, gross: Polynomial | None, point: list[Any]) -> Any:
    """Evaluate, giving zero if the terms cancel to within the working precision."""
    value = polynomial(*point)
    if gross is None or not value:
        return value
    size = gross(*map(abs, point))
    # A double root has only half the digits.
    if abs(value) * 2 ** (flint.ctx.prec // 3) > size:
        return value
    if flint.ctx.prec < _BITS[-1]:
        raise _Doubt
    return flint.fmpq(0)

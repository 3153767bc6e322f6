"""Starting points for continuation, of which at least one lies on every branch."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import isclose
from typing import Any, NamedTuple

import flint
import numpy as np

from ...errors import InputError
from ...model import Model
from ...model.field import Array, Index
from ..algebra.elimination import Chain, Elimination
from ..algebra.polynomials import NoAlgebra, Polynomial, coefficients
from ..steady.equilibria import listed
from ..steady.faces import faces
from ..steady.newton import damped_newton, scattered, steady
from ..steady.roots import QUICK, Roots, solve_chains, steady_states
from ..steady.totals import check_totals, on_totals
from ..tolerances import ROUNDING
from ..windows import Ruler, Window

#: The work allowed for one resultant, in products of terms.
_MAX_RESULTANT = 100_000
#: The work allowed for the elimination in the parameter. One that needs more has polynomials whose
#: resultants are out of reach.
_MAX_ELIMINATION = 150_000
#: The starts that are spread over the inside of a window, in each face. A model with many terms
#: gets fewer, to bound the work.
_STARTS, _FEWEST_STARTS, _TERMS_IN_ALL = 240, 48, 400_000
#: States less firm than this may lie on a line of them, and are no seeds.
_FIRM = 1e-11
#: Without algebra, where in the window to look: off round numbers, at which models degenerate.
_FRACTIONS = np.array([1e-4, 0.0371, 0.1913, 0.3571, 0.5171, 0.6791, 0.8419])
#: And in a wide window, how far apart on its ruler: about two decades.
_SPACING = 4
#: This close to a turning value, the elimination in the parameter is not relied on.
_NEAR_TURN = 1e-6


class Seeds(NamedTuple):
    """Equilibria with their parameter values, and a ruler fine enough for all that is known.

    They are `complete` if algebra shows that they suffice.
    """

    starts: list[tuple[Array, float]]
    complete: bool
    ruler: Ruler


def seeds(model: Model, parameter: str, window: Window, landmarks: Sequence[float] = ()) -> Seeds:
    """Return seeds for a window, in which something is known to happen at the `landmarks`.

    A branch that misses both ends of the window lies between two values at which a branch folds or
    a compartment empties. A rate of 0 counts as such a value.
    """
    try:
        elimination = in_parameter(model, parameter)
        turns = turning_values(elimination, window)
    except NoAlgebra:
        turns = None
    typical = model.parameters[parameter] or 1
    ruler = Ruler.across(window, [typical, *landmarks, *(turns or ())])

    def solve(value: float) -> Roots:
        there = model.unchecked(parameter, value)
        if turns is None:
            return steady_states(there, budget=QUICK)
        if not value or any(isclose(value, t, rel_tol=_NEAR_TURN) for t in turns):
            return steady_states(there)
        # A total that is not declared would show as a line of states, and so as a turning value.
        if value in window and (model.system.totals or model.system.sizes):
            check_totals(there)
        return solve_chains(there, elimination)

    instead = dict(zip(window, ruler.just_inside(), strict=True))
    found, complete, inner = [], turns is not None, _inner_values(ruler, turns)
    searched = turns is None and not _quick(model)
    # A closed branch may lie between the other values. The states that are listed must be on one.
    own = [v for v in [model.parameters[parameter]] if turns is None and window[0] < v < window[1]]
    for value in [*window[::-1], *([] if searched else inner), *own]:
        roots = None
        with suppress(InputError):
            roots = solve(value)
        if roots is None or (roots.on_continuum and value in window):
            value = instead.get(value, value)
            roots = steady_states(model.unchecked(parameter, value))
        # A line of endemic states sweeps out a surface, which is no branch.
        healthy = [
            state for state in roots.on_continuum if not state[model.system.is_infected].any()
        ]
        states = listed(model.unchecked(parameter, value), replace(roots, on_continuum=healthy))
        found += [(state, value) for state in states]
        complete = complete and roots.exact and not roots.on_continuum
    if searched:
        found += _search_inside(model, parameter, inner)
    # Beside a degenerate end it is hard to set out, so any other seed on the branch goes first.
    found.sort(key=lambda seed: seed[1] in instead.values())
    return Seeds(found, complete, ruler)


def in_parameter(model: Model, parameter: str) -> Elimination:
    """Return the steady states at all values of a parameter, or raise `NoAlgebra`."""
    return Elimination(model, free=[parameter], budget=_MAX_ELIMINATION)


def _quick(model: Model) -> bool:
    """Say whether algebra finds the states quickly, with room for values that have more digits."""
    with suppress(NoAlgebra):
        return bool(Elimination(model, budget=QUICK // 2))
    return False


def _search_inside(model: Model, parameter: str, inner: list[float]) -> list[tuple[Array, float]]:
    """Return steady states at some `inner` values, from one search whose starts are shared out.

    Only a branch that reaches neither an end of the window nor another branch depends on this. Any
    one of its states will do, so there is no need to find all those at each value.
    """
    system, index = model.system, model.system.parameters.index(parameter)
    count = max(_FEWEST_STARTS, min(_STARTS, _TERMS_IN_ALL // system.field.terms.adder.size))
    places = np.resize(inner, count)

    def values(rows: Index) -> list[Any]:
        return [*model.values[:index], places[rows], *model.values[index + 1 :]]

    found = []
    for support in faces(model.unchecked(parameter, inner[len(inner) // 2]), frozenset()):
        if not support.any():  # the origin is steady at the ends as well
            continue
        starts = scattered(support, count)
        for value in inner if system.totals else ():
            starts[places == value] = on_totals(
                model.unchecked(parameter, value), starts[places == value]
            )
        states, rows, firmness = damped_newton(system, support, starts, values)
        keep = steady(system, states, values(rows)) & (firmness > _FIRM)
        states, where = states[keep], places[rows[keep]]
        keys = np.column_stack([where, np.log(states[:, support]).round(6)]).tolist()
        unique = {tuple(key): k for k, key in enumerate(keys)}
        found += [(states[k], where.item(k)) for k in unique.values()]
    return found


def _inner_values(ruler: Ruler, turns: list[float] | None) -> list[float]:
    """A value between each two turning values or, if those are unknown, a spread of values."""
    low, high = ruler.window
    decades = []
    if ruler.wide:  # these also show how large each compartment gets
        ends = ruler.coordinate(low), ruler.coordinate(high)
        places = np.linspace(*ends, max(7, round((ends[1] - ends[0]) / _SPACING)))[1:-1]
        decades = [ruler.value(place) for place in places.tolist()]
    elif turns is None and 0 < 30 * low < high:
        decades = np.geomspace(low, high, 7)[1:-1].tolist()
    if turns is None:
        return [*(low + (high - low) * _FRACTIONS), *decades]
    middles = [(a + b) / 2 for a, b in pairwise(sorted({*turns, *({0.0} & {low, high})}))]
    return [value for value in (*middles, *decades) if low < value < high]


def _occupied(chain: Chain) -> list[tuple[int, Polynomial]]:
    """The steps for the variables that are not 0 all along a chain, with 0 put for the others."""
    steps, zeros = [], dict[int, int]()
    for variable, polynomial in chain.steps:
        polynomial = polynomial.subs(zeros) if zeros else polynomial
        parts = coefficients(polynomial, variable)
        if len(parts) > 1 and not any(parts[:-1]):
            zeros[variable] = 0
        else:
            steps.append((variable, polynomial))
    return steps


def turning_values(elimination: Elimination, window: Window) -> list[float] | None:
    """Return the values at which the number of equilibria can change, or None if algebra fails."""
    conditions, free = list(elimination.generic), elimination.unknowns
    for chain in elimination.chains:
        if len(chain.steps) < free or len(elimination.symbols) > 1:
            return None
        # Working back from the last step leaves conditions on the parameter alone.
        pending: list[Polynomial] = []
        for variable, polynomial in reversed(_occupied(chain)):
            parts = coefficients(polynomial, variable)
            if not parts or not parts[0]:
                return None
            pending += [parts[0], parts[-1]]
            if len(parts) > 2:
                pending.append(polynomial.derivative(variable))
            work = sum(len(p) * max(p.degrees()[variable], 0) for p in pending) * len(polynomial)
            if work * len(parts) > _MAX_RESULTANT:
                return None
            pending = [
                factor
                for p in pending
                for factor, _ in (
                    p.resultant(polynomial, variable) if p.degrees()[variable] > 0 else p
                ).factor()[1]
                if not elimination.one_sign(factor)
            ]
            pending = [p for i, p in enumerate(pending) if p not in pending[:i]]
        conditions += pending
    values = set()
    for condition in conditions:
        if any(condition.degrees()[:free]):
            return None
        parts = [sum(part.coeffs()) for part in coefficients(condition, free)]
        if len(parts) == 2:
            values.add(float(-parts[0] / parts[1]))
        else:
            roots = [root for root, _ in flint.fmpq_poly(parts).complex_roots()]
            values |= {float(root.real) for root in roots if root.imag == 0}
    margin = _NEAR_TURN * (window[1] - window[0])
    inside = sorted(v for v in values if window[0] - margin <= v <= window[1] + margin)
    return [v for i, v in enumerate(inside) if not i or v - inside[i - 1] > 10 * ROUNDING * abs(v)]

"""The disease-free state of a population without births, which has one for every size and mix.

R0 is then taken where infection has not yet been: everyone whom it has touched is put back among
the susceptible, and that population is left to settle.
"""

import numpy as np
import sympy

from ...errors import InputError
from ...model import Model
from ...model.expansion import above, expand
from ...model.expressions import symbol
from ...model.field import Array
from ...model.model import with_system
from ...model.printing import to_text
from ...model.system import System, connected, downstream, per_system
from ..algebra.elimination import emptied
from ..tolerances import ROUNDING
from .newton import steady
from .roots import steady_states
from .totals import ask_for_sizes, conserved, probes, totals

Group = tuple[str, ...]

#: Time steps, in units of the fastest process. The longest still leaves rounding ten digits.
_STEPS = np.minimum(0.1 * 1.5 ** np.arange(50), 1e6)


def never_infected(model: Model) -> list[Array]:
    """Return the disease-free states that a wholly susceptible population can settle in."""
    classes = _classes(model)
    start = _susceptible_start(model, classes)
    sizes = {group: sum(start[name] for name in group) for group in classes}
    empty = (*model.infected, *(n for group in classes if not sizes[group] for n in group))
    filled = tuple(group for group in classes if sizes[group])
    healthy = with_system(model, _without_infection(model.system, filled, empty), {})
    for name, group in zip(healthy.system.parameters[len(model.values) :], filled, strict=True):
        healthy = healthy.unchecked(name, sizes[group])
    roots = steady_states(healthy, frozenset(map(model.compartments.index, empty)))
    if roots.on_continuum and model.initial and (settled := _settled(model, start)):
        return settled
    if roots.on_continuum:
        raise InputError(
            "The disease-free states form a line or a surface, so R0 depends on which is meant. "
            "Add the births, deaths or exchanges that settle it, or make a compartment that never "
            "changes a parameter."
        )
    return roots.states


def _settled(model: Model, start: dict[str, float]) -> list[Array]:
    """Where a start ends, if conserved combinations decide that: a class less its tally, say.

    Implicit Euler steps keep every linear combination that the equations do. Growing, they turn
    into Newton's method.
    """
    field, healthy = model.system.field, ~model.system.is_infected
    state, unit = model.system.vector(start) * healthy, np.eye(healthy.sum())

    def slopes(at: Array) -> Array:
        return field.jacobian(at, model.values)[np.ix_(healthy, healthy)]

    elsewhere = np.hstack([slopes(probe * healthy) for probe in probes(len(state))])
    if not (np.isfinite(elsewhere).all() and 0 < (fastest := np.abs(slopes(state)).max()) < np.inf):
        return []
    for step in _STEPS / fastest:
        rates = field.rhs(state, model.values)[healthy]
        state[healthy] += np.linalg.solve(unit / step - slopes(state), rates)
    state[np.abs(state) < ROUNDING * state.max()] = 0
    if not (state.min() >= 0 and steady(model.system, state[None], model.values)[0]):
        return []
    # With more freedom than the combinations explain, the end would depend on the path.
    free = np.linalg.matrix_rank(slopes(state)) < np.linalg.matrix_rank(elsewhere)
    return [] if free else [state]


def _classes(model: Model) -> list[Group]:
    """The least groups of uninfected compartments whose sums are conserved without infection."""
    system = model.system
    states = probes(len(model.compartments)) * ~system.is_infected
    slopes, place = system.field.jacobian(states[0], model.values), model.compartments.index
    names = [name for name in model.compartments if name not in model.infected]
    active = [(a, b) for a, b in system.links if {a, b} <= {*names} and slopes[place(b), place(a)]]
    return [group for group in connected(names, active) if conserved(model, states, group)]


def _susceptible_start(model: Model, classes: list[Group]) -> dict[str, float]:
    """The starting state, with the infected and those who have been so made susceptible."""
    system = model.system
    start = dict(model.initial or dict.fromkeys(model.compartments, 0.0))
    fixed = {name for group in classes for name in group}
    declared = {**system.totals, **system.sizes}
    others = [g for g in system.populations if not any({*g} & {*known} for known in declared)]
    if not model.initial and (unknown := [group for group in others if fixed & {*group}]):
        raise InputError(
            f"Nobody is born into {' and '.join(' + '.join(group) for group in unknown)}, or no "
            f"more than die, so R0 depends on the population's size. "
            + ask_for_sizes(model, unknown)
        )
    for group in (g for g in system.populations if fixed & {*g}):
        first = _first_susceptible(system, group, start)
        onward = [(a, b) for a, b in system.links if b not in first]
        touched = downstream(set(group) & set(model.infected), onward)
        moved, present = (sum(start[name] for name in names) for names in (touched, first))
        for name in first:
            start[name] += moved * (start[name] / present if present else 1 / len(first))
        start |= dict.fromkeys(touched if first else (), 0.0)
    amounts = [*totals(model), *(system.starting_sizes(model.values) if system.sizes else ())]
    for group, total in zip(declared, amounts, strict=True):
        if fixed & {*group}:
            shares = {name: start[name] for name in group} if model.initial else {}
            shares = shares if any(shares.values()) else _only_choice(model, group, classes)
            start |= {name: total * share / sum(shares.values()) for name, share in shares.items()}
    return start


def _first_susceptible(system: System, group: Group, start: dict[str, float]) -> list[str]:
    """The compartments of a group in which people are before they are ever infected."""
    healthy = [name for name in group if name not in system.infected]
    catching = [n for n in healthy if any((n, i) in system.links for i in system.infected)]
    catching = catching or [name for name in healthy if name in _in_infections(system)] or healthy
    fed = downstream(system.infected, system.links)
    fresh = [name for name in catching if name not in fed]
    return fresh or sorted(catching, key=lambda name: -start[name])[:1]


def _in_infections(system: System) -> set[str]:
    rates = (system.written_out(rate) for rate in system.given_infections.values())
    return {s.name for rate in rates for term in expand(rate) for s in above(term)}


def _only_choice(model: Model, group: Group, classes: list[Group]) -> dict[str, float]:
    """Where a population with a size but no starting state begins, if there is only one place."""
    first = _first_susceptible(model.system, group, dict.fromkeys(group, 0.0))
    first = [
        name for name in first if not any((a, name) in model.system.links for a in first)
    ] or first
    if sum(not {*first}.isdisjoint(each) for each in classes) > 1:
        raise InputError(
            f"R0 depends on how the population is shared among {', '.join(first)}, which nothing "
            "settles. Give a starting state as 'initial'."
        )
    return dict.fromkeys(first[:1], 1.0)


@per_system
def _without_infection(system: System, classes: tuple[Group, ...], empty: Group) -> System:
    """The equations with some compartments empty, and a new parameter as each class's total."""
    zeros = {symbol(name): sympy.S.Zero for name in empty}
    rates = dict(zip(system.compartments, system.field.expressions, strict=True))
    longest = max((*system.compartments, *system.parameters), key=len)
    sizes = {" + ".join(group): f"{longest}_{k}" for k, group in enumerate(classes)}
    return Model(
        compartments=system.compartments,
        infected=system.infected,
        parameters={**system.defaults, **dict.fromkeys(sizes.values(), 1)},
        bounds=dict(system.bounds),
        equations={
            name: f"-{name}" if name in empty else to_text(emptied(system, rate, zeros))
            for name, rate in rates.items()
        },
        total=sizes or None,
    ).system

"""The model that the analysis works on: the one given, with what its author left implicit.

Every function of the analysis starts with `prepared`, so they all agree. It makes four changes:

- A compartment that never changes becomes a parameter.
- A compartment from which infection returns without contact, as by relapse, becomes infected.
- A closed population gets its total from `initial`. A total that only infection changes, as its
  deaths do, becomes the population's starting size.
- A compartment that only counts events is left out. It grows for as long as there is infection, so
  with it no endemic state would be steady.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np
import sympy

from ..errors import InputError
from ..model import Model
from ..model.definition import keys_of, read_system
from ..model.expansion import add, formula
from ..model.expressions import symbol
from ..model.model import with_system
from ..model.printing import to_text
from ..model.system import State, System, downstream, per_system
from .steady.totals import closed_populations, conserved, on_totals, probes

Group = tuple[str, ...]
Sizes = tuple[tuple[Group, sympy.Expr], ...]

#: A size is kept to so many digits, so that shares which add up to 1 give exactly 1.
_DIGITS = 14
#: A factor that takes a parameter off any special value, such as births that equal deaths.
_OFF = 0.937
#: How many results `recent` keeps for one system.
_REMEMBERED = 64

_Result = TypeVar("_Result")


def prepared(model: Model, varied: Iterable[str] = ()) -> Model:
    """Return the model to analyse. A population is closed only if it is at any `varied` values."""
    model = _with_carriers(_without_constants(model))
    generic = model
    for name in varied:
        generic = generic.unchecked(name, _OFF * model.parameters[name] or _OFF / 10)
    system = recent(_with_sizes, generic)
    return _without_counters(model if system is model.system else _on(model, system), generic)


def recent(function: Callable[[Model], _Result], model: Model) -> _Result:
    """Return `function(model)`, or its result for the same values and start a little earlier.

    The parts of an analysis call one another, and would each repeat the same checks.
    """
    known, key = _known(model.system), (function, model.values, *model.start.items())
    if key in known:
        return known[key]
    if len(known) >= _REMEMBERED:
        known.clear()
    known[key] = result = function(model)
    return result


@per_system
def _known(system: System) -> dict[Any, Any]:
    return {}


def without_dropped(given: Model, model: Model, state: State) -> State:
    """Return a state of a model as `given`, or as prepared, as one of the prepared `model`."""
    dropped = set(given.compartments) - set(model.compartments)
    if isinstance(state, Mapping):
        return {name: value for name, value in state.items() if name not in dropped}
    if dropped and np.shape(state) == (len(given.compartments),):
        return [x for name, x in zip(given.compartments, state, strict=True) if name not in dropped]
    return state


def _on(model: Model, system: System) -> Model:
    """The model's values and start, on a system that was made from its own."""
    start = {name: level for name, level in model.start.items() if name in system.compartments}
    return with_system(model, system, MappingProxyType(start))


def _redefined(system: System, **changes: Any) -> System:
    values = changes.pop("parameters", system.defaults)
    return read_system(keys_of(system, values) | changes)


def _only(system: System, kept: list[str], **changes: Any) -> System:
    """The system with only some of its compartments."""

    def within(sizes: Mapping[Group, sympy.Expr]) -> dict[Group, sympy.Expr]:
        return {
            tuple(n for n in g if n in kept): size for g, size in sizes.items() if {*g} & {*kept}
        }

    # Nothing depends on those that go, though a definition may still mention them.
    gone = set(system.compartments) - {*kept, *changes.get("parameters", ())}

    def text(formula: sympy.Expr) -> str:
        return to_text(formula.xreplace(dict.fromkeys(map(symbol, gone), sympy.S.One)))

    changes["definitions"] = {
        name: text(f) for name, f in system.definitions.items() if name not in system.derived
    }
    if system.given_flows is None:
        changes["equations"] = {name: text(system.equations[name]) for name in kept}
    else:
        flows = [
            {key: end for key, end in (("from", flow.source), ("to", flow.target)) if end in kept}
            | {"rate": text(flow.rate)}
            for flow in system.given_flows
        ]
        changes["flows"] = [flow for flow in flows if len(flow) > 1]
    smaller = _redefined(system, compartments=kept, total=None, **changes)
    return _sized(
        smaller, tuple(within(system.totals).items()), tuple(within(system.sizes).items())
    )


# Constant compartments


def _without_constants(model: Model) -> Model:
    if not (constants := _constants(model.system)):
        return model
    if not model.initial:
        raise InputError(
            f"{constants[0]} never changes, so it is a parameter. Move it from 'compartments' to "
            "'parameters' with its value and delete its equation, or give a starting state as "
            "'initial'."
        )
    return _on(model, _as_parameters(model.system, tuple(model.start.items())))


@per_system
def _constants(system: System) -> Group:
    """The uninfected compartments whose rate is 0, if they matter and no total gives them."""
    rates = dict(zip(system.compartments, system.field.expressions, strict=True))
    still = [
        name for name in system.compartments if rates[name] == 0 and name not in system.infected
    ]
    return tuple(n for n in still if n not in counters(system) and (n,) not in system.totals)


@per_system
def _as_parameters(system: System, initial: tuple[tuple[str, float | sympy.Expr], ...]) -> System:
    start = {name: x if isinstance(x, float) else to_text(x) for name, x in initial}
    constants = _constants(system)
    kept = [name for name in system.compartments if name not in constants]
    # A total that took in a constant says nothing of the others, so `initial` decides.
    totals = tuple((g, size) for g, size in system.totals.items() if not {*g} & {*constants})
    values = {**system.defaults, **{name: start[name] for name in constants}}
    return _only(_sized(system, totals, ()), kept, parameters=values)


# Compartments that carry infection


def _with_carriers(model: Model) -> Model:
    system = _infected_too(model.system)
    return model if system is model.system else _on(model, system)


@per_system
def _infected_too(system: System) -> System:
    names, infected = system.compartments, set(system.infected)
    values, probe = probes(len(system.parameters))[0].tolist(), probes(len(names))[0]

    def gaining(occupied: Iterable[str]) -> set[str]:
        """The empty compartments that fill when only these are occupied."""
        mask = np.isin(names, list(occupied))
        rates = system.field.rhs(np.where(mask, probe, 0), values)
        return {name for name, gains in zip(names, (rates > 0) & ~mask, strict=True) if gains}

    healthy = set(names) - infected
    if not gaining(healthy) & infected:
        return system
    # Those that infection alone fills are the ones that stay empty without it.
    fed = downstream(infected, system.links) - infected
    carriers = set[str]()
    while more := {n for n in fed - carriers if _feeds(system, n, infected | carriers)}:
        carriers |= more
    # With infection from outside, everybody can become infected without contact.
    for group in system.populations:
        if set(group) <= infected | carriers:
            carriers -= set(group)
    if not carriers or gaining(healthy - carriers) & (infected | carriers):
        return system
    return _redefined(system, infected=[name for name in names if name in infected | carriers])


def _feeds(system: System, source: str, targets: set[str]) -> bool:
    """Say whether individuals move from `source` to any of `targets` while those are all empty."""
    values = probes(len(system.parameters))[0].tolist()
    state = probes(len(system.compartments))[0] * ~np.isin(system.compartments, list(targets))
    rate = formula(add(*(system.transfers.get((source, target), {}) for target in targets)))
    return rate != 0 and bool(system.compile(rate)(state, values) != 0)


# Totals


def _with_sizes(model: Model) -> System:
    system, start = model.system, model.start
    if not (system.totals or system.sizes or start):
        return system
    states = probes(len(model.compartments))
    healthy = states * ~system.is_infected
    totals, sizes = dict(system.totals), dict(system.sizes)
    for group in system.totals:
        if conserved(model, on_totals(model, states), group):
            continue
        # A plain number for `total` takes in every compartment, but a mere tally is nobody.
        tallies = {name for name in counters(system) if (name,) in system.populations}
        people, size = tuple(name for name in group if name not in tallies), totals.pop(group)
        shrinks = not conserved(model, states, people) and conserved(model, healthy, people)
        (sizes if shrinks else totals)[people or group] = size
    for group in system.sizes:
        if conserved(model, states, group):
            totals[group] = sizes.pop(group)
    for group in closed_populations(model) if start else ():
        if group not in totals:
            totals |= _from_start(model, group)
    declared = {name for group in (*totals, *sizes) for name in group}
    for group in system.populations if start else ():
        if len(group) > 1 and declared.isdisjoint(group) and conserved(model, healthy, group):
            sizes |= _from_start(model, group)
    if totals == system.totals and sizes == system.sizes:
        return system
    return _sized(system, tuple(totals.items()), tuple(sizes.items()))


def _from_start(model: Model, group: Group) -> dict[Group, sympy.Expr]:
    """The size that `initial` gives a group, unless that is 0."""
    levels = [model.start[name] for name in group]
    numbers = sum(level for level in levels if isinstance(level, float))
    formulas = (model.system.written_out(level) for level in levels if not isinstance(level, float))
    size = sympy.Add(sympy.Rational(f"{numbers:.{_DIGITS}g}"), *formulas)
    return {group: size} if size != 0 else {}


@per_system
def _sized(system: System, totals: Sizes, sizes: Sizes) -> System:
    entry = {" + ".join(group): to_text(size) for group, size in (*totals, *sizes)}
    return replace(
        system,
        totals=MappingProxyType(dict(totals)),
        sizes=MappingProxyType(dict(sizes)),
        keys=MappingProxyType({**system.keys, "total": entry or None}),
    )


# Counters


def _without_counters(model: Model, generic: Model) -> Model:
    system = model.system
    if not (counting := counters(system)):
        return model
    # One that closes a population stays, and so the population's total is asked for if need be.
    closed = [*system.totals, *closed_populations(generic)]
    dropped = tuple(name for name in counting if not any(name in group for group in closed))
    return _on(model, _less(system, dropped)) if dropped else model


@per_system
def counters(system: System) -> Group:
    """The uninfected compartments on which nothing depends."""
    infections = map(system.written_out, system.given_infections.values())
    used = set().union(*(f.free_symbols for f in (*system.field.expressions, *infections)))
    return tuple(
        n for n in system.compartments if symbol(n) not in used and n not in system.infected
    )


@per_system
def _less(system: System, dropped: Group) -> System:
    return _only(system, [name for name in system.compartments if name not in dropped])

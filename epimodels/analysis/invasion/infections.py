"""What R0 counts as a new infection, and the gains of the infected that it leaves out.

A new infection is a flow from an uninfected to an infected compartment that stops when nobody is
infected. The author can say otherwise under `new_infections`.
"""

from collections.abc import Mapping

import numpy as np
import sympy

from ...errors import InputError
from ...model import Model
from ...model.expansion import Sum, above, add, by_shape, divides, expand, formula, order, scaled
from ...model.expressions import symbol
from ...model.field import Field, terms
from ...model.printing import to_text
from ...model.system import System, per_system
from ..steady.totals import probes
from ..tolerances import ROUNDING, STEADY

Rates = Mapping[str, sympy.Expr]


@per_system
def new_infections(system: System) -> Field:
    """Return the rates of new infection, one for each infected compartment."""
    rates = [system.written_out(counted(system).get(n, sympy.S.Zero)) for n in system.infected]
    return Field(rates, system.field.states, system.field.parameters)


@per_system
def transitions(system: System) -> Field:
    """Return what the infected lose, less their other gains, with the new infections cancelled."""
    rates = np.array(system.field.expressions)[system.is_infected]
    pairs = zip(new_infections(system).expressions, rates, strict=True)
    rest = [formula(add(expand(new), scaled(expand(rate), -1))) for new, rate in pairs]
    return Field(rest, system.field.states, system.field.parameters)


@per_system
def counted(system: System) -> Rates:
    """Return the new infections of each compartment that has any, with the definitions' names."""
    if system.given_infections:
        return system.given_infections
    rates = _by_contact(system)
    if not rates:
        raise InputError(
            "No flow leads from an uninfected to an infected compartment. Either the susceptible "
            "have no equation of their own, or they do not lose what the infected gain. "
            + ask_for_infections(system)
        )
    transmission = {s for rate in rates.values() for s in system.written_out(rate).free_symbols}
    for name in system.infected if system.given_flows is None else ():
        implicit = formula(_implicit(system, name, own=True))
        if implicit.free_symbols & transmission - set(system.field.states):
            raise InputError(
                f"{name} seems to gain infections from a compartment that has no equation, such as "
                f"one written as the total less the others. {ask_for_infections(system)}"
            )
    return rates


def ask_for_infections(system: System) -> str:
    """The remedy, with the model's own likely gains as candidates."""
    found = _by_contact(system)
    candidates = {name: _candidate(system, name, found) for name in system.infected}
    example = as_entry({name: rate for name, rate in candidates.items() if rate != 0})
    return f"Say what counts as a new infection, perhaps '{example}'."


def as_entry(rates: Rates) -> str:
    """Return rates as the line of a model file that would count them."""
    pairs = ", ".join(f"{name}: {to_text(rate)}" for name, rate in rates.items())
    return f"new_infections: {{{pairs or 'I: beta*S*I'}}}"


@per_system
def _by_contact(system: System) -> Rates:
    """The flows into each infected compartment that need contact with the infected."""
    flows = [(f.source, f.target, f.rate) for f in system.given_flows or ()]
    # An infection may also have been written as an outflow and an inflow, which only match up in
    # the equations.
    if not flows or any(_unmatched(system, a, b, rate) for a, b, rate in flows):
        entering = ((a, b, r) for (a, b), r in system.transfers.items() if b in system.infected)
        flows = [(a, b, system.spelt(r)) for a, b, r in entering if a and a not in system.infected]
    rates = dict.fromkeys(system.infected, sympy.S.Zero)
    for source, target, rate in flows:
        if target in rates and source is not None and source not in rates:
            rates[target] += _through_contact(system, rate)
    return {name: rate for name, rate in rates.items() if rate != 0}


def _unmatched(system: System, source: str | None, target: str | None, rate: sympy.Expr) -> bool:
    """Say whether a flow enters an infected compartment from outside, at an uninfected's rate."""
    if source is not None or target not in system.infected:
        return False
    healthy = (symbol(name) for name in system.compartments if name not in system.infected)
    return bool(system.written_out(rate).has(*healthy))


def _through_contact(system: System, rate: sympy.Expr) -> sympy.Expr:
    """The part of a rate that vanishes when nobody is infected."""
    parts = terms(system.written_out(rate), system.field.states)
    healthy = probes(len(system.compartments))[0] * ~system.is_infected
    remains = system.compile(parts)(healthy, probes(len(system.parameters))[0].tolist())
    if not abs(remains.sum()) > ROUNDING * np.abs(remains).sum():
        return rate
    return sympy.Add(*(part for part, size in zip(parts, remains, strict=True) if size == 0))


def _outside(system: System, name: str) -> Sum:
    """What a compartment gains from outside, less what it loses there."""
    gains, losses = (system.transfers.get(ends, {}) for ends in ((None, name), (name, None)))
    return add(gains, scaled(losses, -1))


def _implicit(system: System, name: str, own: bool = False) -> Sum:
    """The terms of a gain like beta*I*(N - I - R), whose susceptibles have no equation.

    The sign of one is a loss -beta*I*I beside a gain with the same parameters. With `own`, only
    gains in proportion to the compartment itself count.
    """
    states, infected = set(system.field.states), set(map(symbol, system.infected))
    shapes = by_shape(_outside(system, name), states)
    found: Sum = {}
    for crowded, coefficient in shapes.items():
        if symbol(name) not in above(crowded) or not above(crowded) <= infected:
            continue
        for marks in (above(part) for part, c in coefficient.items() if c < 0 and above(part)):
            alike = {
                shape: {part: c for part, c in parts.items() if marks <= above(part)}
                for shape, parts in shapes.items()
            }
            for shape, parts in alike.items():
                gain = any(c > 0 for c in parts.values()) and above(shape) & infected
                simpler = divides(shape, crowded) and order(shape)[0] + 1 == order(crowded)[0]
                if gain and simpler and (not own or symbol(name) in above(shape)):
                    for other in (other for other in alike if divides(shape, other)):
                        found |= scaled(alike[other], 1, other)
    return found


def _candidate(system: System, name: str, found: Rates) -> sympy.Expr:
    if implicit := _implicit(system, name):
        return found.get(name, 0) + system.spelt(implicit)
    gains = [t for t in sympy.Add.make_args(system.equations[name]) if t.as_coeff_Mul()[0] > 0]
    shapes = [system.written_out(t).as_independent(*system.field.states)[1] for t in gains]
    nonlinear = [term for term, shape in zip(gains, shapes, strict=True) if shape.args]
    return found.get(name, sympy.Add(*nonlinear))


@per_system
def left_out(system: System) -> dict[str, Rates]:
    """Return gains that R0 does not count though some authors would, by what they look like.

    The keys are ``"births"`` and ``"infection"``. Counting them changes R0, but not whether it is
    above 1.
    """
    if system.given_infections:
        return {}
    kinds: dict[str, dict[str, sympy.Expr]] = {"births": {}, "infection": {}}
    for name in system.infected:
        births = _births(system, name)
        births |= _implicit(system, name, own=True) if births else {}  # as crowding limits them
        implicit = {} if births else _implicit(system, name)
        for kind, gain in (
            ("births", births),
            ("infection", implicit or _undepleted(system, name)),
        ):
            if gain:
                kinds[kind][name] = system.spelt(gain)
    return {kind: rates for kind, rates in kinds.items() if rates}


def _undepleted(system: System, name: str) -> Sum:
    """The inflow that needs both infected and uninfected, though no uninfected is lost."""
    infected = set(map(symbol, system.infected))
    healthy = set(system.field.states) - infected
    inflow = system.transfers.get((None, name), {})
    return {t: c for t, c in inflow.items() if above(t) & infected and above(t) & healthy}


def _births(system: System, name: str) -> Sum:
    """What an infected compartment gains through the reproduction of the infected.

    That is its own growth, or a gain that is taken out of an uninfected compartment's births. The
    parents may count by their number, or by their share of a population, as in I/N.
    """
    shapes, found = _shapes(system), {}
    healthy = [other for other in system.compartments if other not in system.infected]
    parents = [frozenset([(symbol(parent), 1)]) for parent in system.infected]
    for shape, parts in shapes[name].items():
        if frozenset(factor for factor in shape if factor[1] > 0) not in parents:
            continue
        for part in (part for part, c in parts.items() if c > 0):
            diverted = any(
                shapes[other].get(shape, {}).get(part) == -parts[part]
                and above(part) & _birth_rates(system, other)
                for other in healthy
            )
            # The p*gamma of -(1 - p)*gamma only lessens a loss, and so does a part of a flow.
            lessens = any(c < 0 and loss and divides(loss, part) for loss, c in parts.items())
            itself = shape in expand(symbol(name))
            own = itself and not lessens and part | shape in _outside(system, name)
            if diverted or own:
                found[part | shape] = parts[part]
    return found


@per_system
def _shapes(system: System) -> dict[str, dict[frozenset, Sum]]:
    pairs = zip(system.compartments, system.field.expressions, strict=True)
    return {name: by_shape(expand(f), set(system.field.states)) for name, f in pairs}


def _birth_rates(system: System, name: str) -> set[sympy.Symbol]:
    """The parameters of what an uninfected compartment gains while there is no infection."""
    infected = set(map(symbol, system.infected))
    gains = (parts for shape, parts in _shapes(system)[name].items() if not above(shape) & infected)
    return {s for parts in gains for part, c in parts.items() if c > 0 for s in above(part)}


def overstated_infections(model: Model) -> list[str]:
    """Return the compartments whose given new infections exceed all that their equation gains."""
    system, (separate, adder) = model.system, model.system.field.terms
    if not system.given_infections:
        return []
    states = probes(len(model.compartments)).T
    gains = np.maximum(separate.rhs.many(states, model.values), 0) @ adder[system.is_infected].T
    excess = new_infections(system).rhs.many(states, model.values) > gains * (1 + STEADY)
    return [name for k, name in enumerate(model.infected) if excess[:, k].any()]

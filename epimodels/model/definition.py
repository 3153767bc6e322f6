"""The keys of a model definition, checked one by one and turned into a `System`."""

import copy
import math
import re
from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from types import MappingProxyType
from typing import Any

import sympy

from ..errors import InputError
from .entries import MAX_ENTRIES, at, keyed, mapping, read_values
from .expressions import MAX_LENGTH, mentioned, number, parse, symbol
from .flows import Flow
from .names import NAME, check_name, resolve, spell, tidy
from .printing import to_text
from .system import System

KEYS = (  # noqa: SIM905
    "name compartments infected parameters definitions flows equations new_infections total "
    "bounds initial format"
).split()
#: The keys that say what the equations are, as against the numbers that go into them.
_STRUCTURE = [key for key in KEYS if key not in ("name", "parameters", "bounds", "initial")]
MAX_COMPARTMENTS = 100

_DERIVATIVE = re.compile(rf"d\s*({NAME})(?:\(t\))?\s*/\s*dt|({NAME})\s*['’′`´]?(?:\(t\))?")


def read_system(keys: Mapping[str, Any]) -> System:
    """Check everything in a definition that does not depend on the parameters' values."""
    with at("format"):
        if keys["format"] is not None and str(keys["format"]).strip() not in {"1", "1.0"}:
            raise InputError("This version reads format 1. Upgrade the package, or write 1.")
    compartments = _names(keys["compartments"], "compartments")
    with at("compartments"):
        if len(compartments) > MAX_COMPARTMENTS:
            raise InputError(f"There are more than {MAX_COMPARTMENTS}. Merge some of them.")
    with at("infected"):
        infected = [
            resolve(name, compartments, "compartment")
            for name in _names(keys["infected"], "infected")
        ]
    taken = {spell(name): "a compartment" for name in compartments}
    entries = _declare(keys["parameters"], "parameters", "a parameter", taken)
    derived = {name: text for name, text in entries.items() if _is_formula(text)}
    parameters = {name: value for name, value in entries.items() if name not in derived}
    formulas = derived | _declare(keys["definitions"], "definitions", "a definition", taken)
    places = {name: ("parameters" if name in derived else "definitions", name) for name in formulas}
    plain = {name: symbol(name) for name in [*compartments, *parameters, *formulas]}
    meanings = dict(plain)
    order = _in_order(formulas, places)
    for name in order:
        with at(*places[name]):
            meanings[name] = parse(formulas[name], meanings)
            varying = [c for c in compartments if name in derived and meanings[name].has(plain[c])]
            if varying:
                raise InputError(
                    f"It depends on the compartment {varying[0]}, so it is no parameter. Move it "
                    "to 'definitions'."
                )
    definitions = {name: parse(text, plain) for name, text in formulas.items()}
    bounds = _bounds(keys["bounds"], entries)

    def read(text: object) -> sympy.Expr:
        parse(text, meanings)  # the limits on size apply with the definitions written out
        return parse(text, plain)

    if bool(keys["flows"]) == bool(keys["equations"]):
        raise InputError("Give either 'flows' or 'equations': one of them, and not both.")
    flows = _flows(keys["flows"], compartments, read) if keys["flows"] else None
    equations = _formulas(keys["equations"], "equations", compartments, read)
    used = {end for flow in flows for end in (flow.source, flow.target)} if flows else equations
    for name in compartments:
        with at("flows" if flows else "equations"):
            if name not in used:
                missing = "flow" if flows else "equation"
                raise InputError(
                    f"The {missing} for '{name}' is missing. Add it, or drop '{name}'."
                )
    return System(
        compartments=tuple(compartments),
        infected=tuple(name for name in compartments if name in infected),
        parameters=tuple(parameters),
        definitions=MappingProxyType(definitions),
        derived=MappingProxyType({name: definitions[name] for name in derived}),
        meanings=MappingProxyType({plain[name]: meanings[name] for name in order}),
        given_flows=flows,
        given_equations=MappingProxyType(equations),
        given_infections=MappingProxyType(
            _formulas(keys["new_infections"], "new_infections", infected, read)
        ),
        totals=MappingProxyType(_totals(keys["total"], compartments, meanings)),
        bounds=MappingProxyType({name: bounds[name] for name in parameters}),
        derived_bounds=MappingProxyType({name: bounds[name] for name in derived}),
        defaults=MappingProxyType(read_values(parameters, parameters, "parameter", "parameters")),
        keys=MappingProxyType({key: copy.deepcopy(keys[key]) for key in _STRUCTURE}),
    )


def keys_of(system: System, values: Mapping[str, float]) -> dict[str, Any]:
    """Return the keys that define a system with these values. A derived parameter may have one."""
    formulas = {name: to_text(f) for name, f in system.derived.items() if name not in values}
    bounds = {**system.bounds, **system.derived_bounds}
    return {**system.keys, "parameters": {**values, **formulas}, "bounds": bounds}


def read_formula(system: System, text: str) -> sympy.Expr:
    """Parse a formula in the compartments, parameters and definitions, which keep their names."""
    names = (*system.compartments, *system.parameters, *system.definitions)
    return parse(text, {name: symbol(name) for name in names})


def _is_formula(value: object) -> bool:
    """Say whether a parameter is given in terms of others."""
    if not isinstance(value, str):
        return False
    try:
        number(value)
    except InputError:
        return bool(mentioned(value[:MAX_LENGTH]))
    return False


def _bounds(entries: object, parameters: Collection[str]) -> dict[str, tuple[float, float]]:
    """Return the allowed range of every parameter."""
    bounds = dict.fromkeys(parameters, (0.0, math.inf))
    for written, pair in mapping(entries, "bounds").items():
        with at("bounds", str(written)):
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                raise InputError("Write [low, high], as in [0, 1] or [-inf, inf].")
            low, high = _bound(pair[0], -math.inf), _bound(pair[1], math.inf)
            if low > high:
                raise InputError(f"{low:g} is above {high:g}. Write the lower bound first.")
            bounds[resolve(written, parameters, "parameter")] = (low, high)
    return bounds


def _bound(value: object, unbounded: float) -> float:
    word = str(value).strip().lower().replace("−", "-").replace(".", "").replace("∞", "inf")
    if word in {"none", "null", "~", ""}:
        return unbounded
    return float(word) if word.lstrip("+-") in {"inf", "infinity"} else number(value)


def _names(entries: object, key: str) -> list[str]:
    with at(key):
        if isinstance(entries, str):
            entries = entries.replace(",", " ").split()
        if not isinstance(entries, Sequence) or not entries:
            raise InputError(f"The list is missing. Add one, as in '{key}: [E, I]'.")
        names: dict[str, str] = {}
        for name in map(check_name, entries):
            if spell(name) in names:
                raise InputError(f"'{name}' is a duplicate. List it once.")
            names[spell(name)] = name
    return list(names.values())


def _declare(entries: object, key: str, role: str, taken: dict[str, str]) -> dict[str, Any]:
    declared = {}
    for written, value in mapping(entries, key).items():
        with at(key, str(written)):
            name = check_name(written)
            if spell(name) in taken:
                raise InputError(f"'{name}' is already {taken[spell(name)]}. Rename the duplicate.")
        taken[spell(name)] = role
        declared[name] = value
    return declared


def _in_order(formulas: Mapping[str, Any], places: Mapping[str, tuple[str, str]]) -> list[str]:
    """Order definitions so that each comes after those it uses."""
    spelt = {spell(name): name for name in formulas}
    uses = {}
    for name, text in formulas.items():
        with at(*places[name]):
            found = mentioned(text) if isinstance(text, str) else set()
        uses[name] = sorted(spelt[other] for other in found if other in spelt)
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        with at(*places[circle[0]]):
            raise InputError(
                f"The definition is circular: {' uses '.join(circle)}. "
                "Give one of them a number, or a formula that does not use the others."
            ) from None


def _flows(entries: object, compartments: Sequence[str], read: Any) -> tuple[Flow, ...]:
    with at("flows"):
        if not isinstance(entries, list | tuple) or len(entries) > MAX_ENTRIES:
            raise InputError(
                f"Expected a list of at most {MAX_ENTRIES} flows, each written like "
                "'- {from: S, to: I, rate: beta*S*I}'."
            )
    flows = []
    for i, entry in enumerate(entries):
        flow = keyed(entry, ("from", "to", "rate"), "flows", i)
        ends = []
        for key in ("from", "to"):
            with at("flows", i, key):
                end = flow.get(key)
                empty = not end or (end in ("null", "~") and end not in compartments)
                ends.append(None if empty else resolve(end, compartments, "compartment"))
        with at("flows", i):
            if ends[0] == ends[1]:
                raise InputError("The flow leads nowhere. Give 'from', 'to' or two different ends.")
        with at("flows", i, "rate"):
            flows.append(Flow(ends[0], ends[1], read(flow.get("rate"))))
    return tuple(flows)


def _formulas(entries: object, key: str, names: Sequence[str], read: Any) -> dict[str, sympy.Expr]:
    """Read one formula per compartment, under keys such as S, S' or dS/dt."""
    formulas = {}
    for written, text in mapping(entries, key).items():
        with at(key, str(written)):
            match = _DERIVATIVE.fullmatch(tidy(str(written).replace("´", "'")))
            what = "compartment" if key == "equations" else "infected compartment"
            name = resolve(match[1] or match[2] if match else written, names, what)
            if name in formulas:
                raise InputError(f"'{name}' is a duplicate. Keep one of them.")
            formulas[name] = read(text)
    return {name: formulas[name] for name in names if name in formulas}


def _totals(
    entry: object, compartments: Sequence[str], meanings: Mapping[str, sympy.Expr]
) -> dict[tuple[str, ...], sympy.Expr]:
    """Read `total: 1000`, or `total: {S + I: 1000, X + Y: 5000}` for several populations."""
    if entry is None:
        return {}
    groups = entry if isinstance(entry, Mapping) else {"+".join(compartments): entry}
    totals: dict[tuple[str, ...], sympy.Expr] = {}
    with at("total"):
        for written, text in groups.items():
            group = [resolve(name, compartments, "compartment") for name in str(written).split("+")]
            members = [*group, *(name for other in totals for name in other)]
            if len(set(members)) < len(members):
                raise InputError("A compartment is counted twice. Put each in one sum at most.")
            size = totals[tuple(group)] = parse(text, meanings)
            if size.has(*map(symbol, compartments)):
                raise InputError("It depends on a compartment. Give a number or a parameter.")
    return totals

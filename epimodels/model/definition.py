"""The keys of a model definition, checked one by one and turned into a `System`."""

import copy
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from types import MappingProxyType
from typing import Any

import sympy

from ..errors import InputError
from .entries import MAX_ENTRIES, at, keyed, mapping
from .expressions import MAX_LENGTH, mentioned, number, parse, symbol
from .flows import Flow
from .latex import lost_backslash
from .lines import Line, left_side, read_lines
from .names import check_name, latex_name, listed, resolve, spell
from .printing import to_text
from .reading import Reading
from .system import System
from .tokens import flattened
from .tokens import plain as plain_signs

KEYS = (  # noqa: SIM905
    "name compartments infected parameters definitions flows equations new_infections total "
    "bounds initial format"
).split()
#: The keys that say what the equations are, as against the numbers that go into them.
_STRUCTURE = [key for key in KEYS if key not in ("name", "parameters", "bounds", "initial")]
#: The keys whose entries may be lines with an equals sign.
EQUATIONS = ("parameters", "definitions", "equations", "new_infections")
MAX_COMPARTMENTS = 100

_UNITS = re.compile(r"per|(?:day|week|wk|month|year|yr|hour|hr|person|individual)s?|people")
#: A number and a letter, which may be a parameter or a unit: 5 d, 0.2 y^-1 or 10k.
_MEASURED = re.compile(r"([\d. /]*\d) ?([dhywkKM])(\^.*)?")


def read_system(keys: Mapping[str, Any], typed: bool = False) -> System:
    """Check everything in a definition that does not depend on the parameters' values.

    If it is known to be `typed`, and not plain arithmetic, whatever has two meanings is refused.
    """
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
    lines = {key: read_lines(keys[key], key) for key in EQUATIONS}
    rates: list[Line] = []
    for line in lines["equations"]:
        (lines["definitions"] if _defines(line, compartments) else rates).append(line)
    taken = {spell(name): "a compartment" for name in compartments}
    entries = _declare(lines["parameters"], "a parameter", taken)
    formulas = _declare(lines["definitions"], "a definition", taken)
    plain = {name: symbol(name) for name in [*compartments, *entries, *formulas]}
    typed |= any(line.stated for line in (*rates, *formulas.values()))
    reading = Reading(plain, {*compartments, *formulas}, interpreted=typed)
    parameters = {}
    for name, line in entries.items():
        with line.at():
            if (value := _value(line.right, plain)) is not None:
                parameters[name] = value
    derived = {name: line for name, line in entries.items() if name not in parameters}
    definitions, meanings = _definitions(derived | formulas, plain, reading)
    for name, line in derived.items():
        with line.at():
            if varying := [c for c in compartments if meanings[name].has(plain[c])]:
                raise InputError(
                    f"It depends on the compartment {varying[0]}, so it is no parameter. Move it "
                    "to 'definitions'."
                )
    bounds = _bounds(keys["bounds"], entries)

    def read(text: object) -> sympy.Expr:
        if definitions:  # the limits on size apply with the definitions written out
            parse(text, meanings, reading)
        return parse(text, plain, reading)

    if bool(keys["flows"]) == bool(keys["equations"]):
        raise InputError("Give either 'flows' or 'equations': one of them, and not both.")
    flows = _flows(keys["flows"], compartments, read) if keys["flows"] else None
    equations = _formulas(rates, compartments, "compartment", read)
    infections = _formulas(lines["new_infections"], infected, "infected compartment", read)
    totals = _totals(keys["total"], compartments, meanings)
    used = {end for flow in flows for end in (flow.source, flow.target)} if flows else equations
    for name in compartments:
        with at("flows" if flows else "equations"):
            if name not in used:
                if not flows and f"d{name}" in formulas:
                    raise InputError(f"'d{name} =' defines a new name. Write d{name}/dt = instead.")
                missing = "flow" if flows else "equation"
                raise InputError(
                    f"The {missing} for '{name}' is missing. Add it, or drop '{name}'."
                )
    if reading.interpreted and reading.doubted and not typed:
        return read_system(keys, typed=True)
    doubts = _doubts([*entries.values(), *_other_values(keys)], refuse=reading.interpreted)
    return System(
        compartments=tuple(compartments),
        infected=tuple(name for name in compartments if name in infected),
        parameters=tuple(parameters),
        definitions=MappingProxyType(definitions),
        derived=MappingProxyType({name: definitions[name] for name in derived}),
        meanings=MappingProxyType({plain[n]: f for n, f in meanings.items() if n in definitions}),
        given_flows=flows,
        given_equations=MappingProxyType(equations),
        given_infections=MappingProxyType(infections),
        totals=MappingProxyType(totals),
        bounds=MappingProxyType({name: bounds[name] for name in parameters}),
        derived_bounds=MappingProxyType({name: bounds[name] for name in derived}),
        defaults=MappingProxyType(parameters),
        interpreted=reading.interpreted or reading.doubted,
        doubts=doubts,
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
    varying = {*system.compartments, *system.definitions} - {*system.derived}
    return parse(text, {name: symbol(name) for name in names}, Reading(names, varying))


def read_start(system: System, entries: object) -> dict[str, float | sympy.Expr]:
    """Read `initial`, whose entries are numbers or formulas in the parameters."""
    start: dict[str, float | sympy.Expr] = {}
    for written, text in mapping(entries, "initial").items():
        with at("initial", str(written)):
            name = resolve(str(written).removesuffix("(0)"), system.compartments, "compartment")
            if name in start:
                raise InputError(f"'{name}' is a duplicate. Keep one of them.")
            if (value := _value(text, (*system.parameters, *system.definitions))) is not None:
                start[name] = value
            else:
                start[name] = formula = read_formula(system, text)
                if system.written_out(formula).has(*map(symbol, system.compartments)):
                    raise InputError(
                        "It depends on a compartment. Give a number or a formula in parameters."
                    )
    return start


def _defines(line: Line, compartments: Collection[str]) -> bool:
    """Say whether a line among the equations is a definition, such as N = S + I + R."""
    if not line.stated:
        return False
    name, derivative = left_side(line.left)
    with line.at():
        if not derivative and spell(latex_name(name)) in map(spell, compartments):
            raise InputError(
                f"{name} is a compartment. Write d{name}/dt on the left, or, if this is its "
                "value and not its rate of change, remove it from 'compartments'."
            )
        if not derivative and re.match(r"[^(]*(?:[-+/']|\\[dt]?frac|\\d?dot)|\d+$", name):
            raise InputError(
                "The left side must be one name, or just a first derivative by t, as in dS/dt. "
                "Rewrite the equation so, or remove it if it follows from the others."
            )
    return not derivative


def _value(text: object, names: Collection[str]) -> float | None:
    """Return a number, or None for what may be a formula in `names`. Units are refused."""
    try:
        return number(text, strict=False)
    except InputError:
        if not isinstance(text, str) or len(text) > MAX_LENGTH:
            raise
    if any(_UNITS.fullmatch(word.lower()) and word not in names for word in mentioned(text)):
        raise InputError(
            f"'{text[:70]}' has a unit. Leave units out, and use one unit of time throughout."
        )
    if measured := _MEASURED.fullmatch(plain_signs(text)):
        size, letter, power = measured.groups("")
        raise InputError(
            f"'{letter}' in '{text[:70]}' may be a unit. Leave units out, or for a product write "
            f"{size}*{letter}{power}."
        )
    return None


def _other_values(keys: Mapping[str, Any]) -> Iterator[Line]:
    """Yield what is given under `initial` and `total`."""
    for key in ("initial", "total"):
        given = keys.get(key)
        entries = given if isinstance(given, Mapping) else {"its value": given}
        yield from (Line(name, text, (key, str(name))) for name, text in entries.items())


def _doubts(values: Sequence[Line], refuse: bool) -> tuple[str, ...]:
    """Refuse values such as 2×10−3, or warn of them where plain arithmetic must still be read."""
    doubts = []
    for line in values:
        if isinstance(line.right, str) and (doubt := flattened(line.right)):
            if refuse:
                with line.at():
                    raise InputError(f"{doubt}.")
            doubts.append(f"'{line.right[:70]}' was read as plain arithmetic, but {doubt}.")
    return tuple(doubts)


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
    return float(word) if word.lstrip("+-") in {"inf", "infinity"} else number(value, strict=False)


def _names(entries: object, key: str) -> list[str]:
    with at(key):
        entries = listed(entries)
        if not isinstance(entries, Sequence) or not entries:
            raise InputError(f"The list is missing. Add one, as in '{key}: [E, I]'.")
        names: dict[str, str] = {}
        for name in map(check_name, entries):
            if spell(name) in names:
                raise InputError(f"'{name}' is a duplicate. List it once.")
            names[spell(name)] = name
    return list(names.values())


def _declare(lines: Sequence[Line], role: str, taken: dict[str, str]) -> dict[str, Line]:
    declared = {}
    for line in lines:
        with line.at():
            written = line.left
            if lost := lost_backslash(str(written)):
                raise lost
            if isinstance(written, str) and (call := re.fullmatch(r"([^()=]+)\((.*)\)", written)):
                written = _without_argument(call[1].strip(), call[2].strip(), role)
            name = check_name(written)
            if spell(name) in taken:
                raise InputError(f"'{name}' is already {taken[spell(name)]}. Rename the duplicate.")
        taken[spell(name)] = role
        declared[name] = line
    return declared


def _without_argument(name: str, argument: str, role: str) -> str:
    """Return N for the definition N(t), and refuse any other name with an argument."""
    if argument == "0":
        raise InputError(f"This is a starting value. Give it as 'initial: {{{name}: ...}}'.")
    if re.match(r"t\s*[-+]", argument):
        raise InputError(f"This is a step in time. Write a differential equation, d{name}/dt = ...")
    if argument != "t":
        raise InputError(
            f"Functions cannot be defined. Write just {name}, here and where it is used."
        )
    if role == "a parameter":
        raise InputError(
            f"A parameter cannot depend on time. If it is constant, write just {name}."
        )
    return name


def _definitions(
    lines: Mapping[str, Line], plain: Mapping[str, sympy.Expr], reading: Reading
) -> tuple[dict[str, sympy.Expr], dict[str, sympy.Expr]]:
    """Return the formulas as written, and the meaning of every name, each after those it uses."""
    formulas = {}
    for name, line in lines.items():
        with line.at():
            formulas[name] = parse(line.right, plain, reading)
    uses = {
        n: sorted(s.name for s in f.free_symbols if s.name in lines) for n, f in formulas.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        with lines[circle[0]].at():
            raise InputError(
                f"The definition is circular: {' uses '.join(circle)}. "
                "Give one of them a number, or a formula that does not use the others."
            ) from None
    meanings = {name: plain[name] for name in [*(n for n in plain if n not in lines), *order]}
    for name in order:
        with lines[name].at():
            meanings[name] = parse(lines[name].right, meanings, reading)
    return formulas, meanings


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


def _formulas(
    lines: Sequence[Line], names: Sequence[str], what: str, read: Any
) -> dict[str, sympy.Expr]:
    """Read one formula per compartment, under left sides such as S, S' or dS/dt."""
    formulas = {}
    for line in lines:
        with line.at():
            name = line.left if line.left in names else left_side(str(line.left))[0]
            name = resolve(name, names, what)
            if name in formulas:
                raise InputError(f"'{name}' is a duplicate. Keep one of them.")
            formulas[name] = read(line.right)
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
            _value(text, meanings)
            size = totals[tuple(group)] = parse(text, meanings)
            if size.has(*map(symbol, compartments)):
                raise InputError("It depends on a compartment. Give a number or a parameter.")
    return totals

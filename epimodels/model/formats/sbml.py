"""SBML of Levels 1 to 3, read through libSBML. `sbml_writer.py` is the way back.

A species that can change, or anything else with a rate rule, is a compartment, in the units that
the file's formulas use. What follows from compartments is a definition, and the rest a parameter.
A choice of `piecewise` and a size are settled while reading. The parameters that they read become
definitions, since a later change to one would be followed only in part.
"""

import math
import operator
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import Any
from xml.parsers import expat

import sympy

from ...errors import InputError
from ..expressions import MAX_SIZE, exact, symbol
from ..expressions import parse as parse_formula
from ..field import Compiled
from ..names import LONGEST
from ..printing import to_text
from . import extras, omissions
from .sbml_writer import NOTE, unique, write
from .text import Lines

__all__ = ["MAX_BYTES", "parse", "write"]

Scope = Callable[[str], sympy.Expr]

#: A curated model has up to 5 kB of annotation for each of its species, reactions and parameters.
MAX_BYTES = 10_000_000
#: libSBML recurses once for each level of XML and each operand, and would overflow its stack.
_MAX_DEPTH, _MAX_OPERANDS = 150, 800
#: All formulas together, with functions written out. So many take a few seconds.
_MAX_PARTS = 100_000
_UTF8 = '<?xml version="1.0" encoding="UTF-8"?>'
_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/")
_ONLY_DRAWING, _TRUE = ("layout", "render", "groups"), ("true", "1")
#: libSBML's complaints about metaids, SBO terms, units' names, annotations and notes.
_HARMLESS = {*range(10307, 10310), 10311, *range(10401, 10405), *range(10801, 10806)}

_FORMULAS = {
    **{name: f"{name}(a)" for name in ("exp", "ln", "sin", "cos", "tanh", "abs")},
    "minus": "a - b",
    "divide": "a/b",
    "power": "a^b",
    "root": "b^(1/a)",
    "log": "log(b)/log(a)",
    "tan": "sin(a)/cos(a)",
    "sinh": "(exp(a) - exp(-a))/2",
    "cosh": "(exp(a) + exp(-a))/2",
}
_COMPARISONS = {"eq": operator.eq, "neq": operator.ne, "lt": operator.lt, "gt": operator.gt}
_COMPARISONS |= {"leq": operator.le, "geq": operator.ge}
#: What our formulas lack, and so can only be worked out for constants.
_ON_CONSTANTS: dict[str, Callable[..., float]] = {
    **{n: lambda *x, f=f: all(f(*p) for p in pairwise(x)) for n, f in _COMPARISONS.items()},
    "and": lambda *x: all(x),
    "or": lambda *x: any(x),
    "xor": lambda *x: sum(map(bool, x)) % 2,
    "not": operator.not_,
    "implies": lambda a, b: not a or bool(b),
    "floor": math.floor,
    "ceiling": math.ceil,
    "factorial": lambda x: math.gamma(x + 1),
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
}
_CONDITIONS = (*_COMPARISONS, "and", "or", "xor", "not", "implies", "piecewise")
_NUMBERS = {"pi": math.pi, "avogadro": 6.02214179e23, "true": 1, "false": 0}
_AUTONOMOUS = "Only ordinary differential equations that do not depend on time can be analysed"


def parse(text: str, lines: Lines) -> dict[str, Any]:
    """Return the keys of the model in an SBML file."""
    # The text is decoded already, whatever it declares.
    text = re.sub(r"^\s*(<\?xml\s[^>]*>)?", lambda old: _UTF8 + "\n" * old[0].count("\n"), text)
    note = _screen(text, lines)
    try:
        import libsbml
    except ImportError:
        raise InputError(
            "Reading SBML needs libSBML, which is not installed. Run 'pip install python-libsbml'."
        ) from None
    document = libsbml.readSBMLFromString(text)
    for error in map(document.getError, range(document.getNumErrors())):
        if (error.isError() or error.isFatal()) and error.getErrorId() not in _HARMLESS:
            lines[()] = error.getLine()
            detail = error.getMessage().strip().splitlines()[-1].strip().rstrip(".")
            raise InputError(
                f"The SBML is not valid: {error.getShortMessage().rstrip('.')} ({detail[:300]}). "
                "Correct it, or export the model again."
            )
    if document.getModel() is None:
        raise InputError("The SBML has no <model>. Export the model again.")
    try:
        keys = _Reader(libsbml, document.getModel(), lines, ours=bool(note)).keys()
    except RecursionError:
        raise InputError("The formulas nest too deeply. Simplify the model.") from None
    return extras.merge(keys, note) if note else keys


def _screen(text: str, lines: Lines) -> str:
    """Refuse what libSBML must not see, or would pass over. Return our own note, if any."""
    parser, note = expat.ParserCreate(namespace_separator=" "), []
    tags: list[str] = []
    children = [0]

    def refuse(message: str) -> None:
        lines[()] = parser.CurrentLineNumber
        raise InputError(message)

    def start(tag: str, attributes: dict[str, str]) -> None:
        space, _, name = tag.rpartition(" ")
        if not tags and (name != "sbml" or "sbml.org" not in space):
            refuse(
                f"This is XML but not SBML: it starts with <{name[:LONGEST]}>, and not with <sbml> "
                "in SBML's namespace. Export the model as SBML."
            )
        if "/XInclude" in space:
            refuse("XInclude would read another file. Put that part in this file.")
        needed = [k for k in attributes if k.endswith(" required") and attributes[k] in _TRUE]
        remark = any(outer.endswith((" annotation", " notes")) for outer in tags)
        for uri in () if remark else [*needed, space]:
            package = found[1] if (found := _PACKAGE.match(uri)) else uri in needed and uri
            if package and package not in _ONLY_DRAWING:
                remedy = "Flatten the model" if package == "comp" else "Export the model without it"
                refuse(f"The SBML package '{package[:LONGEST]}' is not supported. {remedy}.")
        if tag == f"{NOTE} note":
            lines["note",] = parser.CurrentLineNumber
        children[-1] += "MathML" in space
        if len(tags) > _MAX_DEPTH or sum(children) > _MAX_OPERANDS:
            refuse("The XML nests too deeply, or a formula is too long. Split it into rules.")
        tags.append(tag)
        children.append(0)

    def content(data: str) -> None:
        if tags[-1] == f"{NOTE} note":
            note.append(data)

    parser.StartElementHandler, parser.CharacterDataHandler = start, content
    parser.EndElementHandler = lambda _: (tags.pop(), children.pop())
    parser.StartDoctypeDeclHandler = lambda *_: refuse(
        "A DOCTYPE can make XML read other files, and SBML has none. Remove it and its entities."
    )
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        lines[()] = error.lineno
        raise InputError(
            f"This is not well-formed XML: {expat.ErrorString(error.code)}. Is it SBML, and whole?"
        ) from None
    return "".join(note)


def _number(value: float) -> sympy.Expr:
    if not math.isfinite(value):
        raise InputError("The value is not a finite real number. Check it.")
    return sympy.Rational(exact(value))


def _ratio(above: float, below: float) -> sympy.Expr:
    return _apply("a/b", a=_number(above), b=_number(below))


def _names(*formulas: sympy.Expr) -> list[str]:
    return sorted({s.name for formula in formulas for s in formula.free_symbols})


def _has_start(species: Any) -> bool:
    return bool(species.isSetInitialAmount() or species.isSetInitialConcentration())


def _apply(formula: str, **operands: sympy.Expr) -> sympy.Expr:
    """Do one step of arithmetic, within the limits that hold for any formula."""
    try:
        return parse_formula(formula, operands)
    except InputError as error:
        problem = re.sub(r"^In '[^']*', ", "", str(error))
        raise InputError(problem[0].upper() + problem[1:]) from None


class _Reader:
    """Every id has a `formula`: its assignment rule, its kinetic law, or else its first value."""

    def __init__(self, libsbml: Any, model: Any, lines: Lines, ours: bool) -> None:
        """In a file of `ours`, a rule is a definition, and the starts may be unset."""
        self.libsbml, self.model, self.lines, self.ours = libsbml, model, lines, ours
        self.formula, self.varies = cache(self._formula), cache(self._varies)
        self.at_start, self.value = cache(self._at_start), cache(self._value)
        self.settled: set[str] = set()
        self.read: set[str] = set()
        self.open: list[tuple[str, str]] = []
        self.steps = self.all_steps = 0
        self._refuse_the_unsupported()
        reactions = list(model.reactions)
        shares = [s for r in reactions for s in (*r.reactants, *r.products) if s.isSetId()]
        named = [*model.species, *model.parameters, *model.compartments, *reactions, *shares]
        self.elements = self._by_id(named, "getId")
        self.functions = self._by_id(model.function_definitions, "getId")
        self.rules = self._by_id(model.rules, "getVariable", self.elements)
        self.starts = self._by_id(model.initial_assignments, "getSymbol", self.elements)
        self.locals = self._local_names(reactions)
        self.states = dict.fromkeys(filter(self._is_state, self.elements))

    @contextmanager
    def at(self, element: Any) -> Iterator[None]:
        """Add an element's kind, id and line to any complaint about it."""
        try:
            yield
        except InputError as error:
            if error.path:
                raise
            self.lines[()], name = element.getLine(), element.getId()[:LONGEST]
            kind = re.sub("(?=[A-Z])", " ", element.getElementName()).lower()
            place = f"{kind} '{name}'" if name else kind
            raise InputError(f"{place}: {error}", (place,)) from None

    @contextmanager
    def _once(self, task: str, name: str) -> Iterator[None]:
        if (task, name) in self.open:
            circle = [other for _, other in self.open[self.open.index((task, name)) :]]
            chain = " uses ".join([*dict.fromkeys(circle), name])
            raise InputError(f"The definition is circular: {chain}. Break the circle.")
        self.open.append((task, name))
        yield
        self.open.pop()

    def refuse(self, element: Any, problem: str) -> None:
        with self.at(element):
            raise InputError(problem)

    def _refuse_the_unsupported(self) -> None:
        for each in self.model.constraints:
            self.refuse(each, "Constraints are not supported. Remove it.")
        for each in (rule for rule in self.model.rules if rule.isAlgebraic()):
            self.refuse(each, "Algebraic rules are not supported. Write an assignment rule.")
        for each in (reaction for reaction in self.model.reactions if reaction.getFast()):
            self.refuse(each, "Fast reactions are not supported. Give it a large rate instead.")

    def _by_id(self, elements: Any, getter: str, known: Any = None) -> dict[str, Any]:
        found = {}
        for element in elements:
            if (name := getattr(element, getter)()) in found:
                self.refuse(element, "It is a duplicate. Keep one of them.")
            if known is not None and (name not in known or self._is(name, "Reaction")):
                self.refuse(element, "The file has no such species or parameter. Declare it.")
            found[name] = element
        return found

    def _local_names(self, reactions: list[Any]) -> dict[str, dict[str, str]]:
        """Give each local parameter its own id, or its reaction's before it if that is taken."""
        laws = {r.getId(): r.getKineticLaw() for r in reactions if r.isSetKineticLaw()}
        own = {
            name: self._by_id([*law.parameters] or law.local_parameters, "getId")
            for name, law in laws.items()
        }
        uses = Counter([*self.elements, *(name for names in own.values() for name in names)])
        taken, names = set(uses), {reaction: dict[str, str]() for reaction in own}
        for reaction, parameters in own.items():
            for name, parameter in parameters.items():
                new = name if uses[name] == 1 else unique(f"{reaction}_{name}", taken)
                names[reaction][name], self.elements[new] = new, parameter
        self.hidden = {new for each in names.values() for new in each.values()}
        return names

    def _source(self, name: str) -> Any:
        """The element that gives an id its `formula`."""
        rule = None if name in self.states else self.rules.get(name)
        return rule or self.starts.get(name) or self.elements[name]

    def _is(self, name: str, *kinds: str) -> bool:
        return any(isinstance(self.elements[name], getattr(self.libsbml, kind)) for kind in kinds)

    def _is_state(self, name: str) -> bool:
        if name in self.rules:
            return bool(self.rules[name].isRate())
        element = self.elements[name]
        return self._is(name, "Species") and not (element.constant or element.boundary_condition)

    def _known(self, name: str, kind: str = "SBase") -> str:
        if name not in self.elements or name in self.hidden or not self._is(name, kind):
            if name.lower() in ("t", "time"):
                raise InputError(f"'{name}' is not declared, and seems to be time. {_AUTONOMOUS}.")
            what = "" if kind == "SBase" else f" as a {kind.lower()}"
            raise InputError(f"'{name[:LONGEST]}' is not declared{what}. Declare or correct it.")
        self.read.add(name)
        return name

    # What an id stands for

    def now(self, name: str) -> sympy.Expr:
        """An id in a rate. A constant size or stoichiometry is a number, so that flows pair up."""
        if self._is(name, "Compartment", "SpeciesReference") and not self.varies(name):
            return self.settle(self.formula(name))
        return symbol(name)

    def _at_start(self, name: str) -> sympy.Expr:
        if name in self.states:
            return self.formula(name)
        return self._meaning(name, self.at_start) if self.varies(name) else self.now(name)

    def _varies(self, name: str) -> bool:
        if name in self.states or not (name in self.rules or self._is(name, "Reaction")):
            return name in self.states
        with self.at(self._source(name)), self._once("varies", name):
            return any(map(self.varies, _names(self.formula(name))))

    def _formula(self, name: str) -> sympy.Expr:
        if name not in self.states and (name in self.rules or self._is(name, "Reaction")):
            return self._meaning(name, self.now)
        element = self.elements[name]
        with self.at(self._source(name)), self._once("start", name):
            if name in self.starts:
                return self.math(self.starts[name], self.at_start)
            if not self._is(name, "Species"):
                return self._given(element)
            amount, in_amounts = element.isSetInitialAmount(), self._in_amounts(element)
            if not _has_start(element):
                raise InputError("The value is missing. Give an initial amount or concentration.")
            given = _number(element.initial_amount if amount else element.initial_concentration)
            if amount == in_amounts:
                return given
            size = self.at_start(element.getCompartment())
            return _apply("a/b" if amount else "a*b", a=given, b=size)

    def _given(self, element: Any) -> sympy.Expr:
        if isinstance(element, self.libsbml.SpeciesReference):
            if element.isSetStoichiometryMath():
                return self.math(element.getStoichiometryMath(), self.now)
            if not math.isnan(element.getStoichiometry()):
                return _ratio(element.stoichiometry, element.denominator)
            raise InputError(f"The stoichiometry of {element.getSpecies()} is missing. Add it.")
        if isinstance(element, self.libsbml.Compartment):
            if element.isSetSize() or element.getLevel() == 1:
                return _number(element.getSize())
            raise InputError("The size is missing. Add one, such as 1.")
        if not element.isSetValue():
            raise InputError("The value is missing. Add one.")
        return _number(element.getValue())

    def _meaning(self, name: str, scope: Scope) -> sympy.Expr:
        element = self.rules.get(name, self.elements[name])
        with self.at(element), self._once(f"meaning {scope == self.now}", name):
            if name in self.rules:
                return self.math(element, scope)
            if not element.isSetKineticLaw():
                raise InputError("The kinetic law is missing. Add one.")
            return self.math(element.getKineticLaw(), scope, self.locals[name])

    def _in_amounts(self, species: Any) -> bool:
        home = self.elements[self._known(species.getCompartment(), "Compartment")]
        return bool(species.has_only_substance_units or home.getSpatialDimensionsAsDouble() == 0)

    def _value(self, name: str) -> float:
        with self.at(self._source(name)), self._once("value", name):
            return self._evaluated(self.formula(name))

    def _evaluated(self, formula: sympy.Expr) -> float:
        names = _names(formula)
        symbols, values = list(map(symbol, names)), list(map(self.value, names))
        return float(_number(float(Compiled(formula, symbols)(values))))

    def settle(self, formula: sympy.Expr, user: str = "") -> sympy.Expr:
        """Return the value of a constant formula, whose parameters can then no longer change."""
        for name in _names(formula):
            if self.varies(name):
                what = "A condition, as in 'piecewise'," if user in _CONDITIONS else f"'{user}'"
                raise InputError(
                    f"{what} depends on {name}, which changes, and is supported only on "
                    "constants. Use min, max or a smooth function."
                )
            if name not in self.settled:
                self.settled.add(name)
                self.settle(self.formula(name))
        return formula if formula.is_Rational else _number(self._evaluated(formula))

    # Mathematics

    def math(self, owner: Any, scope: Scope, own: Mapping[str, str] | None = None) -> sympy.Expr:
        """Translate an element's formula, in which `own` renames the local parameters."""
        if owner.getMath() is None:
            raise InputError("The formula is missing or unreadable. Add one.")
        steps, self.steps = self.steps, 0
        formula = self._node(owner.getMath(), lambda n: scope((own or {}).get(n) or self._known(n)))
        self.steps = steps
        return formula

    def _kind(self, node: Any) -> str:
        return _kinds(self.libsbml).get(node.getType(), "unknown")

    def _node(self, node: Any, scope: Scope) -> sympy.Expr:
        self.steps, self.all_steps = self.steps + 1, self.all_steps + 1
        if self.steps > MAX_SIZE or self.all_steps > _MAX_PARTS:
            size = f"it has over {MAX_SIZE}" if self.steps > MAX_SIZE else "the model has too many"
            raise InputError(f"Written out, {size} parts. Simplify the model.")
        kind, nodes = self._kind(node), _children(node)
        if kind == "name":
            return scope(node.getName())
        if kind == "real_e":  # libSBML's own product is rounded twice
            return _number(float(f"{Decimal(repr(node.getMantissa())):f}e{node.getExponent()}"))
        if kind == "rational":
            return _ratio(node.getNumerator(), node.getDenominator())
        if node.isNumber():
            return _number(node.getValue())
        if kind in _NUMBERS or kind == "e":
            return _number(_NUMBERS[kind]) if kind in _NUMBERS else sympy.E
        if kind in ("time", "delay"):
            raise InputError(f"It depends on {kind.replace('delay', 'a delay')}. {_AUTONOMOUS}.")
        if kind == "piecewise":
            return self._piecewise(nodes, scope)
        if kind not in (*_FORMULAS, *_ON_CONSTANTS, "function", "plus", "times", "min", "max"):
            shown = kind.replace("rate_of", "rateOf")
            raise InputError(f"The function '{shown}' is not supported. Write it with others.")
        while kind in ("plus", "times") and nodes and self._kind(nodes[0]) == kind:
            nodes[:1] = _children(nodes[0])  # libSBML nests a long sum
        parts = [self._node(child, scope) for child in nodes]
        if kind == "function":
            return self._call(node.getName(), parts)
        if not node.hasCorrectNumberArguments():
            raise InputError(f"'{kind}' has the wrong number of arguments. Correct it.")
        return self._operate(kind, parts)

    def _operate(self, kind: str, parts: list[sympy.Expr]) -> sympy.Expr:
        if kind in _ON_CONSTANTS:
            values = [float(self.settle(part, kind)) for part in parts]
            try:
                return _number(float(_ON_CONSTANTS[kind](*values)))
            except (ValueError, OverflowError):
                return _number(math.nan)
        if kind in _FORMULAS:
            unstated = {"minus": 0, "root": 2, "log": 10}.get(kind) if len(parts) == 1 else None
            parts = parts if unstated is None else [sympy.Integer(unstated), *parts]
            return _apply(_FORMULAS[kind], **dict(zip("ab", parts, strict=False)))
        if len(parts) < 2:
            return parts[0] if parts else sympy.Integer(kind == "times")
        operands = {f"a{i}": part for i, part in enumerate(parts)}
        joined = {"plus": "+", "times": "*"}.get(kind, ",").join(operands)
        return _apply(f"{kind}({joined})" if kind in ("min", "max") else joined, **operands)

    def _piecewise(self, nodes: list[Any], scope: Scope) -> sympy.Expr:
        # Before Level 3 Version 2, this was the only way to write min and max.
        if len(nodes) == 3 and (test := self._kind(nodes[1])) in ("lt", "leq", "gt", "geq"):
            texts = list(map(self.libsbml.formulaToL3String, [*nodes[::2], *_children(nodes[1])]))
            if texts[:2] in (texts[2:], texts[:1:-1]):
                kind = "min" if (test[0] == "l") == (texts[:2] == texts[2:]) else "max"
                return self._operate(kind, [self._node(node, scope) for node in nodes[::2]])
        for piece, condition in zip(nodes[::2], [*nodes[1::2], None], strict=False):
            if condition is None or self.settle(self._node(condition, scope), "piecewise"):
                return self._node(piece, scope)
        raise InputError("No condition of 'piecewise' holds. Add an 'otherwise'.")

    def _call(self, name: str, arguments: list[sympy.Expr]) -> sympy.Expr:
        function = self.functions.get(name)
        if function is None or function.getBody() is None:
            raise InputError(f"The function '{name[:LONGEST]}' is not defined. Define it.")
        names = [function.getArgument(i).getName() for i in range(function.getNumArguments())]
        if len(names) != len(arguments):
            raise InputError(
                f"'{name}' takes {len(names)} arguments, not {len(arguments)}. Correct it."
            )
        if "sbml.org/annotations/distribution" in function.getAnnotationString():
            raise InputError(f"'{name}' draws random numbers. Put its mean in its place.")
        bound = dict(zip(names, arguments, strict=True))

        def scope(argument: str) -> sympy.Expr:
            if argument not in bound:
                raise InputError(f"'{name}' uses '{argument}', which is not its argument. Pass it.")
            return bound[argument]

        with self._once("call", name):
            return self._node(function.getBody(), scope)

    # The model

    def _changes(self, reaction: Any) -> dict[str, sympy.Expr]:
        """What each compartment gains for each unit of a reaction's rate. A catalyst cancels."""
        changes: dict[str, sympy.Expr] = {}
        for sign, shares in ((-1, reaction.reactants), (1, reaction.products)):
            for share in shares:
                species = self.elements[name := self._known(share.getSpecies(), "Species")]
                if name in self.rules and not species.boundary_condition:
                    raise InputError(f"{name} also has a rule. Make it a boundary species.")
                if name in self.rules or name not in self.states:
                    continue
                written = share.isSetId() and not share.isSetStoichiometryMath()
                change = sign * (self.now(share.getId()) if written else self._given(share))
                if factor := species.getConversionFactor() or self.model.getConversionFactor():
                    change *= self.now(self._known(factor, "Parameter"))
                if not self._in_amounts(species):
                    change = _apply("a/b", a=change, b=self.now(species.getCompartment()))
                changes[name] = changes.get(name, 0) + change
        return {name: change for name, change in changes.items() if change != 0}

    def _dynamics(self) -> dict[str, Any]:
        """Flows, if each reaction is one. Otherwise equations, from which they are read later."""
        flows: list[dict[str, Any]] = []
        terms: dict[str, list[sympy.Expr]] = {name: [] for name in self.states}
        simple = not self.rules.keys() & self.states.keys()
        for reaction in self.model.reactions:
            with self.at(reaction):
                rate, changes = self.formula(reaction.getId()), self._changes(reaction)
            for name, change in changes.items():
                terms[name].append(change * rate)
            ends = {"from" if c.could_extract_minus_sign() else "to": n for n, c in changes.items()}
            sizes = {changes[name] * (1 if end == "to" else -1) for end, name in ends.items()}
            both_ways = reaction.getReversible() and self._runs_back(rate)
            simple &= len(ends) == len(changes) and len(sizes) < 2 and not both_ways
            if changes:
                self.lines["flows", len(flows)] = reaction.getLine()
                flows.append(ends | {"rate": sizes.pop() * rate})
        for name in self.states:
            self.lines["equations", name] = self.rules.get(name, self.elements[name]).getLine()
            if name in self.rules:
                terms[name] = [self._meaning(name, self.now)]
        if simple and flows:
            return {"flows": flows + [{"to": n, "rate": _number(0)} for n in terms if not terms[n]]}
        return {"equations": {name: sympy.Add(*parts) for name, parts in terms.items()}}

    def _runs_back(self, rate: sympy.Expr) -> bool:
        """Say whether a rate is a difference. Before Level 3, 'reversible' was the default."""
        sums = (part for part in rate.atoms(sympy.Add) if part.has(*map(symbol, self.states)))
        inner = (self.formula(n) for n in _names(rate) if n not in self.states and self.varies(n))
        negative = (term.could_extract_minus_sign() for part in sums for term in part.args)
        return any(negative) or any(map(self._runs_back, inner))

    def _recorders(self) -> set[str]:
        """The parameters that events set and nothing reads. Any other event is refused."""
        idle = {n for n in self.elements if self._is(n, "Parameter")} - self.read - {*self.rules}
        found: set[str] = set()
        for event in self.model.events:
            names = [each.getVariable() for each in event.event_assignments]
            if not names or not idle.issuperset(names):
                self.refuse(event, f"Events are not supported. {_AUTONOMOUS}, so remove it.")
            found.update(names)
            omissions.warn(
                f"The event on line {event.getLine()} is left out: it only sets "
                f"{', '.join(names)}, on which nothing depends."
            )
        return found

    def _named(self, used: Iterable[sympy.Expr]) -> dict[str, Any]:
        """The parameters, definitions and bounds: all that the file states, and all in `used`."""
        stated = [n for n in self.elements if self._is(n, "Parameter", "Species")]
        formulas: dict[str, sympy.Expr] = {}
        for name in (pending := [*stated, *self.rules, *_names(*used)]):
            if name not in formulas and name not in self.states:
                formulas[name] = self.formula(name)
                pending += _names(formulas[name])
        keys: dict[str, Any] = {"parameters": {}, "definitions": {}, "bounds": {}}
        kept, usual = formulas.keys() - self._recorders(), {*stated} - self.settled
        for name in (name for name in self.elements if name in kept):
            free = name in usual and not (self.varies(name) or (self.ours and name in self.rules))
            key = "parameters" if free else "definitions"
            keys[key][name], self.lines[key, name] = formulas[name], self._source(name).getLine()
            if free and self.value(name) < 0:
                keys["bounds"][name] = [-math.inf, math.inf]
        if fixed := ", ".join(name for name in stated if name in self.settled):
            omissions.warn(
                f"A condition, a size or the like depends on {fixed}, and was worked out once "
                "while reading. To change that, edit the SBML file itself."
            )
        return keys

    def _initial(self) -> dict[str, sympy.Expr]:
        given = map(_has_start, self.model.species)
        if self.ours and not (any(given) or self.starts.keys() & self.states.keys()):
            return {}
        for name in self.states:
            if self.value(name) < 0:
                self.refuse(self._source(name), "No compartment may start below zero. Shift it.")
        return {name: self.formula(name) for name in self.states}

    def keys(self) -> dict[str, Any]:
        """Return the model's keys."""
        if not self.states:
            raise InputError("Nothing in the model can change. Add a species or a rate rule.")
        for species in self.model.species:
            with self.at(species):
                diluted = not self._in_amounts(species) and species.getId() not in self.rules
                if diluted and self.varies(species.getCompartment()):
                    raise InputError(
                        f"It is a concentration in '{species.getCompartment()}', whose size "
                        "varies. That is not supported: use amounts, with hasOnlySubstanceUnits."
                    )
        keys = {"compartments": list(self.states), **self._dynamics(), "initial": self._initial()}
        used = [*keys.get("equations", {}).values(), *(f["rate"] for f in keys.get("flows", ()))]
        used += keys["initial"].values()
        keys |= self._named(used)
        # An id is kept, unless it is too long or a formula calls a function of that name.
        used += [*keys["parameters"].values(), *keys["definitions"].values()]
        called, taken = re.findall(r"(\w+)\(", " ".join(map(to_text, used))), set(self.elements)
        names = {n: unique(n, taken) for n in self.elements if n in called or len(n) > LONGEST}
        title = self.model.getName() or self.model.getId()
        return {key: _as_text(entry, names) for key, entry in keys.items()} | {"name": title}


@cache
def _kinds(libsbml: Any) -> dict[int, str]:
    """The name of each type of node, such as 'power'. A node's own name depends on the file."""
    family = re.compile("AST_(?:FUNCTION_|RELATIONAL_|LOGICAL_|CONSTANT_|NAME_)?(.*)")
    return {code: m[1].lower() for name, code in vars(libsbml).items() if (m := family.match(name))}


def _children(node: Any) -> list[Any]:
    return [node.getChild(i) for i in range(node.getNumChildren())]


def _as_text(entry: Any, names: Mapping[str, str]) -> Any:
    if isinstance(entry, sympy.Expr):
        renamed = entry.xreplace({symbol(old): symbol(new) for old, new in names.items()})
        return float(entry) if entry.is_number else to_text(renamed)
    if isinstance(entry, dict):
        return {_as_text(key, names): _as_text(value, names) for key, value in entry.items()}
    if isinstance(entry, list):
        return [_as_text(part, names) for part in entry]
    return names.get(entry, entry)

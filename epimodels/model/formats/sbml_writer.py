"""A model as SBML Level 3 Version 2: species in amounts, and a reaction for each flow.

The XML is written without libSBML, which keeps only 15 digits of a number and is optional.
"""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import sympy

from ..expressions import symbol
from ..model import Model
from ..names import LONGEST, spell
from . import extras

#: The namespace of the annotation that holds what SBML has no place for.
NOTE = "urn:epimodels:note"
_SBML = "http://www.sbml.org/sbml/level3/version2/core"
_MATHML = "http://www.w3.org/1998/Math/MathML"
_OPERATORS = {"Add": "plus", "Mul": "times", "Pow": "power", "log": "ln"}
#: SBML's integers have 32 bits.
_LARGEST = 2**31 - 1


def write(model: Model) -> str:
    """Return the model as SBML."""
    system = model.system
    ids = _ids([*model.compartments, *model.parameters, *system.definitions])
    taken = set(ids.values())
    home, title = unique("population", taken), "".join(filter(str.isprintable, model.name))
    root = Element("sbml", xmlns=_SBML, level="3", version="2")
    body = SubElement(root, "model", id=unique(_id(title), taken), name=title)
    note = SubElement(SubElement(body, "annotation"), "note", xmlns=NOTE)
    note.text = f"\n{extras.pack(model, ids)}\n".replace("\n", "\n" + 8 * " ")[:-2]

    def add(parent: Element, group: str, tag: str, **attributes: str) -> Element:
        listed = parent.find(f"listOf{group}")
        listed = SubElement(parent, f"listOf{group}") if listed is None else listed
        return SubElement(listed, tag, attributes)

    def add_math(parent: Element, formula: sympy.Expr) -> None:
        SubElement(parent, "math", xmlns=_MATHML).append(_mathml(formula, ids))

    add(body, "Compartments", "compartment", id=home, size="1", constant="true")
    for name in model.compartments:
        species = add(body, "Species", "species", id=ids[name], name=name, compartment=home)
        if model.initial:
            species.set("initialAmount", repr(float(model.initial[name])))
        species.attrib |= {"hasOnlySubstanceUnits": "true", "boundaryCondition": "false"}
        species.set("constant", "false")
    values, rules = {**model.parameters, **model.derived}, {}
    for name in dict.fromkeys([*values, *system.definitions]):
        parameter = add(body, "Parameters", "parameter", id=ids[name], name=name)
        if name in values:
            parameter.set("value", repr(float(values[name])))
        else:
            rules[name] = system.definitions[name]
        parameter.set("constant", "true" if name in values else "false")
    starts = {name: f for name, f in model.start.items() if isinstance(f, sympy.Expr)}
    for name, formula in {**system.derived, **starts}.items():
        add_math(add(body, "InitialAssignments", "initialAssignment", symbol=ids[name]), formula)
    for name in (s.name for s in system.meanings if s.name in rules):
        add_math(add(body, "Rules", "assignmentRule", variable=ids[name]), rules[name])
    for flow in model.flows:
        source, target = (ids[end] if end else None for end in (flow.source, flow.target))
        label = f"{source}_to_{target}" if source else f"into_{target}"
        label = unique(label if target else f"out_of_{source}", taken)
        reaction = add(body, "Reactions", "reaction", id=label, reversible="false")
        for group, end in (("Reactants", source), ("Products", target)):
            if end:
                share = add(reaction, group, "speciesReference", species=end)
                share.attrib |= {"stoichiometry": "1", "constant": "true"}
        used = flow.rate.free_symbols | system.written_out(flow.rate).free_symbols
        for name in model.compartments:
            if symbol(name) in used and name not in (flow.source, flow.target):
                add(reaction, "Modifiers", "modifierSpeciesReference", species=ids[name])
        add_math(SubElement(reaction, "kineticLaw"), flow.rate)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def unique(wanted: str, taken: set[str]) -> str:
    """Return a name like the one wanted that is not yet taken, and take it."""
    name, count = wanted[:LONGEST], 1
    while name in taken:
        count += 1
        name = f"{wanted[: LONGEST - 6]}_{count}"
    taken.add(name)
    return name


def _id(name: str) -> str:
    letters = (
        c for c in unicodedata.normalize("NFKD", spell(name)) if not unicodedata.combining(c)
    )
    plain = re.sub(r"\W+", "_", spell("".join(letters)), flags=re.ASCII)
    return plain if re.match(r"[A-Za-z_]", plain) else f"_{plain}"


def _ids(names: list[str]) -> dict[str, str]:
    """The names that are valid ids stay as they are."""
    taken = {name for name in names if name.isascii()}
    return {name: name if name.isascii() else unique(_id(name), taken) for name in names}


def _element(tag: str, text: object, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.text = str(text)
    return element


def _applied(operator: str, *operands: Element) -> Element:
    element = Element("apply")
    element.extend([Element(operator), *operands])
    return element


def _mathml(formula: sympy.Expr, ids: Mapping[str, str]) -> Element:
    def applied(operator: str, *operands: sympy.Expr) -> Element:
        return _applied(operator, *(_mathml(operand, ids) for operand in operands))

    if formula.is_Symbol:
        return _element("ci", ids[formula.name])
    if formula.is_Rational:
        return _rational(formula)
    if formula == sympy.E:
        return Element("exponentiale")
    if formula.is_Add:
        losses = [-term for term in formula.args if term.as_coeff_Mul()[0] < 0]
        if 0 < len(losses) < len(formula.args):
            return applied("minus", formula + sympy.Add(*losses), sympy.Add(*losses))
    factors = sympy.Mul.make_args(formula)
    if below := [f for f in factors if f.is_Pow and f.exp.is_Rational and f.exp < 0]:
        above = [factor for factor in factors if factor not in below]
        sides = (sympy.Mul(*side, evaluate=False) for side in (above, [1 / f for f in below]))
        return applied("divide", *sides)
    name = type(formula).__name__
    return applied(_OPERATORS.get(name, name.lower()), *formula.args)


def _rational(number: sympy.Rational) -> Element:
    small = max(abs(number.p), number.q) <= _LARGEST
    if small and number.q == 1:
        return _element("cn", number.p, type="integer")
    decimal = Decimal(repr(float(number)))
    if small and decimal.as_integer_ratio() != (number.p, number.q):
        return _applied(
            "divide", *(_element("cn", n, type="integer") for n in (number.p, number.q))
        )
    return _element("cn", f"{decimal:f}")

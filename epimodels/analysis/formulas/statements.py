"""Formulas in words, as plain text and as LaTeX."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import TYPE_CHECKING

import sympy

from ...model.expressions import symbol
from ...model.printing import name_to_latex, to_latex, to_text
from .endemic import Endemic

if TYPE_CHECKING:
    from .results import Formulas

Line = tuple[sympy.Expr, str, sympy.Expr]


@dataclass(frozen=True)
class Statement:
    """A `sentence`, the formulas that it introduces, and a `remark` to follow them.

    `part` is ``"r0"``, ``"backward"``, ``"endemic"``, ``"fold"``, ``"where"`` or ``"provided"``.
    The words are plain text. `text` has a line for each formula, and `latex` is one display with no
    delimiters. Both are empty if the sentence says it all.
    """

    part: str
    sentence: str
    text: tuple[str, ...] = ()
    latex: str = ""
    remark: str = ""


def text(expression: sympy.Expr, last: Sequence[str] = ()) -> str:
    """Return a formula in the syntax of model files, with some names `last` in each product."""
    late = {symbol(name): symbol(f"~{name}") for name in last}
    return to_text(expression.xreplace(late)).replace("~", "").replace("**", "^")


def statements(found: "Formulas", typeset: bool = True) -> Iterator[Statement]:
    """Yield the parts in the order in which to print them. Unless `typeset`, they lack LaTeX."""
    model = found.model
    taken = {*model.compartments, *model.parameters, *model.system.definitions, *found.where}
    looks = set(map(name_to_latex, taken))

    def free(*choices: str, indices: Sequence[object] = ("",)) -> list[sympy.Symbol]:
        """Symbols that nothing else looks like, for display only."""
        options = ([f"{stem}{index}" for index in indices] for stem in choices)
        names = next((o for o in options if looks.isdisjoint(map(name_to_latex, o))), None)
        return [symbol(name) for name in names or [f"{choices[0]}{i}_new" for i in indices]]

    def statement(part: str, sentence: str, lines: Sequence[Line], remark: str = "") -> Statement:
        plain = tuple(
            f"{text(left)} {sign} {text(right, model.compartments)}" for left, sign, right in lines
        )
        if not typeset:
            return Statement(part, sentence, plain, remark=remark)
        rows = [[to_latex(side, model.compartments) for side in line[::2]] for line in lines]
        gap = "&" * (len(lines) > 1)
        latex = " \\\\\n".join(
            f"{left} {gap}{line[1]} {right}"
            for (left, right), line in zip(rows, lines, strict=True)
        )
        latex = f"\\begin{{aligned}}\n{latex}\n\\end{{aligned}}" if gap else latex
        return Statement(part, sentence, plain, latex, remark)

    own = set(model.system.definitions)
    r0 = next((symbol(n) for n, f in found.where.items() if f == found.r0 and n not in own), None)
    r0 = r0 or free("R_0", "Rep_0")[0]
    if found.r0 is None:
        yield Statement("r0", found.notes["r0"])
    else:
        yield statement("r0", "The basic reproduction number is", [(r0, "=", found.r0)])

    if found.sides is None:
        yield Statement("backward", found.notes["backward"])
    elif 0 in found.sides and 1 in found.sides:
        how = "never" if found.sides[0] == 0 else "always"
        yield Statement("backward", f"The bifurcation at R0 = 1 is {how} backward.")
    else:
        yield statement(
            "backward",
            "The bifurcation is backward when, at R0 = 1, what helps the infection exceeds what "
            "hinders it:",
            [(found.sides[0], ">", found.sides[1])],
        )

    if (polynomial := found.endemic) is None:
        yield Statement("endemic", found.notes["endemic"])
    else:
        x, degree = polynomial.variable, len(polynomial.coefficients) - 1
        names = free("a_", "c_", "A_", "C_", indices=range(degree, -1, -1))
        lines: list[Line] = [
            (a, "=", c) for a, c in zip(names, polynomial.coefficients, strict=True)
        ]
        sentence = f"At an endemic state, {x} is a positive root of"
        if polynomial.equals != x:
            sums = {total: name for name, total in model.system.meanings.items() if total.is_Add}
            sums = {total: name for total, name in sums.items() if name != x}
            lines.append((x, "=", polynomial.equals.xreplace(sums)))
            sentence = f"At an endemic state, the force of infection {x} is a positive root of"
        rest = statement("endemic", sentence, lines)
        powers = [a * x ** (degree - k) for k, a in enumerate(names)]
        plain = " + ".join(text(term, [x.name]) for term in powers)
        latex = " + ".join(to_latex(term, [x.name]) for term in powers)
        latex = rest.latex.replace("\n", f"\n0 &= {latex} \\\\\n", 1)
        yield Statement(
            "endemic", sentence, (f"{plain} = 0", *rest.text), latex, _descartes(polynomial)
        )
        if polynomial.fold is not None:
            yield statement(
                "fold",
                f"Where the bifurcation is backward, lowering {polynomial.rate} merges the two "
                "roots in a fold when R0 reaches",
                [(free("R_c", "R_fold")[0], "=", polynomial.fold)],
            )
        elif _may_fold(found, polynomial):
            a, b, _ = names
            scale = polynomial.coefficients[-1] / (1 - r0**polynomial.power)
            yield statement(
                "fold",
                f"The two roots merge in a fold where {b} < 0 and the following holds. Its right "
                "side too changes with the transmission rate.",
                [(r0**polynomial.power, "=", 1 - b**2 / sympy.Mul(4, a, scale))],
            )

    if lines := [(symbol(n), "=", f) for n, f in found.where.items() if symbol(n) != r0]:
        yield statement("where", "In these formulas,", lines)
    if found.provided and len(found.notes) < 3:
        yield Statement("provided", f"They hold provided that {' and '.join(found.provided)}.")


def _may_fold(found: "Formulas", polynomial: Endemic) -> bool:
    never = found.sides is not None and found.sides[0] == 0
    signs = polynomial.signs
    return bool(polynomial.power) and len(signs) == 3 and signs[0] > 0 >= signs[1] and not never


def _descartes(polynomial: Endemic) -> str:
    """Say how many positive roots the signs of the coefficients allow."""

    def allowed(signs: Sequence[int]) -> str:
        cases = product(*([sign] if sign else [1, -1] for sign in signs))
        changes = {sum(a != b for a, b in pairwise(case)) for case in cases}
        *others, last = sorted({n for most in changes for n in range(most, -1, -2)})
        return f"{', '.join(map(str, others))} or {last}" if others else str(last)

    *upper, last = polynomial.signs
    rule = "By Descartes' rule of signs, the number of positive roots can be"
    if polynomial.power and last:
        counts = (
            f"{allowed([*upper, last])} when R0 < 1, and {allowed([*upper, -last])} when R0 > 1"
        )
    else:
        counts = allowed(polynomial.signs)
    return f"{rule} {counts}. A root is an endemic state if no compartment is negative there."

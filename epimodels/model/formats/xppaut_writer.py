"""A model as a file that XPPAUT integrates as it stands, within that program's limits."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, count

import numpy as np
import sympy

from ...errors import InputError
from ..model import Model
from ..names import spell
from .extras import Suggested, pack

#: What each line of the note of `extras.py` starts with.
NOTE = "#epimodels "

_LONGEST_NAME = 9
#: XPPAUT's manual allows 256 characters in a line, however it is continued.
_LONGEST_FORMULA = 240
#: Just below the counts at which XPPAUT 6.11 fails.
_MAX_CONSTANTS, _MAX_DERIVED, _MAX_VARIABLES = 290, 200, 1900
_RESERVED = {
    *"t pi start end if then else not of sum set shift ishift delay del_shft hom_bcs".split(),  # noqa: SIM905
    *"sin cos tan asin acos atan atan2 sinh cosh tanh exp ln log log10 sqrt abs max min".split(),  # noqa: SIM905
    *"heav sign flr ceil mod ran normal poisson erf erfc besseli besselj bessely lgamma".split(),  # noqa: SIM905
    *("nxxqq", "mouse_x", "mouse_y", "mouse_vx", "mouse_vy"),
    *(f"arg{k}" for k in range(1, 21)),
}
_FUNCTIONS = {"log": "ln", "Abs": "abs", "Min": "min", "Max": "max"}
_FUNCTIONS |= {name: name for name in ("exp", "sin", "cos", "tanh")}
#: The run lasts for so many e-foldings of the infection at its start, but for no more than so many
#: stays in its slowest stage, and has so many rows of output.
_FOLDINGS, _STAYS, _ROWS = 30, 1000, 2000
#: The error allowed in a step.
_TOLERANCE = 1e-11
#: The explicit method keeps the relative accuracy of a deep trough, from which the next outbreak
#: grows. It gives way to the implicit one if stability alone would need more steps than this.
_STIFF = 1e6


def write(model: Model) -> str:
    """Return the text of an .ode file, with a note from which the whole model reads back."""
    system = model.system
    names = _names([*model.compartments, *model.parameters, *system.definitions])
    printer = _Printer(names, model.compartments)
    # A derived parameter cannot use a fixed variable, and each must come after those that it uses.
    fixed = {s: meaning for s, meaning in system.meanings.items() if s.name not in system.derived}
    for name in (s.name for s in system.meanings if s not in fixed):
        printer.state(f"!{names[name]}", system.derived[name].xreplace(fixed))
    for name in (s.name for s in fixed):
        printer.state(names[name], system.definitions[name])
    for name in model.compartments:
        printer.state(f"{names[name]}'", system.equations[name])
    derived = [line for line in printer.lines if line.startswith("!")]
    equations = [line for line in printer.lines if "'" in line]
    for what, found, limit in (
        ("parameters", len(model.parameters) + len(derived), _MAX_CONSTANTS),
        ("derived parameters", len(derived), _MAX_DERIVED),
        ("variables and definitions", len(printer.lines) - len(derived), _MAX_VARIABLES),
    ):
        if found > limit:
            raise InputError(
                f"XPPAUT takes {limit} {what}, and this needs {found}. Write .yml or .xml instead."
            )
    start = _pairs("init", model.initial or {}, names)
    if isinstance(model.start, Suggested):
        start.insert(0, "# The model has no starting state of its own. This one has a few cases.")
    renamed = [f"{new} for {old}" for old, new in names.items() if new != spell(old)]
    remark = f"XPPAUT ignores case and limits names, so this file has {', '.join(renamed)}."
    parts = [
        [*_comment(model.name), *(_comment(remark) if renamed else ())],
        [*_pairs("par", model.parameters, names), *derived],
        [line for line in printer.lines[len(derived) :] if "'" not in line],
        equations,
        start,
        _options(model, names[model.infected[0]]),
        [
            "# XPPAUT skips this note, from which epimodels reads back the whole model.",
            *(NOTE + line for line in pack(model, names, bare=True).split("\n")),
            "done",
        ],
    ]
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def _comment(text: str) -> list[str]:
    """Lines that stay comments: a backslash would continue one, and #include needs no space."""
    safe = "".join(c if c.isprintable() and c != "\\" else " " for c in text)
    return [f"# {line}" for line in textwrap.wrap(safe, 96)] or ["#"]


def _pairs(command: str, values: Mapping[str, float], names: Mapping[str, str]) -> list[str]:
    pairs = ", ".join(f"{names[name]}={_number(value)}" for name, value in values.items())
    lines = textwrap.wrap(pairs, 92, break_on_hyphens=False)
    return [f"{command} {line.rstrip(',')}" for line in lines]


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _names(names: list[str]) -> dict[str, str]:
    """Give each name a short one in ASCII that differs from the others in any letter case."""
    taken, chosen = set(_RESERVED), {}
    plain = {name: unicodedata.normalize("NFKD", spell(name)) for name in names}
    stems = {name: re.sub(r"(?a)\W", "", text) for name, text in plain.items()}
    # Names that need no change have the first choice.
    for name in names:
        if stems[name] == name and len(name) <= _LONGEST_NAME and name.lower() not in taken:
            chosen[name] = _fresh(name, taken)
    for name in names:
        if name not in chosen:
            chosen[name] = _fresh(re.sub("^(?![A-Za-z])", "x", stems[name]), taken)
    return {name: chosen[name] for name in names}


def _fresh(stem: str, taken: set[str]) -> str:
    """Take the first free name among stem, stem_2, stem_3 and so on, cut to length."""
    endings = chain([""], (f"_{k}" for k in count(2)))
    options = (stem[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
    name = next(option for option in options if option.lower() not in taken)
    taken.add(name.lower())
    return name


def _options(model: Model, shown: str) -> list[str]:
    """Settings under which the run is accurate, is not cut short, and shows the outbreak."""
    start = model.system.vector(model.initial or dict.fromkeys(model.compartments, 1.0))
    infected, size, end = model.system.is_infected, start.sum() or 1.0, 100.0
    with np.errstate(all="ignore"):
        jacobian = np.nan_to_num(model.jacobian(start), posinf=0, neginf=0)
    block = jacobian[infected][:, infected]
    growth, slowest = np.linalg.eigvals(block).real.max(), np.abs(block).max(axis=1).min()
    if pace := max(abs(growth) / _FOLDINGS, slowest / _STAYS):
        end = float(f"{1 / pace:.0e}")
    stiff = end * np.abs(np.linalg.eigvals(jacobian)).max() > _STIFF
    return [
        f"@ meth={'stiff' if stiff else 'qualrk'}, tol={_TOLERANCE:g}, dtmin={end * 1e-18:g}",
        f"@ total={end:g}, dt={end / _ROWS:g}, maxstor={50 * _ROWS}, bound=1e30",
        f"@ xp=t, yp={shown}, xlo=0, xhi={end:g}, ylo=0, yhi={size:.3g}",
    ]


class _Printer:
    """Writes formulas in XPPAUT's syntax, where a sign may only open a formula or a bracket.

    A part that would make a line too long gets a name and a line of its own.
    """

    def __init__(self, names: Mapping[str, str], compartments: Iterable[str]) -> None:
        self.names, self.rank = names, {name: k for k, name in enumerate(compartments)}
        self.taken = _RESERVED | {name.lower() for name in names.values()}
        self.lines: list[str] = []
        self.mark = ""

    def state(self, left: str, formula: sympy.Expr) -> None:
        self.mark = "!" if left.startswith("!") else ""
        self.lines.append(f"{left}={self.text(formula)}")

    def apart(self, text: str) -> str:
        name = _fresh("part", self.taken)
        self.lines.append(f"{self.mark}{name}={text}")
        return name

    def short(self, text: str) -> str:
        """Return what can stand beside another such part in one line."""
        return self.apart(text) if len(text) > _LONGEST_FORMULA // 2 - 8 else text

    def chained(self, pieces: Iterable[tuple[str, str]]) -> str:
        """Join operands by the signs before them, which all have the same rank."""
        (sign, text), *rest = pieces
        text = {" - ": "-", "/": "1/"}.get(sign, "") + text
        for sign, piece in rest:
            if len(piece) > _LONGEST_FORMULA - 2 * _LONGEST_NAME:
                piece = self.apart(piece)
            if len(text + sign + piece) > _LONGEST_FORMULA:
                text = self.apart(text)
            text += sign + piece
        return text

    def text(self, formula: sympy.Expr) -> str:
        terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(formula)]
        terms.sort(key=lambda term: (bool(term[0] < 0), self.key(term[1])))
        return self.chained(
            (" - " if c < 0 else " + ", self.chained(self.factors(abs(c), rest)))
            for c, rest in terms
        )

    def key(self, part: sympy.Expr) -> tuple[list[int], bool, str]:
        """Order parts as the literature does, with rates before compartments."""
        ranks = sorted(self.rank[s.name] for s in part.free_symbols if s.name in self.rank)
        return ranks, not part.is_number, str(part)

    def factors(self, coefficient: sympy.Expr, rest: sympy.Expr) -> Iterator[tuple[str, str]]:
        above, _, below = _constant(coefficient).partition("/")
        factors = [f for f in sorted(sympy.Mul.make_args(rest), key=self.key) if f != 1]
        divisors = [f for f in factors if f.is_Pow and f.exp.is_number and f.exp.is_negative]
        if above != "1" or len(factors) == len(divisors):
            yield "*", above
        yield from (("*", self.power(f)) for f in factors if f not in divisors)
        yield from (("/", self.power(sympy.Pow(f.base, -f.exp))) for f in divisors)
        if below:
            yield "/", below

    def power(self, part: sympy.Expr) -> str:
        if not part.is_Pow:
            return self.atom(part)
        if part.exp == sympy.S.Half:
            return f"sqrt({self.short(self.text(part.base))})"
        return f"{self.atom(part.base, short=True)}^{self.atom(part.exp, short=True)}"

    def call(self, name: str, arguments: Sequence[sympy.Expr]) -> str:
        """Write min and max, which take two arguments, as a tree of little depth."""
        half = len(arguments) // 2
        texts = [
            self.short(self.call(name, some) if len(some) > 1 else self.text(some[0]))
            for some in (arguments[:half], arguments[half:])
            if some
        ]
        return f"{name}({','.join(texts)})"

    def atom(self, part: sympy.Expr, short: bool = False) -> str:
        kind = type(part).__name__
        if part.is_Symbol:
            return self.names[part.name]
        if part is sympy.E:
            return "exp(1)"
        if kind in _FUNCTIONS:
            text = self.call(_FUNCTIONS[kind], part.args)
            return self.short(text) if short else text
        if not (part.is_Add or part.is_Mul or part.is_Pow or part.is_Number):
            raise InputError(f"XPPAUT has nothing like {kind}. Write the formula in another way.")
        text = self.text(part)
        if short or len(text) > _LONGEST_FORMULA - 2 * _LONGEST_NAME:
            text = self.short(text)
        return text if re.fullmatch(r"[\w.]+", text) else f"({text})"


def _constant(value: sympy.Expr) -> str:
    """A positive number, as a decimal if that is exact or the fraction is too long for XPPAUT."""
    decimal = _number(float(value))
    if not value.is_Rational or sympy.Rational(decimal) == value:
        return decimal
    return f"{value.p}/{value.q}" if math.log10(max(value.p, value.q)) < 30 else decimal

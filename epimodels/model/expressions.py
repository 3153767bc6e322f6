"""Arithmetic text to SymPy, by recursive descent. No text is ever evaluated as Python."""

import math
import numbers
import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

import sympy

from ..errors import InputError
from .latex import lost_backslash
from .names import spell
from .reading import Reading, ambiguous
from .tokens import POWER, Scanner, Token, plain, words, written

MAX_LENGTH = 5000
MAX_DEPTH = 30
MAX_POWER = 100
MAX_SIZE = 5000
_MAX_BITS = 4000
_UNSIGNED = ("implied", "joined")

FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    "exp": sympy.exp,
    "log": sympy.log,
    "ln": sympy.log,
    "log10": lambda x: sympy.log(x) / sympy.log(10),
    "sqrt": sympy.sqrt,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tanh": sympy.tanh,
    # Left unevaluated, because SymPy's comparisons and sign analysis can take very long.
    "abs": lambda x: sympy.Abs(x, evaluate=bool(x.is_number)),
    "min": lambda *xs: sympy.Min(*xs, evaluate=all(x.is_Rational for x in xs)),
    "max": lambda *xs: sympy.Max(*xs, evaluate=all(x.is_Rational for x in xs)),
}


def symbol(name: str) -> sympy.Symbol:
    """Return the symbol of a compartment or parameter."""
    return sympy.Symbol(name, real=True)


def exact(value: float) -> Fraction:
    """Return the fraction that a float stands for: 1/10 for 0.1 and 1/52 for 1/52."""
    written = Fraction(repr(float(value)))
    if written.denominator <= 10**6:
        return written
    simple = written.limit_denominator(10**6)
    return simple if float(simple) == value else written


def number(value: object, strict: bool = True) -> float:
    """Return a finite number, given one or text such as `1e-3` or `1/52`.

    Unless it is `strict`, the caller must speak of any text that is `flattened`.
    """
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and abs(value) < 1e300:  # type: ignore[operator]
        return float(value)
    return float(parse(value, {}, Reading({}, interpreted=strict)))


def parse(
    text: object, names: Mapping[str, sympy.Expr], reading: Reading | None = None
) -> sympy.Expr:
    """Return the expression that `text` spells, in which `names` gives each name's meaning.

    The formulas of one model share a `reading`, which records whether any had to be interpreted.
    """
    if isinstance(text, bool) or not isinstance(text, str | numbers.Real) or not str(text).strip():
        found = "nothing" if text is None or isinstance(text, str) else f"a {type(text).__name__}"
        raise InputError(f"A value is missing: found {found}. Write a number or a formula.")
    text, reading = str(text), reading or Reading(names)
    if len(text) > MAX_LENGTH:
        raise InputError(f"A formula has over {MAX_LENGTH} characters. Split it into definitions.")
    source = plain(text)
    if source.lower().lstrip("+-.") in {"inf", "infinity", "nan", "∞"} and source not in names:
        raise InputError(f"'{source}' is not finite. Give a finite number.")
    lost = lost_backslash(text)
    try:
        parser = _Parser(Scanner(text, reading, FUNCTIONS), names)
        result = parser.whole()
        if doubt := lost or parser.doubt:
            reading.doubted = True
            if reading.interpreted:
                raise doubt
    except InputError as error:
        shown = " ".join(source.strip("$").split())
        shown = shown if len(shown) <= 70 else shown[:67] + "..."
        stop = "" if str(error).endswith("?") else "."
        raise lost or InputError(f"In '{shown}', {error}{stop}") from None
    return result


def mentioned(text: object) -> set[str]:
    """Return the names in `text`, with Greek letters spelt out."""
    return {spell(word) for word in words(str(text))}


def _nodes(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    pending = [(expression, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > 2 * MAX_DEPTH:
            raise InputError(f"formulas nest more than {MAX_DEPTH} deep. Simplify the model")
        yield node
        pending += [(child, depth + 1) for child in node.args]


class _Parser:
    def __init__(self, scanner: Scanner, names: Mapping[str, sympy.Expr]) -> None:
        self.source, self.doubt, self.names = scanner.source, scanner.doubt, names
        self.tokens = [*scanner.tokens, Token("", "")]
        self.at = 0
        self.kind, self.text = self.tokens[0]

    def take(self) -> str:
        taken = self.text
        self.at = min(self.at + 1, len(self.tokens) - 1)
        self.kind, self.text = self.tokens[self.at]
        return taken

    def since(self, start: int, end: int | None = None) -> str:
        return written(self.tokens[start : self.at if end is None else end])

    def whole(self) -> sympy.Expr:
        try:
            result = self.sum(0)
        except (OverflowError, TypeError, ZeroDivisionError) as error:
            raise InputError("the value is not a finite real number. Check it") from error
        if self.text:
            raise self.unexpected()
        if any(count > MAX_SIZE for count, _ in enumerate(_nodes(result))):
            raise InputError(f"written out, it has more than {MAX_SIZE} parts. Simplify the model")
        return result

    def unexpected(self) -> InputError:
        if not self.text:
            return InputError("the formula ends too soon. Complete it and close every bracket")
        if self.text == "," and (comma := re.search(r"(\d+(?: \d{3})*) ?, ?(\d+)", self.source)):
            whole = comma[1].replace(" ", "") + comma[2]
            thousands = f", or no separator if it marks thousands ({whole})"
            return InputError(
                f"'{comma[0]}' has a comma. Use a decimal point ({comma[1]}.{comma[2]})"
                + thousands * (len(comma[2]) == 3 and comma[1] != "0")
            )
        return InputError(
            f"'{self.text}' is out of place. Use numbers, names, + - * / ^ and paired brackets"
        )

    def unclear(self, start: int, operand: int, depth: int) -> InputError:
        """Refuse a product without its sign that may belong to a divisor or an exponent."""
        end = self.at
        while self.kind in _UNSIGNED:
            self.take()
            self.power(depth + 1)
        typed = [Token("", " ") if t.kind in _UNSIGNED else t for t in self.tokens[start : self.at]]
        return ambiguous(
            written(typed),
            f"({self.since(start, end)}){self.since(end)}",
            f"{self.since(start, operand)}({self.since(operand)})",
        )

    def checked(self, value: sympy.Expr) -> sympy.Expr:
        """Refuse a value before SymPy does more arithmetic on it, which could run for ever."""
        for part in sympy.Mul.make_args(value):
            if part.is_Rational and max(abs(part.p), part.q).bit_length() > _MAX_BITS:
                raise InputError("a number has too many digits. Rescale the model")
            if part.is_Pow and part.exp.is_number and abs(float(part.exp)) > MAX_POWER:
                raise InputError(f"a power exceeds {MAX_POWER}. Use a smaller one")
            if part.is_number and not math.isfinite(float(part)):
                raise OverflowError
        return value

    def sum(self, depth: int) -> sympy.Expr:
        terms = [self.product(depth)]
        while self.text in {"+", "-"}:
            terms.append(self.product(depth) if self.take() == "+" else -self.product(depth))
        return self.checked(sympy.Add(*terms))

    def product(self, depth: int) -> sympy.Expr:
        # A leading minus is a factor, or SymPy would multiply it into a bracket that follows.
        factors = [-1] if self.text == "-" and self.take() else []
        start = self.at
        factors.append(self.power(depth))
        while self.text in {"*", "/"}:
            after_number = self.kind == "implied" and self.tokens[self.at - 1].kind == "number"
            divide, operand = self.take() == "/", self.at
            factor = self.power(depth)
            if divide and self.kind in _UNSIGNED:
                raise self.unclear(start, operand, depth)
            if after_number:
                self.beside_number(factor, operand)
            if divide and factor == 0:
                raise InputError("there is a division by zero, which is not finite. Check it")
            factors.append(1 / factor if divide else factor)
        return self.checked(sympy.Mul(*factors))

    def beside_number(self, factor: sympy.Expr, start: int) -> None:
        """Refuse 1½, 0.5 (0.3 - 0.7) and 5e^-3, which are hardly meant as products."""
        number, rest, first = self.tokens[start - 2].text, self.since(start), self.tokens[start]
        if first.kind == "e" and factor.is_number and re.fullmatch(r"e\W+\d+\)?", rest):
            raise ambiguous(number + rest, f"{number}*10{rest[1:]}", f"{number}*{rest}")
        if first.text == "(" and factor.is_Rational:
            raise InputError(
                f"an operator is missing between '{number}' and '{rest}'. Add it, or give just "
                "one number"
            )

    def power(self, depth: int) -> sympy.Expr:
        if depth > MAX_DEPTH:
            raise InputError(f"brackets and powers nest more than {MAX_DEPTH} deep. Simplify it")
        if self.text in {"+", "-"}:
            return self.power(depth + 1) if self.take() == "+" else -self.power(depth + 1)
        start, first = self.at, self.tokens[self.at]
        base = self.atom(depth)
        if self.text not in POWER:
            return base
        sign, operand, opening = self.take(), self.at, self.text
        exponent = self.power(depth + 1)
        if self.kind in _UNSIGNED and opening != "(":
            signed = opening in {"+", "-"} and not exponent.is_number
            if self.kind == "joined" or first.kind == "e" or signed:
                raise self.unclear(start, operand, depth)
        if first.kind == "e":
            return self.checked(sympy.exp(exponent))
        if first == ("name", "e") and sign == "^" and not exponent.is_number:
            raised = self.since(operand)
            self.doubt = ambiguous(f"e^{raised}", f"exp({raised})", f"e**{raised}, with your e")
        constant = exponent.as_coeff_Add()[0].as_coeff_Mul()[0]
        if abs(float(exponent if exponent.is_number else constant)) > MAX_POWER:
            raise InputError(f"a power exceeds {MAX_POWER}. Use a smaller one")
        if exponent.is_Rational and exponent.q > 1000 and base.as_coeff_Mul()[0] != 1:
            # SymPy would factorise the base in search of an exact root.
            return self.checked(sympy.exp(exponent * sympy.log(base), evaluate=False))
        return self.checked(base**exponent)

    def atom(self, depth: int) -> sympy.Expr:
        if self.kind == "number":
            digits = self.take()
            scale = digits.lower().partition("e")[2] or "0"
            if len(digits) > 1300 or abs(int(scale)) > 300:
                raise InputError("a number is too large or too small to be finite. Rescale it")
            parts = 100 if self.text == "%" and self.take() else 1
            return self.checked(sympy.Rational(Fraction(digits) / parts))
        if self.kind == "name":
            return self.names[self.take()]
        if self.kind == "function":
            return self.call(self.take(), depth)
        if self.kind == "e" and self.take():
            return sympy.E
        if self.text != "(":
            raise self.unexpected()
        self.take()
        inner = self.sum(depth + 1)
        self.close()
        return inner

    def close(self) -> None:
        if self.text != ")":
            raise self.unexpected()
        self.take()

    def call(self, name: str, depth: int) -> sympy.Expr:
        arguments: list[sympy.Expr] = []
        several = name.lower() in {"min", "max"}
        while not arguments or (several and self.text == ","):
            self.take()
            arguments.append(self.sum(depth + 1))
        self.close()
        if several and len(arguments) < 2:
            raise InputError(f"{name} has one argument. Give it two or more")
        return self.checked(FUNCTIONS[name.lower()](*arguments))

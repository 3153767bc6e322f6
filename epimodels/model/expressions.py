"""Arithmetic text to SymPy, by recursive descent. No text is ever evaluated as Python."""

import math
import numbers
import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

import sympy

from ..errors import InputError, suggest
from .names import NAME, resolve, spell, tidy

MAX_LENGTH = 5000
MAX_DEPTH = 30
MAX_POWER = 100
MAX_SIZE = 5000
_MAX_BITS = 4000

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

_HABITS = {
    "t": "Rates cannot depend on time, so remove it",
    "e": "Write exp(x) for the exponential, or give e a value under 'parameters'",
    "pi": "Give it a value under 'parameters'",
    "N": "Give it a value under 'parameters', or define it, as in 'definitions: {N: S + I + R}'",
}
_PASTED = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗•", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("\u200b\ufeff\u2060", "")
    | {"[": "(", "]": ")"}
)
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME})"
    r"|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S))"
)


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


def number(value: object) -> float:
    """Return a finite number, given one or text such as `1e-3` or `1/52`."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and abs(value) < 1e300:  # type: ignore[operator]
        return float(value)
    return float(parse(value, {}))


def parse(text: object, names: Mapping[str, sympy.Expr]) -> sympy.Expr:
    """Return the expression that `text` spells, in which `names` gives each name's meaning."""
    if isinstance(text, bool) or not isinstance(text, str | numbers.Real) or not str(text).strip():
        found = "nothing" if text is None or isinstance(text, str) else f"a {type(text).__name__}"
        raise InputError(f"A value is missing: found {found}. Write a number or a formula.")
    source = _plain(str(text))
    if source.lower().lstrip("+-.") in {"inf", "infinity", "nan", "∞"} and source not in names:
        raise InputError(f"'{source}' is not finite. Give a finite number.")
    parser = _Parser(source, names)
    try:
        result = parser.sum(0)
    except (OverflowError, TypeError, ZeroDivisionError) as error:
        raise parser.fail("the value is not a finite real number. Check it") from error
    if parser.text:
        raise parser.unexpected()
    if any(count > MAX_SIZE for count, _ in enumerate(_nodes(result))):
        raise parser.fail(f"written out, it has more than {MAX_SIZE} parts. Simplify the model")
    return result


def mentioned(text: object) -> set[str]:
    """Return the names in `text`, with Greek letters spelt out."""
    return {spell(match["name"]) for match in _TOKEN.finditer(_plain(str(text))) if match["name"]}


def _plain(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise InputError(f"A formula has over {MAX_LENGTH} characters. Split it into definitions.")
    raised = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", lambda match: f"^({match[0]})", text)
    halves = re.sub("[¼-¾⅐-⅞]", lambda match: f"({match[0]})", raised)
    return tidy(halves).translate(_PASTED).strip()


def _nodes(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    pending = [(expression, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > 2 * MAX_DEPTH:
            raise InputError(f"Formulas nest more than {MAX_DEPTH} deep. Simplify the model.")
        yield node
        pending += [(child, depth + 1) for child in node.args]


class _Parser:
    def __init__(self, source: str, names: Mapping[str, sympy.Expr]) -> None:
        self.source, self.names = source, names
        self.tokens = _TOKEN.finditer(source)
        self.kind = self.text = self.previous = ""
        self.take()

    def take(self) -> str:
        match = next(self.tokens, None)
        self.previous = self.text
        self.kind = str(match.lastgroup) if match else ""
        self.text = match[self.kind] if match else ""
        return self.previous

    def fail(self, problem: str) -> InputError:
        shown = self.source if len(self.source) <= 70 else self.source[:67] + "..."
        return InputError(f"In '{shown}', {problem}.")

    def unexpected(self) -> InputError:
        if not self.text:
            return self.fail("the formula ends too soon. Complete it and close every bracket")
        if self.text == "," and (comma := re.search(r"(\d+),(\d+)", self.source)):
            return self.fail(
                f"'{comma[0]}' has a comma. Use a decimal point ({comma[1]}.{comma[2]}), "
                f"or no separator if it marks thousands ({comma[1]}{comma[2]})"
            )
        if self.text == "(" and re.search(rf"{re.escape(self.previous)}\s*\(t\)", self.source):
            return self.fail(f"'{self.previous}(t)' has an argument. Write just {self.previous}")
        if self.kind == "name" and not self.names:
            return self.fail(
                f"'{self.text}' follows the number. Leave units out, and write 5e-3 for 0.005"
            )
        if self.kind in {"name", "number"} or self.text == "(":
            return self.fail(
                f"an operator is missing between '{self.previous}' and '{self.text}'. "
                f"For a product, write {self.previous}*{self.text}"
            )
        return self.fail(
            f"'{self.text}' is out of place. Use numbers, names, + - * / ^ and paired brackets"
        )

    def checked(self, value: sympy.Expr) -> sympy.Expr:
        """Refuse a value before SymPy does more arithmetic on it, which could run for ever."""
        for part in sympy.Mul.make_args(value):
            if part.is_Rational and max(abs(part.p), part.q).bit_length() > _MAX_BITS:
                raise self.fail("a number has too many digits. Rescale the model")
            if part.is_Pow and part.exp.is_number and abs(float(part.exp)) > MAX_POWER:
                raise self.fail(f"a power exceeds {MAX_POWER}. Use a smaller one")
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
        factors.append(self.power(depth))
        while self.text in {"*", "/"}:
            divide = self.take() == "/"
            factor = self.power(depth)
            if divide and factor == 0:
                raise self.fail("there is a division by zero, which is not finite. Check it")
            factors.append(1 / factor if divide else factor)
        return self.checked(sympy.Mul(*factors))

    def power(self, depth: int) -> sympy.Expr:
        if depth > MAX_DEPTH:
            raise self.fail(f"brackets and powers nest more than {MAX_DEPTH} deep. Simplify it")
        if self.text in {"+", "-"}:
            return self.power(depth + 1) if self.take() == "+" else -self.power(depth + 1)
        base = self.atom(depth)
        if self.text not in {"^", "**"}:
            return base
        self.take()
        exponent = self.power(depth + 1)
        constant = exponent.as_coeff_Add()[0].as_coeff_Mul()[0]
        if abs(float(exponent if exponent.is_number else constant)) > MAX_POWER:
            raise self.fail(f"a power exceeds {MAX_POWER}. Use a smaller one")
        if exponent.is_Rational and exponent.q > 1000 and base.as_coeff_Mul()[0] != 1:
            # SymPy would factorise the base in search of an exact root.
            return self.checked(sympy.exp(exponent * sympy.log(base), evaluate=False))
        return self.checked(base**exponent)

    def atom(self, depth: int) -> sympy.Expr:
        if self.kind == "number":
            digits = self.take()
            scale = digits.lower().partition("e")[2] or "0"
            if len(digits) > 1300 or abs(int(scale)) > 300:
                raise self.fail("a number is too large or too small to be finite. Rescale it")
            return self.checked(sympy.Rational(Fraction(digits)))
        if self.kind == "name":
            name = self.take()
            if self.text == "(" and name not in self.names:
                return self.call(name, depth)
            return self.lookup(name)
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

    def lookup(self, name: str) -> sympy.Expr:
        if not self.names:
            raise self.fail(
                f"'{name}' is not a number. Write one such as 0.5, 1e-3 or 1/52 "
                "(in a model, a formula belongs under 'definitions')"
            )
        try:
            return self.names[resolve(name, self.names, "name")]
        except InputError:
            if name in _HABITS:
                raise self.fail(f"'{name}' is unknown. {_HABITS[name]}") from None
            known = sorted(self.names, key=len, reverse=True)
            joined = re.findall("|".join(map(re.escape, known)), name)
            if "".join(joined) == name:
                raise self.fail(
                    f"'{name}' is unknown. For a product, write {'*'.join(joined)}"
                ) from None
            remedy = suggest(spell(name), self.names)
            raise self.fail(
                f"'{name}' is unknown. {remedy} A new parameter needs a value under 'parameters'"
            ) from None

    def call(self, name: str, depth: int) -> sympy.Expr:
        function = FUNCTIONS.get(name.lower())
        if function is None:
            if any(spell(known) == spell(name) for known in self.names):
                raise self.unexpected()
            raise self.fail(f"'{name}' is not a function. {suggest(name, FUNCTIONS).rstrip('.')}")
        arguments: list[sympy.Expr] = []
        several = name.lower() in {"min", "max"}
        while not arguments or (several and self.text == ","):
            self.take()
            arguments.append(self.sum(depth + 1))
        self.close()
        if several and len(arguments) < 2:
            raise self.fail(f"{name} has one argument. Give it two or more")
        return self.checked(function(*arguments))

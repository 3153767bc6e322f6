"""Expressions as text that parses back, and as LaTeX in which a name is only ever a name."""

import re
from collections.abc import Sequence

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from .names import GREEK_WORDS, spell

# Greek letters that look like Latin ones have no command in LaTeX.
_CAPITALS = {"Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi"}
_COMMANDS = {word for word in GREEK_WORDS if word.islower()} - {"omicron"} | _CAPITALS | {"Omega"}


class _Text(StrPrinter):
    def _print_Exp1(self, _: sympy.Expr) -> str:
        return "exp(1)"

    def _as_ordered_terms(self, expression: sympy.Expr, order: object = None) -> list[sympy.Expr]:
        terms = list(super()._as_ordered_terms(expression, order))
        if terms[0].as_coeff_Mul()[0] < 0:  # begin with the gains
            terms.sort(key=lambda term: bool(term.as_coeff_Mul()[0] < 0))
        return terms

    def _print_Mul(self, expression: sympy.Expr) -> str:
        # Read back, the 2 in x/(2*(a + b)) would be multiplied into the sum.
        divisor = expression.as_coeff_Mul(rational=True)[0].q
        if divisor != 1 and any(f.is_Pow and f.base.is_Add for f in expression.args):
            return f"{self._print(expression * divisor)}/{divisor}"
        return str(super()._print_Mul(expression))

    def _print_Abs(self, expression: sympy.Expr) -> str:
        arguments = ", ".join(self._print(argument) for argument in expression.args)
        return f"{type(expression).__name__.lower()}({arguments})"

    _print_Min = _print_Max = _print_Abs


def to_text(expression: sympy.Expr) -> str:
    """Return `expression` in the syntax of model files."""
    return str(_Text().doprint(expression))


def name_to_latex(name: str) -> str:
    r"""Return a name as mathematics: `beta_v` as `\beta_{v}` and `S1` as `S_{1}`."""
    star = "^{*}" if name.endswith("_star") else ""
    stem = spell(name).removesuffix("_star")
    parts = re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+))?", stem)
    if not parts:
        return r"\mathrm{" + re.sub(r"\W", "", stem).replace("_", r"\_") + "}" + star
    head, index = parts[1], parts[2] or parts[3]
    return _word(head) + (f"_{{{_word(index)}}}" if index else "") + star


def _word(word: str) -> str:
    if word in _COMMANDS:
        return "\\" + word
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


class _Latex(LatexPrinter):
    """Writes as the literature does: gains before losses, and rates before compartments."""

    def __init__(self, order: Sequence[str]) -> None:
        super().__init__({"ln_notation": True})
        self.rank = {name: i for i, name in enumerate(order)}

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "") -> str:
        name = name_to_latex(symbol.name)
        return f"{{{name}}}" if "^" in name else name

    def _print_Exp1(self, _: sympy.Expr, exp: object = None) -> str:
        return "e^{1}"

    def _key(self, part: sympy.Expr) -> tuple[object, ...]:
        ranks = sorted(self.rank[s.name] for s in part.free_symbols if s.name in self.rank)
        simple = part.as_base_exp()[0].is_Symbol
        size = bool(re.match(r"[A-Z](?![a-z])", str(part)))  # such as N or K, which follow rates
        return not part.is_number, bool(ranks), simple == bool(ranks), ranks, size, str(part)

    def _print_Add(self, expression: sympy.Expr, order: object = None) -> str:
        def key(term: sympy.Expr) -> tuple[object, ...]:
            number, varies, _, *rest = self._key(term)
            return bool(term.as_coeff_Mul()[0] < 0), number, varies, *rest

        terms = sorted(expression.args, key=key)
        return " + ".join(map(self._print, terms)).replace("+ -", "- ")

    def _print_Mul(self, expression: sympy.Expr) -> str:
        number, factors = expression.as_coeff_mul()
        above = [f for f in factors if not (f.is_Pow and f.exp.is_negative)]
        below = [1 / f for f in factors if f not in above]
        above += [sympy.Integer(abs(number.p))] * (abs(number.p) != 1 or not above)
        below += [sympy.Integer(number.q)] * (number.q != 1)
        sign = "-" if number < 0 else ""
        if not below:
            return sign + self._product(above, bare=not sign)
        # A sum or root of fractions stands beside the fraction, not on top of it.
        tall = [f for f in above if any(p.exp.is_negative for p in f.atoms(sympy.Pow))]
        top = self._product([f for f in above if f not in tall] or [sympy.S.One])
        beside = f" {self._product(tall, bare=False)}" if tall else ""
        return rf"{sign}\frac{{{top}}}{{{self._product(below)}}}{beside}"

    def _product(self, factors: list[sympy.Expr], bare: bool = True) -> str:
        if bare and len(factors) == 1:
            return str(self._print(factors[0]))
        texts = [
            rf"\left({self._print(factor)}\right)" if factor.is_Add else self._print(factor)
            for factor in sorted(factors, key=self._key)
        ]
        texts[1:] = [rf"\cdot {text}" if text[0].isdigit() else text for text in texts[1:]]
        # Without a space, the product of two words reads as one word.
        return (r"\," if any("mathrm" in text for text in texts) else " ").join(texts)


def to_latex(expression: sympy.Expr, compartments: Sequence[str] = ()) -> str:
    """Return an expression or a matrix as LaTeX, with `compartments` last in each product."""
    return str(_Latex(compartments).doprint(expression))

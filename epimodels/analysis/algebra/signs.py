"""Polynomials in a model's parameters: their factors, and the signs that the bounds give them."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from math import inf, prod
from typing import Any

import sympy

from .polynomials import (
    MAX_DEGREE,
    MAX_TERMS,
    Fractions,
    NoAlgebra,
    Polynomial,
    coefficients,
    irrational,
    rational,
    substituted,
)

#: Roughly the terms that one formula may handle, which take about half a second.
MAX_WORK = 120_000
#: The most terms in a polynomial whose discriminant is looked at.
_MAX_SQUARED = 12


@dataclass
class Known:
    """What is known of the symbols, and the `work` done so far. Without bounds, one is positive.

    `sums` gives the name of each sum that is worth keeping whole. The rings of one derivation meet
    the same polynomials again and again, and share those that are `factorised`.
    """

    bounds: dict[sympy.Expr, tuple[float, float]] = field(default_factory=dict)
    values: dict[sympy.Expr, float] = field(default_factory=dict)
    sums: dict[sympy.Expr, sympy.Expr] = field(default_factory=dict)
    work: int = 0
    factorised: dict[tuple[Any, str], Any] = field(default_factory=dict)

    def number(self, expression: sympy.Expr) -> float:
        """Return the present value, or NaN if there is no real one."""
        values = {s: sympy.Float(self.values.get(s, 0.5)) for s in expression.free_symbols}
        try:
            return float(expression.xreplace(values))
        except (TypeError, ValueError, ZeroDivisionError):
            return float("nan")


class Ring(Fractions):
    """Turns `expressions` into cancelled fractions, which must be rational in the `unknowns`.

    The unknowns are the first variables. Any other irrational part is a variable of its own.
    """

    def __init__(
        self, expressions: Iterable[sympy.Expr], known: Known, unknowns: Collection[sympy.Expr] = ()
    ) -> None:
        found: set[sympy.Expr] = set()
        for leaf in _leaves(expressions):
            found |= {*leaf.free_symbols, *irrational(leaf, set(unknowns))}
        self.variables = [*unknowns, *sorted(found - set(unknowns), key=_order)] or [sympy.Dummy()]
        super().__init__(self.variables, {})
        self.known = known
        self.bounds = [known.bounds.get(v) or _natural_bounds(v) for v in self.variables]
        values = (known.values[v] if v in known.values else known.number(v) for v in self.variables)
        self._values = [rational(value if abs(value) < inf else 0.5) for value in values]
        self._factors: dict[str, tuple[Any, list[tuple[Polynomial, int]]]] = {}
        self._signs: dict[str, int] = {}

    def __call__(self, node: sympy.Expr) -> tuple[Polynomial, Polynomial]:
        if node not in self._known:
            top, bottom = super().__call__(node)
            self.spend(top, bottom)
            common = top.gcd(bottom)
            self._known[node] = top / common, bottom / common
        return self._known[node]

    def spend(self, *polynomials: Polynomial) -> None:
        """Count the work of handling some polynomials, and stop if there has been too much."""
        for polynomial in polynomials:
            self.known.work += 2 + len(polynomial)
            large = len(polynomial) > MAX_TERMS or polynomial.total_degree() > MAX_DEGREE
            if large or self.known.work > MAX_WORK:
                raise NoAlgebra

    def factors(self, polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
        """Return the constant, and each irreducible factor with its power."""
        if (key := str(polynomial)) not in self._factors:
            self.spend(polynomial, polynomial, polynomial)
            if (self.ring, key) not in self.known.factorised:
                self.known.factorised[self.ring, key] = polynomial.factor()
            self._factors[key] = self.known.factorised[self.ring, key]
        return self._factors[key]

    def value(self, polynomial: Polynomial) -> Any:
        """Return the present value, as an exact fraction."""
        return polynomial(*self._values)

    def sign(self, polynomial: Polynomial) -> int:
        """Return the sign that holds everywhere strictly within the bounds, or 0 if none is shown.

        Each variable is written in a positive one, and the coefficients must then agree.
        """
        if (key := str(polynomial)) in self._signs:
            return self._signs[key]
        for i, degree in enumerate(polynomial.degrees()):
            (low, high), t = self.bounds[i], self.ring.gen(i)
            if degree <= 0 or (low, high) == (0, inf):
                continue
            if low >= 0 and coefficient_sign(polynomial):
                continue
            if low > -inf and high < inf:
                polynomial = substituted(polynomial, i, rational(low) + rational(high) * t, 1 + t)
            elif low > -inf or high < inf:
                shifted = rational(low) + t if low > -inf else rational(high) - t
                polynomial = substituted(polynomial, i, shifted, self._one)
            elif polynomial != substituted(polynomial, i, -t, self._one):
                return self._signs.setdefault(key, 0)
            self.spend(polynomial)
        return self._signs.setdefault(key, coefficient_sign(polynomial))

    def _definite(self, polynomial: Polynomial) -> int:
        """The sign of a short quadratic that has no real root, such as (a - b)^2 + c, or 0."""
        for i, degree in enumerate(polynomial.degrees() if len(polynomial) <= _MAX_SQUARED else ()):
            if degree == 2:
                c, b, a = coefficients(polynomial, i)
                constant, factors = self.factors(b * b - 4 * a * c)
                if constant * prod(self.sign(f) for f, power in factors if power % 2) < 0:
                    return self.sign(a)
        return 0

    def doubtful(self, *polynomials: Polynomial) -> tuple[int, list[Polynomial]]:
        """Reduce the sign of a product to a known sign, times the factors whose sign is not."""
        sign = 1
        unknown: list[Polynomial] = []
        for polynomial in polynomials:
            constant, factors = self.factors(polynomial)
            sign *= (constant > 0) - (constant < 0)
            for factor in (factor for factor, power in factors if power % 2):
                if known := self.sign(factor) or self._definite(factor):
                    sign *= known
                elif factor in unknown:
                    unknown.remove(factor)
                else:
                    unknown.append(factor)
        return sign, unknown

    def proven(self, *polynomials: Polynomial) -> int:
        """Return the sign of a product, if that of each factor is known, and otherwise 0."""
        sign, unknown = self.doubtful(*polynomials)
        return 0 if unknown else sign


def coefficient_sign(polynomial: Polynomial) -> int:
    """Return the sign that all the coefficients share, or 0."""
    numbers = polynomial.coeffs()
    return 0 if not numbers else 1 if min(numbers) > 0 else -1 if max(numbers) < 0 else 0


def _leaves(expressions: Iterable[sympy.Expr]) -> Iterator[sympy.Expr]:
    """Yield what the arithmetic is done on, visiting a part that is shared only once."""
    waiting, seen = list(expressions), set()
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
                waiting += node.args
            else:
                yield node


def _order(variable: sympy.Expr) -> str:
    return variable.name if variable.is_Symbol else f"~{variable}"


def _natural_bounds(variable: sympy.Expr) -> tuple[float, float]:
    root = variable.is_Pow and variable.exp.is_Rational and variable.exp.q == 2
    return (0, inf) if variable.is_Symbol or root or variable.is_nonnegative else (-inf, inf)

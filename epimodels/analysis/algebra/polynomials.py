"""SymPy expressions as FLINT's polynomials and back, within a budget."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import flint
import sympy

from ...model.expressions import exact

Polynomial = Any  # flint.fmpq_mpoly

# The budget counts work, not seconds, so that every machine gives the same answer.
MAX_DEGREE = 80
MAX_TERMS = 4000


class NoAlgebra(Exception):
    """The rates are not rational, or the algebra would exceed its budget."""


@lru_cache(maxsize=1000)
def rational(value: float) -> Any:
    """Return the FLINT fraction that a float stands for."""
    return flint.fmpq(*exact(value).as_integer_ratio())


def coefficients(polynomial: Polynomial, variable: int) -> list[Polynomial]:
    """Return the coefficients of the powers of one variable, lowest first."""
    generator, result = polynomial.context().gen(variable), []
    while polynomial:
        polynomial, remainder = divmod(polynomial, generator)
        result.append(remainder)
    return result


def leading(polynomial: Polynomial, variable: int) -> tuple[Polynomial, Polynomial]:
    """Return the coefficient of the highest power of one variable, and the lower terms."""
    return divmod(polynomial, polynomial.context().gen(variable) ** polynomial.degrees()[variable])


def gross(polynomial: Polynomial) -> Polynomial:
    """Return a polynomial with all its coefficients made positive: the scale of its terms."""
    return polynomial.context().from_dict({powers: abs(c) for powers, c in polynomial.terms()})


def times(first: Polynomial, second: Polynomial) -> Polynomial:
    """Multiply, unless the product would be huge."""
    if len(first) * len(second) > 1 << 18:
        raise NoAlgebra
    return first * second


def substituted(
    polynomial: Polynomial, variable: int, top: Polynomial, bottom: Polynomial
) -> Polynomial:
    """Put top/bottom for a variable, and multiply by `bottom` to the degree in that variable."""
    result, scale = polynomial * 0, bottom**0
    for k, part in enumerate(reversed(coefficients(polynomial, variable))):
        scale = times(scale, bottom) if k else scale
        result = times(result, top) + times(part, scale)
    return result


def irrational(node: sympy.Expr, variables: set[sympy.Symbol]) -> Iterator[sympy.Expr]:
    """Yield the largest parts that are not rational functions and do not involve `variables`."""
    plain = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
    if plain or node.free_symbols & variables:
        for argument in node.args:
            yield from irrational(argument, variables)
    elif not (node.is_Symbol or node.is_Rational):
        if node.has(sympy.nan, sympy.zoo):
            raise NoAlgebra
        yield node


def to_sympy(polynomial: Polynomial, variables: Sequence[sympy.Expr]) -> sympy.Expr:
    """Return a polynomial with `variables` in the places of its own."""
    terms = []
    for powers, c in polynomial.terms():
        factors = (v ** int(power) for v, power in zip(variables, powers, strict=True) if power)
        terms.append(sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *factors))
    return sympy.Add(*terms)


class Fractions:
    """Turns expressions into (numerator, denominator) in `variables`, given other `values`."""

    def __init__(self, variables: Sequence[sympy.Expr], values: Mapping[sympy.Expr, float]) -> None:
        self.ring = flint.fmpq_mpoly_ctx.get(("x", len(variables)), "lex")
        self._one = one = self.ring.constant(1)
        try:
            self._known = {s: (one * rational(v), one) for s, v in values.items()}
        except ValueError:  # a value is not finite
            raise NoAlgebra from None
        self._known |= {s: (g, one) for s, g in zip(variables, self.ring.gens(), strict=True)}
        #: All that the expressions so far divide by.
        self.poles: list[Polynomial] = []

    def __call__(self, node: sympy.Expr) -> tuple[Polynomial, Polynomial]:
        if node in self._known:
            return self._known[node]
        if node.is_Rational:
            return self._one * flint.fmpq(node.p, node.q), self._one
        if node.is_Pow:
            parts = self._repeated(node)
        elif node.is_Add or node.is_Mul:
            parts = [self(argument) for argument in node.args]
        else:
            raise NoAlgebra
        top, bottom = parts[0] if parts else (self._one, self._one)
        for above, below in parts[1:]:
            if not node.is_Add:
                top, bottom = times(top, above), times(bottom, below)
            elif below == bottom:
                top = top + above
            else:
                common = bottom.gcd(below)
                top = times(top, below / common) + times(above, bottom / common)
                bottom = times(bottom, below / common)
            if max(len(top), len(bottom)) > MAX_TERMS:
                raise NoAlgebra
        self._known[node] = top, bottom
        return top, bottom

    def _repeated(self, node: sympy.Expr) -> list[tuple[Polynomial, Polynomial]]:
        """The factors of a power, whose exponent may be a parameter with a whole value."""
        (above, below), (top, bottom) = self(node.exp), self(node.base)
        if not (above.is_constant() and below.is_constant()):
            raise NoAlgebra
        power = flint.fmpq(sum((above / below).coeffs()))
        if power.q != 1 or abs(power) > MAX_DEGREE or (power < 0 and not top):
            raise NoAlgebra
        if power < 0:
            self.poles.append(top)
            top, bottom = bottom, top
        return [(top, bottom)] * abs(int(power.p))

"""A formula as a sum of products that does not depend on how it was spelt.

Brackets are multiplied out, and a sum that was put over one denominator is taken apart again. What
is not a sum, a product or a power, such as exp(-m*I), stays whole as one factor.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import product

import sympy

#: Factors, each with its power. The empty product is 1.
Product = frozenset[tuple[sympy.Expr, Fraction]]
#: Products, each with its multiple, which is never 0.
Sum = dict[Product, Fraction]

ONE: Product = frozenset()
#: A product with more terms than this stays whole. No epidemic model's rate comes near it.
_MAX_TERMS = 1000
#: SymPy factorises a denominator with this many terms in well under a second.
_MAX_FACTORED = 40


def expand(formula: sympy.Expr) -> Sum:
    """Return the terms of a formula."""
    return dict(_expanded(formula))


# The variants of a model that the analysis makes have the same equations.
@lru_cache(maxsize=1024)
def _expanded(formula: sympy.Expr) -> Sum:
    terms = _multiplied_out(formula)
    while len(terms) <= _MAX_TERMS:
        options = [(_cost(add(terms, change)), change) for change in _cancellations(terms)]
        best = min(options, key=lambda o: (o[0], sorted(map(order, o[1]))), default=None)
        if best is None or best[0] >= _cost(terms):
            break
        terms = add(terms, best[1])
    return terms


def add(*sums: Sum) -> Sum:
    """Return the sum of several sums."""
    return _collected(term for each in sums for term in each.items())


def scaled(terms: Sum, multiple: Fraction | int, factor: Product = ONE) -> Sum:
    """Return a sum times a number and a product."""
    return {_times(each, factor): multiple * c for each, c in terms.items()}


def abbreviated(terms: Sum, name: sympy.Symbol, meaning: Sum) -> Sum:
    """Return a sum with `name` in place of each multiple of `meaning` among its terms."""
    first = min(meaning, key=order)
    for each in sorted((each for each in terms if divides(first, each)), key=order):
        multiple, rest = terms.get(each, 0) / meaning[first], _times(each, first, -1)
        spelt_out = scaled(meaning, multiple, rest)
        # With nu = 18*gamma, a plain gamma is not to become nu/18.
        if spelt_out.items() <= terms.items() and (len(meaning) > 1 or abs(multiple) == 1):
            terms = add(terms, scaled(spelt_out, -1), scaled(_whole(name), multiple, rest))
    return terms


def formula(terms: Sum) -> sympy.Expr:
    """Return a sum as a SymPy expression."""
    return sympy.Add(
        *(
            sympy.Mul(sympy.Rational(c), *(base ** sympy.Rational(n) for base, n in each))
            for each, c in terms.items()
        )
    )


def by_shape(terms: Sum, states: Collection[sympy.Symbol]) -> dict[Product, Sum]:
    """Return, for each function of the `states` in a sum, its coefficient in the parameters."""
    shapes: dict[Product, Sum] = defaultdict(dict)
    for each, c in terms.items():
        shape = frozenset(f for f in each if not f[0].free_symbols.isdisjoint(states))
        shapes[shape][each - shape] = c
    return dict(shapes)


def above(factors: Product) -> set[sympy.Symbol]:
    """Return the symbols in a product's numerator."""
    return {s for base, power in factors if power > 0 for s in base.free_symbols}


def divides(first: Product, second: Product) -> bool:
    """Say whether the second product is the first times further factors."""
    powers = dict(second)
    return all(powers.get(base, 0) / power >= 1 for base, power in first)


def order(factors: Product) -> tuple[Fraction | int, list[str]]:
    """A key that sorts products by degree, and alike in every run."""
    return sum(abs(n) for _, n in factors), sorted(f"{_name(base)}^{n}" for base, n in factors)


@lru_cache(maxsize=4096)
def _name(base: sympy.Expr) -> str:
    return str(base.name if base.is_Symbol else base)


def _collected(terms: Iterable[tuple[Product, Fraction]]) -> Sum:
    total: Sum = defaultdict(Fraction)
    for each, c in terms:
        total[each] += c
    return {each: c for each, c in total.items() if c}


def _times(first: Product, second: Product, sign: int = 1) -> Product:
    powers = dict(first)
    for base, power in second:
        powers[base] = powers.get(base, 0) + sign * power
    return frozenset((base, power) for base, power in powers.items() if power)


def _whole(base: sympy.Expr, power: sympy.Expr = sympy.S.One) -> Sum:
    return {frozenset([(base, Fraction(power.p, power.q))]): Fraction(1)}


def _multiplied_out(node: sympy.Expr) -> Sum:
    if node.is_Rational:
        return {ONE: Fraction(node.p, node.q)} if node else {}
    if node.is_Add:
        return add(*map(_multiplied_out, node.args))
    if node.is_Mul:
        return _product(node, [_multiplied_out(factor) for factor in node.args])
    base, exponent = node.as_base_exp()
    power, rest = exponent.as_coeff_Mul(rational=True)
    if rest != 1:
        return _whole(base**rest, power)
    if not (base.is_Add and power.is_Integer):
        return _whole(base, power)
    if power > 0:
        return _product(node, [_multiplied_out(base)] * int(power))
    factors = (factor**power for factor in sympy.Mul.make_args(_denominator(base)))
    return _product(
        node,
        [
            _whole(f.base, f.exp) if f.is_Pow and f.exp.is_negative else _multiplied_out(f)
            for f in factors
        ],
    )


def _product(node: sympy.Expr, factors: list[Sum]) -> Sum:
    total = {ONE: Fraction(1)}
    for factor in factors:
        if len(total) * len(factor) > _MAX_TERMS:
            return _whole(node)
        pairs = product(total.items(), factor.items())
        total = _collected((_times(a, b), c * d) for (a, c), (b, d) in pairs)
    return total


@lru_cache(maxsize=1024)
def _denominator(base: sympy.Expr) -> sympy.Expr:
    """Write a sum in one way: 1 + I/K as (K + I)/K, and a product as its factors."""
    if all(term.is_Symbol for term in base.args):
        return base
    terms = _multiplied_out(base)
    degrees = [order(each)[0] for each in terms]
    if len(terms) > _MAX_FACTORED or max(degrees, default=0) > _MAX_FACTORED / 4:
        return base
    if any(not f.is_Symbol and not f.is_Add for each in terms for f, _ in each):
        return base
    return sympy.factor(base) if len(terms) > 2 else sympy.factor_terms(sympy.together(base))


def _cancellations(terms: Sum) -> Iterator[Sum]:
    """Yield sums t - t*(a + b + ...)/(a + b + ...), which are 0 and may remove several terms."""
    seen = set()
    for each, c in terms.items():
        for base in (base for base, power in each if power <= -1 and base.is_Add):
            parts, (whole,) = _multiplied_out(base), _whole(base)
            if len(terms) < len(parts):
                continue
            for part, multiple in parts.items():
                over = _times(each, part, -1)
                if not divides(part, each) or (base, over, c / multiple) in seen:
                    continue
                seen.add((base, over, c / multiple))
                spread = scaled(parts, -c / multiple, over)
                if spread.keys() <= terms.keys():
                    yield add(spread, {_times(over, whole): c / multiple})


def _cost(terms: Sum) -> tuple[int, int]:
    """Fewer terms are better, and then fewer powers: 2*S*I/(S + I) - I, not I - 2*I^2/(S + I)."""
    return len(terms), sum(power > 1 for each in terms for _, power in each)

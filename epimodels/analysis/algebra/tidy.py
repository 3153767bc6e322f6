"""Writing a polynomial shortly, by a search among the ways to split it in two and factorise."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import islice
from math import prod

import sympy

from .polynomials import NoAlgebra, Polynomial, substituted, to_sympy
from .signs import Known, Ring, coefficient_sign

#: A formula with more parts than this is past reading, and slow to work with.
MAX_PARTS = 3000
#: Nor is an irreducible polynomial with more terms than this worth writing.
_MAX_WRITTEN = 250
#: The most promising splits are followed to the end: this many, until the search has done so much
#: work, and from then on only the best.
_WIDTH, _THOROUGH = 3, 12_000
#: Lengths are counted in symbols. A named sum is a little longer than one, as it must be looked up.
_NAME = 1.3

Split = tuple[Polynomial, ...]


def size(expression: sympy.Expr) -> int:
    """Count the parts of a formula, as far as the limit."""
    return sum(1 for _ in islice(sympy.preorder_traversal(expression), MAX_PARTS + 1))


class Writer(Ring):
    """A ring that also turns its polynomials back into formulas, using the `known` sums."""

    def __init__(
        self, expressions: Iterable[sympy.Expr], known: Known, unknowns: Collection[sympy.Expr] = ()
    ) -> None:
        super().__init__(expressions, known, unknowns)
        self._plans: dict[str, tuple[float, Split]] = {}
        self._leanings: dict[str, int] = {}
        self._searched = 0

    @cached_property
    def _sums(self) -> dict[str, tuple[Polynomial, sympy.Expr]]:
        """Each known sum as a factor, with what to write for that factor."""
        found: dict[str, tuple[Polynomial, sympy.Expr]] = {}
        for total, name in self.known.sums.items():
            if total.free_symbols <= set(self.variables):
                constant, factors = self.factors(self(total)[0] / self(total)[1])
                if [power for _, power in factors] == [1]:
                    written = name / sympy.Rational(str(constant))
                    found.setdefault(str(factors[0][0]), (factors[0][0], written))
        return found

    def write(self, top: Polynomial, bottom: Polynomial | None = None) -> sympy.Expr:
        """Return a fraction as a product of short factors, none of them needlessly negative."""
        (above, upper), (below, lower) = self.factors(top), self.factors(bottom or self._one)
        scale, parts = above / below, [*upper, *((factor, -power) for factor, power in lower)]
        signs = [self._leaning(f) or (-1 if self.value(f) < 0 else 1) for f, _ in parts]
        scale *= prod(sign for sign, (_, power) in zip(signs, parts, strict=True) if power % 2)
        for k, (factor, power) in enumerate(parts):
            if scale < 0 and power == 1 and not self._leaning(factor):
                scale, signs[k] = -scale, -signs[k]
        written = (self._sum(f, s) ** int(n) for s, (f, n) in zip(signs, parts, strict=True))
        return sympy.Mul(sympy.Rational(str(scale)), *written)

    def sides(self, polynomial: Polynomial) -> tuple[sympy.Expr, sympy.Expr]:
        """Return the gains and the losses, whose difference is the polynomial."""
        pieces = list(self._pieces(polynomial))
        sides = []
        for sign in (1, -1):
            side = [sign * piece for piece in pieces if self.leaning(piece) == sign]
            apart = sympy.Add(*map(self.write, side))
            whole = self.write(sum(side)) if side and self.leaning(sum(side)) > 0 else apart
            sides.append(min(apart, whole, key=size))
        return sides[0], sides[1]

    def leaning(self, polynomial: Polynomial) -> int:
        """Return the sign that a reader would give a polynomial at sight, or 0. It is no proof."""
        if (key := str(polynomial)) not in self._leanings:
            constant, factors = self.factors(polynomial)
            signs = (self._leaning(factor) for factor, power in factors if power % 2)
            self._leanings[key] = int((constant > 0) - (constant < 0)) * prod(signs)
        return self._leanings[key]

    def _leaning(self, factor: Polynomial) -> int:
        if len(factor) == 2 and not any(factor.monomial(1)):  # such as 1 - p
            return 1 if (self.value(factor) or factor.coefficient(1)) > 0 else -1
        return coefficient_sign(factor) or self.sign(factor)

    def _pieces(self, polynomial: Polynomial) -> Iterator[Polynomial]:
        """Yield terms that each lean one way, and add up to the polynomial."""
        mixed = [f for f, n in self.factors(polynomial)[1] if n % 2 and not self._leaning(f)]
        if not mixed:
            yield polynomial
            return
        for part in self._plan(mixed[0])[1] or self.by_sign(mixed[0]):
            yield from self._pieces(polynomial / mixed[0] * part)

    def _sum(self, factor: Polynomial, sign: int) -> sympy.Expr:
        if str(factor) in self._sums:
            return sign * self._sums[str(factor)][1]
        if split := self._plan(factor)[1]:
            return sympy.Add(*(self.write(sign * part) for part in split))
        return to_sympy(sign * factor, self.variables)

    def _plan(self, factor: Polynomial) -> tuple[float, Split]:
        """The least length found for an irreducible polynomial, and the split that gives it."""
        if (key := str(factor)) not in self._plans:
            if len(factor) > _MAX_WRITTEN:
                raise NoAlgebra
            # A sign that the bounds give should be plain to see: p*r + (1 - p), not p*r - p + 1.
            hidden = key not in self._sums and self.sign(factor) != coefficient_sign(factor)
            plain = self._plain(factor) + hidden
            self._plans[key] = plain, ()
            if len(factor) > 1 and key not in self._sums:
                before, sign, splits = self.known.work, self._leaning(factor), {}
                for part in {str(part): part for part in self._parts(factor)}.values():
                    split = part, factor - part
                    if all(split) and not (sign and any(self.leaning(p) != sign for p in split)):
                        lengths = [self._length(p, deep=False) for p in split]
                        if max(lengths) < plain:
                            splits[min(map(str, split))] = sum(lengths), split
                self._searched += self.known.work - before
                ranked = sorted(splits.values(), key=lambda option: option[0])
                for _, split in ranked[: _WIDTH if self._searched < _THOROUGH else 1]:
                    length = sum(self._length(p, deep=True) for p in split)
                    if length < self._plans[key][0]:
                        self._plans[key] = length, split
        return self._plans[key]

    def _plain(self, factor: Polynomial) -> float:
        """The length of a polynomial as it stands, in which FLINT calls the variables x0, x1..."""
        if (text := str(factor)) in self._sums:
            return _NAME
        return text.count("x") + (text.count("^") + sum(abs(c) != 1 for c in factor.coeffs())) / 2

    def _length(self, polynomial: Polynomial, deep: bool) -> float:
        constant, factors = self.factors(polynomial)
        lengths = [(self._plan(f)[0] if deep else self._plain(f)) + (n > 1) / 2 for f, n in factors]
        # What multiplies a difference appears on both sides of an inequality.
        mixed = not self.leaning(polynomial)
        twice = sum(lengths) - max(lengths) + 0.5 if mixed else 0
        return sum(lengths) + twice / 2 + (abs(constant) != 1) / 2

    def by_sign(self, polynomial: Polynomial) -> Split:
        """Return the terms with positive coefficients, and the rest."""
        gains = self.ring.from_dict({powers: c for powers, c in polynomial.terms() if c > 0})
        return gains, polynomial - gains

    def _parts(self, factor: Polynomial) -> Iterator[Polynomial]:
        """Yield what may be split off: the gains, and the remainder by a variable or a sum."""
        degrees = factor.degrees()
        yield self.by_sign(factor)[0]
        for i, degree in enumerate(degrees):
            for power in range(1, min(degree, 2) + 1):
                yield factor % self.ring.gen(i) ** power
        for total, _ in self._sums.values():
            if any(
                needed > degree for needed, degree in zip(total.degrees(), degrees, strict=True)
            ):
                continue
            yield factor % total
            for i, degree in enumerate(total.degrees()):
                if degree == 1 and (slope := total.derivative(i)).is_constant():
                    rest = self.ring.gen(i) - total / slope
                    yield (remainder := substituted(factor, i, rest, self._one))
                    if rest.is_one():  # p*A + (1 - p)*B
                        yield remainder * self.ring.gen(i)

"""One component of a polynomial system with symbolic coefficients, by substitution.

`elimination.py` follows every case and loses no solution. This follows the one case that the caller
keeps, in an order that the caller chooses, so its result must be checked against the numbers.
"""

from collections.abc import Callable, Collection, Sequence
from math import prod

from .polynomials import NoAlgebra, Polynomial, coefficients, leading, substituted
from .signs import Ring

#: A resultant of two nonlinear equations can take minutes if they have more terms than this.
_MAX_RESULTANT = 40


class NotIsolated(NoAlgebra):
    """The case that was followed has no solution, or a continuum of them."""


def triangular(
    ring: Ring,
    equations: Sequence[Polynomial],
    unknowns: int,
    last: Collection[int],
    keep: Callable[[list[Polynomial]], list[Polynomial]],
    divisible: Callable[[Polynomial], bool] = bool,
) -> list[tuple[int, Polynomial]]:
    """Return (variable, equation) in the order of solving, which begins with those in `last`.

    `keep` chooses among the factors of an equation, and `divisible` allows a leading coefficient.
    """
    steps: list[tuple[int, Polynomial]] = []
    divisors: list[Polynomial] = []

    def factors(polynomial: Polynomial) -> list[Polynomial]:
        return [f for f, _ in ring.factors(polynomial)[1] if any(f.degrees()[:unknowns])]

    def reduced(polynomial: Polynomial) -> Polynomial:
        if not (kept := keep([f for f in factors(polynomial) if f not in divisors])):
            raise NotIsolated
        return prod(kept)

    while equations := [reduced(equation) for equation in equations if equation]:
        options = []
        for k, equation in enumerate(equations):
            for i, degree in enumerate(equation.degrees()[:unknowns]):
                if degree > 0 and divisible(head := leading(equation, i)[0]):
                    ring.spend(equation)
                    varies = sum(head.degrees()[:unknowns])
                    options.append((i in last, degree, varies, len(equation), k, i))
        if not options:
            raise NoAlgebra
        _, degree, _, _, k, i = min(options)
        pivot, others = equations[k], [*equations[:k], *equations[k + 1 :]]
        divisors += [f for f in factors(leading(pivot, i)[0]) if not ring.sign(f)]
        if degree == 1:
            divisors = [f for d in divisors for f in factors(_without(d, pivot, i))]
        equations = [_without(other, pivot, i) for other in others]
        steps.insert(0, (i, pivot))
    if len(steps) < unknowns:
        raise NotIsolated
    return steps


def _without(polynomial: Polynomial, pivot: Polynomial, i: int) -> Polynomial:
    """Eliminate variable `i`."""
    if polynomial.degrees()[i] <= 0:
        return polynomial
    constant, slope, *higher = coefficients(pivot, i)
    if not higher:
        return substituted(polynomial, i, -constant, slope)
    if not (remainder := polynomial % pivot):  # a conserved total makes one equation redundant
        return remainder
    degrees = pivot.degrees()[i] + polynomial.degrees()[i]
    if max(len(pivot), len(polynomial)) > _MAX_RESULTANT or degrees > 5:
        raise NoAlgebra
    return polynomial.resultant(pivot, i)

"""Exact elimination: a polynomial system as a union of triangular ones.

This is Wu's method of characteristic sets, on FLINT's polynomials. It splits into cases at every
factor and wherever a leading coefficient may vanish, so it loses no solution, and it drops the
cases that force a compartment to be negative.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any

import flint
import numpy as np
import sympy

from ...model import Model
from ...model.expressions import symbol
from ...model.field import Compiled
from ...model.system import System, per_system
from ..blocks import irreducible
from ..tolerances import ROUNDING
from .polynomials import (
    MAX_DEGREE,
    MAX_TERMS,
    Fractions,
    NoAlgebra,
    Polynomial,
    coefficients,
    gross,
    irrational,
    leading,
    times,
)

#: Roughly the machine words that one elimination may handle.
MAX_WORK = 1_500_000
#: Numbers with more words than this cost more than in proportion to their length.
_LONG = 32
#: With so many independent forces of infection there are some 2^7 solutions, past `MAX_DEGREE`.
_MOST_FORCES = 7


@dataclass(frozen=True)
class Chain:
    """Equations to solve in turn, each for one more variable, and what must not vanish."""

    steps: tuple[tuple[int, Polynomial], ...] = ()
    nonzero: tuple[Polynomial, ...] = ()

    @cached_property
    def parts(self) -> list[list[tuple[Polynomial, Polynomial | None]]]:
        """Each step's coefficients in its variable, each with its `gross` if it is a sum."""
        return [
            [(part, gross(part) if len(part) > 1 else None) for part in coefficients(equation, i)]
            for i, equation in self.steps
        ]


@dataclass
class Elimination:
    """The steady states of a model, with some compartments empty, as a list of `chains`.

    The variables are numbered: the compartments, then one for each shared denominator (up to
    `unknowns`), then the `symbols`. These are the parameters named in `free` and any irrational
    functions of them, such as a square root. With free parameters the chains hold where the
    parameters that cannot be negative are positive, and no polynomial in `generic` vanishes.
    """

    model: Model
    empty: frozenset[int] = frozenset()
    free: Sequence[str] = ()
    budget: int | None = None
    generic: list[Polynomial] = field(default_factory=list)

    def __post_init__(self) -> None:
        system, zeros = self.model.system, tuple(value == 0 for value in self.model.values)
        # What has run over a budget once will do so at other values, and with more of them free.
        failures, budget = _over_budget(system, self.empty, zeros), self.budget or MAX_WORK
        if any(free <= {*self.free} and spent >= budget for free, spent in failures):
            raise NoAlgebra
        if _too_entangled(system, self.empty, zeros):
            raise NoAlgebra
        equations, chain = self._polynomials()
        try:
            self.chains = list(self._solve(equations, [], chain))
        except (NoAlgebra, RecursionError):
            failures.append((frozenset(self.free), budget))
            raise NoAlgebra from None

    def _polynomials(self) -> tuple[list[Polynomial], Chain]:
        """The equations without their denominators, and what is known from the start."""
        system, self._work = self.model.system, 0
        equations, shared, constants, evaluate = _prepared(system, self.empty)
        free = [symbol(name) for name in self.free]
        self.symbols = [*free, *(c for c in constants if free and c.has(*free))]
        variables = [*system.field.states, *shared, *self.symbols]
        self.unknowns = len(variables) - len(self.symbols)
        self._signed = {
            i
            for i, s in enumerate(self.symbols, self.unknowns)
            if s not in free or self.model.bounds[s.name][0] < 0
        }
        values = dict(zip(system.field.parameters, self.model.values, strict=True))
        if constants:
            values |= zip(constants, evaluate(self.model.values).tolist(), strict=True)
        fractions = Fractions(variables, values)
        self.ring = fractions.ring
        numerators = [fractions(equation)[0] for equation in equations]
        divisors = fractions.poles + [fractions(name)[0] for name in shared]
        poles = tuple(factor for pole in divisors for factor in self._factors(pole))
        steps = tuple((i, self.ring.gen(i)) for i in sorted(self.empty))
        return numerators, Chain(steps, poles)

    def _spend(self, *factors: Polynomial) -> None:
        cost = 50
        for polynomial in factors:
            if len(polynomial) > MAX_TERMS or polynomial.total_degree() > MAX_DEGREE:
                raise NoAlgebra
            words = 1 + polynomial.coefficient(0).height_bits() // 64 if polynomial else 1
            cost += len(polynomial) * words * (1 + words // _LONG)
        self._work += cost
        if self._work > (self.budget or MAX_WORK):
            raise NoAlgebra

    def _factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """The factors that can vanish where no compartment is negative."""
        self._spend(polynomial)
        found = []
        for factor, _ in polynomial.factor()[1]:
            one_sign = self.one_sign(factor)
            if one_sign and not any(factor.monomial(len(factor) - 1)[: self.unknowns]):
                continue
            if any(factor.degrees()[: self.unknowns]):
                found.append(factor)
            elif factor not in self.generic:
                self.generic.append(factor)
        return found

    def one_sign(self, polynomial: Polynomial) -> bool:
        """Say whether no term can be negative."""
        degrees = polynomial.degrees()
        return not any(degrees[i] for i in self._signed) and all(c > 0 for c in polynomial.coeffs())

    def _solve(
        self, fresh: list[Polynomial], settled: list[Polynomial], chain: Chain
    ) -> Iterator[Chain]:
        """Solve a system whose `settled` part is known to be irreducible."""
        if self._contradictory([*fresh, *settled]):
            return
        equations, choices = list(settled), []
        for polynomial in filter(None, fresh):
            factors = [f for f in self._factors(polynomial) if f not in chain.nonzero]
            if len(factors) == 1 and len(factors[0]) > 1 and self.one_sign(factors[0]):
                # A sum of terms that are not negative vanishes only if each of them does.
                monomials = [self.ring.term(1, powers) for powers in factors[0].monoms()]
                rest = [other for other in fresh if other is not polynomial]
                yield from self._solve(monomials + rest, settled, chain)
                return
            if not factors:
                return
            if len(factors) > 1:
                choices.append(sorted(factors, key=len))
            elif factors[0] not in equations:
                equations.append(factors[0])
        if choices:
            first, *others = sorted(choices, key=len)
            products = [prod(factors) for factors in others]
            for i, factor in enumerate(first):
                case = Chain(chain.steps, (*chain.nonzero, *first[:i]))
                yield from self._solve([factor, *products], equations, case)
        elif any(equation in chain.nonzero for equation in equations):
            return
        elif equations:
            yield from self._eliminate(equations, chain)
        else:
            yield chain

    def _contradictory(self, equations: list[Polynomial]) -> bool:
        """Say whether some equations are in the same single unknown, and share no root.

        So end most of the cases in which a leading coefficient vanishes. Their numbers have
        thousands of digits, and a common divisor is found far sooner than their factors.
        """
        common: dict[int, Polynomial] = {}
        for equation in equations:
            used = [i for i, degree in enumerate(equation.degrees()) if degree > 0]
            if len(used) == 1 and (i := used[0]) < self.unknowns:
                common[i] = equation.gcd(common.get(i, equation))
        return any(divisor.is_constant() for divisor in common.values())

    def _eliminate(self, equations: list[Polynomial], chain: Chain) -> Iterator[Chain]:
        degrees = [equation.degrees()[: self.unknowns] for equation in equations]
        users = [[k for k, row in enumerate(degrees) if row[i]] for i in range(self.unknowns)]

        def cost(k: int, i: int) -> tuple[Any, ...]:
            variables = sum(map(bool, degrees[k]))
            return (
                len(equations[k]) > 1,
                degrees[k][i],
                any(leading(equations[k], i)[0].degrees()[: self.unknowns]),
                variables > 1,
                (len(equations[k]) - 1)
                * sum(degrees[other][i] for other in users[i] if other != k),
            )

        lowest = min(degree for row in degrees for degree in row if degree)
        options = [
            (k, i) for k, row in enumerate(degrees) for i, d in enumerate(row) if d == lowest
        ]
        k, i = min(options, key=lambda option: cost(*option))
        pivot, others = equations[k], [equations[other] for other in users[i] if other != k]
        rest = [equation for other, equation in enumerate(equations) if other not in users[i]]
        head, tail = leading(pivot, i)
        doubtful = [factor for factor in self._factors(head) if factor not in chain.nonzero]
        # Where the leading coefficient vanishes, the pivot has a lower degree.
        for n, factor in enumerate(doubtful):
            case = Chain(chain.steps, (*chain.nonzero, *doubtful[:n]))
            yield from self._solve([factor, tail], rest + others, case)
        nonzero = [*chain.nonzero, *doubtful]
        remainders = [self._pseudo_remainder(other, pivot, i) for other in others]
        if any(remainder.degrees()[i] > 0 for remainder in remainders):
            yield from self._solve(remainders, [*rest, pivot], Chain(chain.steps, tuple(nonzero)))
            return
        if self._contradictory([*remainders, *rest]):
            return
        if degrees[k][i] == 1:
            carried = [self._pseudo_remainder(n, pivot, i) for n in nonzero if n.degrees()[i] > 0]
            if not all(carried):
                return
            nonzero = [n for n in nonzero if n.degrees()[i] <= 0]
            nonzero += [f for n in carried for f in self._factors(n) if f not in nonzero]
        yield from self._solve(remainders, rest, Chain(((i, pivot), *chain.steps), tuple(nonzero)))

    def reduces_to_zero(
        self, polynomial: Polynomial, steps: Sequence[tuple[int, Polynomial]]
    ) -> bool:
        """Say whether `steps` make a polynomial vanish, by division at arbitrary parameters.

        It has a budget of its own, beyond which the answer is no.
        """
        arbitrary = {
            i: flint.fmpq(pow(48271, i + 7, 2**31 - 1), 2**30 + 3)
            for i in range(self.unknowns, self.ring.nvars())
        }
        polynomial, self._work = polynomial.subs(arbitrary), 0
        try:
            for variable, pivot in reversed(steps):
                if polynomial.degrees()[variable] > 0:
                    polynomial = self._pseudo_remainder(polynomial, pivot.subs(arbitrary), variable)
        except NoAlgebra:
            return False
        return not polynomial

    def _pseudo_remainder(self, polynomial: Polynomial, pivot: Polynomial, i: int) -> Polynomial:
        """The pseudo-remainder in variable `i`, which vanishes wherever both do."""
        degree, (head, tail) = pivot.degrees()[i], leading(pivot, i)
        while (excess := polynomial.degrees()[i] - degree) >= 0:
            self._spend(polynomial, pivot)
            top, rest = leading(polynomial, i)
            polynomial = times(rest, head) - times(top * self.ring.gen(i) ** excess, tail)
        return polynomial


@per_system
def _over_budget(
    system: System, empty: frozenset[int], zeros: tuple[bool, ...]
) -> list[tuple[frozenset[str], int]]:
    """The free parameters and the budget of each elimination that has been given up."""
    return []


@per_system
def _too_entangled(system: System, empty: frozenset[int], zeros: tuple[bool, ...]) -> bool:
    """Foresee that an elimination will exceed its budget, as with many groups that all mix.

    Each independent product, such as a force of infection times the susceptible, doubles the
    number of complex solutions. It also adds two to the rank of the second derivative of a generic
    sum of the equations, which is taken here within each part whose compartments all interact.
    """
    size = len(system.compartments)
    if size - len(empty) < 2 * _MOST_FORCES:
        return False
    random, occupied = np.random.default_rng(0), ~np.isin(range(size), list(empty))
    state, weights = random.uniform(0.5, 1, (2, size)) * occupied
    values = random.uniform(0.5, 1, len(zeros)) * np.logical_not(zeros)
    # An imaginary step in each compartment differentiates the Jacobian without rounding.
    slopes = system.field.jacobian.many(state[:, None] + 1j * ROUNDING * np.eye(size), values)
    second = weights @ np.nan_to_num(slopes.imag, posinf=0, neginf=0)
    parts = irreducible((slopes[0].real != 0) & occupied & occupied[:, None])
    return any(np.linalg.matrix_rank(second[np.ix_(p, p)]) >= 2 * _MOST_FORCES for p in parts)


@per_system
def _prepared(
    system: System, empty: frozenset[int]
) -> tuple[list[sympy.Expr], list[sympy.Symbol], list[sympy.Expr], Compiled]:
    """The equations to solve, the variables that stand for denominators, and the irrational
    functions of the parameters with the means to evaluate them.

    Naming a denominator such as S + I + R keeps each equation linear in its own compartment.
    """
    states, zeros = system.field.states, {system.field.states[i]: sympy.S.Zero for i in empty}
    balances = [sum(map(symbol, g)) - size for g, size in system.totals.items()]
    equations = [emptied(system, f, zeros) for f in (*system.field.expressions, *balances)]
    bases = {p.base for f in equations for p in f.atoms(sympy.Pow) if p.exp.is_negative}
    shared: Mapping[sympy.Expr, sympy.Symbol] = {
        base: sympy.Dummy()
        for base in sorted(bases, key=sympy.default_sort_key)
        if base.is_Add and len(base.args) > 1 and set(base.args) <= set(states)
    }
    equations = [f.xreplace(shared) for f in equations] + [b - s for b, s in shared.items()]
    variables = {*states, *shared.values()}
    constants = list(dict.fromkeys(c for f in equations for c in irrational(f, variables)))
    return equations, list(shared.values()), constants, Compiled(constants, system.field.parameters)


def emptied(
    system: System, expression: sympy.Expr, zeros: Mapping[sympy.Symbol, sympy.Expr]
) -> sympy.Expr:
    """Set compartments to zero. A power of one vanishes, and so does its minimum with a rate."""
    if not zeros:
        return expression
    positive = {
        symbol(n): sympy.Dummy(positive=True) for n, (low, _) in system.bounds.items() if low >= 0
    }

    def vanishes(node: sympy.Expr) -> bool:
        if isinstance(node, sympy.Min) and 0 in node.args:
            return all(argument.xreplace(positive).is_nonnegative for argument in node.args)
        return bool(node.is_Pow and node.base == 0)

    return expression.xreplace(zeros).replace(vanishes, lambda _: sympy.S.Zero)

"""R0 as a formula, within a budget for algebra. Each candidate is checked against the number."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
import sympy

from ...model import Model
from ...model.expressions import symbol
from ...model.field import Array, Field
from ...model.printing import to_text
from ...model.system import System, per_system
from ..algebra.notation import Notation
from ..algebra.polynomials import NoAlgebra, Polynomial, coefficients, gross
from ..algebra.signs import coefficient_sign
from ..algebra.tidy import MAX_PARTS, Writer, size
from ..algebra.triangular import triangular
from ..steady.roots import steady_states
from ..steady.totals import probes

MAX_LENGTH = 2000
#: A formula is the one sought if its value is this close to the number. Rival roots differ by more.
MATCH = 1e-9
#: A product under a root with more parts than this is given as its factors, each with a name.
_ONE_LINE = 30
#: A sum over routes says more than one fraction does, and may be this many times as long.
_ROUTES = 2

Levels = dict[sympy.Symbol, sympy.Expr]


def symbolic_r0(
    model: Model, infections: Field, state: Array, value: float
) -> tuple[sympy.Matrix, sympy.Matrix, sympy.Expr | None]:
    """Return F, V and R0, for the disease-free `state` at which R0 equals `value`."""
    linear = Linearised(model, infections, state)
    formula, notation = linear.r0(value), linear.notation
    work = notation.work
    if formula is not None:
        starred = {s: symbol(f"{s.name}_star") for s in model.system.field.states}
        formula = notation.plain(formula).xreplace(starred)
        formula = formula if len(to_text(formula)) <= MAX_LENGTH else None
    F, V = (linear.at(matrix, {}).applyfunc(notation.plain) for matrix in (linear.F, linear.V))
    notation.work, _spare(model.system)[:] = work, [linear]
    return F, V, formula


def linearised(model: Model, infections: Field, state: Array) -> "Linearised":
    """Return a `Linearised` for the caller to keep: that of `symbolic_r0`, if it is the same."""
    with suppress(IndexError):
        linear = _spare(model.system).pop()
        if linear.model.values == model.values and np.array_equal(linear.state, state):
            return linear
    return Linearised(model, infections, state)


@per_system
def _spare(system: System) -> "list[Linearised]":
    """The latest derivation of R0, from which the other formulas can go on."""
    return []


class Linearised:
    """A model's algebra at a disease-free state, in a `notation` of its own.

    `F` and `V` still hold the uninfected compartments. `levels` gives those in the parameters, with
    a name for each square root, and `named` does so with a name for each that is not short. Both
    leave out a compartment that has no closed form. `sizes` has the name of each population's size
    that is such a root.
    """

    def __init__(self, model: Model, infections: Field, state: Array) -> None:
        self.model, self.state, system = model, state, model.system
        self.infected = np.flatnonzero(system.is_infected).tolist()
        self.sizes: dict[sympy.Expr, sympy.Symbol] = {}
        self._formulas: dict[float, sympy.Expr | None] = {}
        self._zeros = {system.field.states[i]: sympy.S.Zero for i in self.infected}
        # Some parameters must stay as they are for the state to exist: no infected immigrants, say.
        absent = {model.symbols[name] for name, value in model.parameters.items() if not value}
        rates = sympy.Tuple(*system.field.expressions)
        powers = [p.exp for p in rates.atoms(sympy.Pow) if p.base.xreplace(self._zeros) == 0]
        exponents = sympy.Tuple(*powers).free_symbols & set(system.field.parameters)
        inflows = sympy.Tuple(*(rates[i] for i in self.infected)).xreplace(self._zeros)
        least = absent & inflows.free_symbols
        for fixed in (least, absent, least) if absent != least else (least,):
            self.notation = Notation(model, fixed | exponents)
            self.notation.values |= dict(zip(system.field.states, state.tolist(), strict=True))
            if self._find_levels():
                break
        self.F = self.block(infections.jacobian_expressions, self.infected)
        jacobian = [system.field.jacobian_expressions[i] for i in self.infected]
        self.V = self.F - self.block(jacobian, self.infected)
        for name, meaning in system.meanings.items():
            if self.closed and meaning.has(*system.field.states):
                with suppress(NoAlgebra):
                    self.notation.learn_as(
                        f"{name}_star", self.emptied(meaning).xreplace(self.named)
                    )
        self.notation.learn(*self.at(self.V.diagonal(), self.named))

    def emptied(self, expression: sympy.Expr) -> sympy.Expr:
        """Empty the infected compartments. The present values settle the side of a corner."""

        def settled(node: sympy.Expr) -> sympy.Expr:
            if isinstance(node, sympy.sign) and node.free_symbols & set(
                self.model.system.field.states
            ):
                return node
            value = self.notation.number(node)
            return sympy.Integer(value) if value in (-1, 0, 1) else node

        expression = self.notation.translated(expression).xreplace(self._zeros)
        return expression.replace(
            lambda n: isinstance(n, sympy.sign) or (isinstance(n, sympy.Min) and 0 in n.args),
            settled,
        )

    def block(self, rows: Sequence[Sequence[sympy.Expr]], columns: Sequence[int]) -> sympy.Matrix:
        """Return some columns of a Jacobian, where nobody is infected."""
        return sympy.Matrix([[row[j] and self.emptied(row[j]) for j in columns] for row in rows])

    def at(self, matrix: sympy.Matrix, levels: Levels) -> sympy.Matrix:
        """Return a matrix at the disease-free state, tidied unless it is large."""
        matrix = matrix.xreplace(levels)
        large = sum(map(size, matrix.values())) > MAX_PARTS
        return matrix if large else matrix.applyfunc(self.notation.tidy)

    @property
    def closed(self) -> bool:
        """Whether the whole disease-free state has a closed form."""
        return len(self.levels) == len(self.state)

    @property
    def notations(self) -> list[Levels]:
        """The ways of writing the disease-free state."""
        return [self.levels] if self.named == self.levels else [self.levels, self.named]

    @cached_property
    def cycles(self) -> list[list[int]]:
        """The parts of the infection that can each sustain themselves, as rows of F."""
        parts = (self.F - self.V).strongly_connected_components()
        return [p for p in parts if any(self.at(self.F[p, p], self.levels).values())]

    def r0(self, value: float) -> sympy.Expr | None:
        """Return the shortest formula for R0 that has the present `value`, if there is one."""
        if value not in self._formulas:
            self._formulas[value] = self._shortest(value)
        return self._formulas[value]

    def _shortest(self, value: float) -> sympy.Expr | None:
        notation, found = self.notation, []
        for levels in self.notations:
            with suppress(NoAlgebra):
                F, V = self.at(self.F, levels), self.at(self.V, levels)
                for candidate in _eigenvalues(F, V, notation):
                    if candidate.has(sympy.sign) or size(candidate) > MAX_PARTS:
                        continue
                    if abs(notation.number(candidate) - value) <= MATCH * value < np.inf:
                        found.append(candidate)
                        break
        return min(found, key=notation.length, default=None)

    def _find_levels(self) -> bool:
        system, notation = self.model.system, self.notation
        states = system.field.states
        notation.learn_rates()
        empty = {x: sympy.S.Zero for x, level in zip(states, self.state, strict=True) if not level}
        if levels := self._as_given():
            self.levels = self.named = levels
            return True
        for zeros in (self._zeros, empty):
            with suppress(NoAlgebra):
                self.levels, self.named = self._solved(zeros)
                return True
        self.levels = self.named = empty
        return False

    def _as_given(self) -> Levels:
        """A state that the starting numbers alone decide, with a name for each of its levels."""
        system, notation = self.model.system, self.notation
        sizes = (*system.totals.values(), *system.sizes.values())
        elsewhere = probes(len(system.parameters))[0].tolist()
        if not sizes or not all(size.is_Number for size in sizes):
            return {}
        if system.field.rhs(self.state, elsewhere).any():
            return {}
        if not steady_states(self.model, system.infected_indices).on_continuum:
            return {}
        written = sympy.Tuple(*system.field.expressions).atoms(sympy.Rational)
        levels = {}
        for x, level in zip(system.field.states, self.state.tolist(), strict=True):
            number = sympy.Rational(f"{level:.12g}")
            cancels = number in (0, 1) or any(number in (abs(c), abs(1 / c)) for c in written if c)
            decimal = number if number.q < 100 else sympy.Float(number, 12)
            levels[x] = number if cancels else notation.name(f"{x.name}_star", decimal)
        return levels

    def _solved(self, zeros: Levels) -> tuple[Levels, Levels]:
        """Solve for the state by linear and quadratic equations, choosing the present roots."""
        system, notation = self.model.system, self.notation
        states = system.field.states
        # A population's size often has an equation of its own, and the rest follow from it.
        sizes = {
            name: total.xreplace(zeros)
            for name, total in system.meanings.items()
            if total.is_Add and set(total.args) <= set(states)
        }
        notation.values |= {name: notation.number(total) for name, total in sizes.items()}
        known = {**system.totals, **system.sizes}
        balances = [sum(map(symbol, group)) - total for group, total in known.items()]
        equations = [
            self.emptied(f).xreplace(zeros) for f in (*system.field.expressions, *balances)
        ]
        equations += [name - total for name, total in sizes.items()]
        unknowns = [*sizes, *(x for x in states if x not in zeros)]
        ring = Writer(equations, notation, unknowns)

        def vanishes(polynomial: Polynomial) -> bool:
            value, scale = (abs(float(ring.value(p))) for p in (polynomial, gross(polynomial)))
            return value <= MATCH * scale

        steps = triangular(
            ring,
            [ring(equation)[0] for equation in equations],
            len(unknowns),
            range(len(sizes)),
            keep=lambda factors: [factor for factor in factors if vanishes(factor)][:1],
            divisible=lambda leading: not vanishes(leading),
        )
        levels, named = dict(zeros), dict(zeros)
        for i, equation in steps:
            x, parts = unknowns[i], coefficients(equation, i)
            sign = coefficient_sign(parts[-1]) or 1
            c, b, *higher = (ring.write(sign * part).xreplace(levels) for part in parts)
            if len(higher) > 1:
                raise NoAlgebra
            roots = [notation.tidy(-c / b)] if not higher else _roots(notation, higher[0], b, c)
            errors = np.abs([notation.number(root) - notation.values[x] for root in roots])
            if not (errors <= MATCH * self.state.max()).any():
                raise NoAlgebra
            root = roots[int(np.nanargmin(errors))]
            short = not notation.opened(root).has(sympy.Add) and not higher
            named[x] = root if short else notation.name(f"{x.name}_star", root)
            levels[x] = named[x] if higher else root
            if not higher:
                notation.learn(root)
            elif x in sizes:
                self.sizes[system.meanings[x]] = named[x]
        return {x: levels[x] for x in states}, {x: named[x] for x in states}


def _roots(notation: Notation, a: sympy.Expr, b: sympy.Expr, c: sympy.Expr) -> list[sympy.Expr]:
    a, b, c = map(notation.tidy, (a, -b, -c))
    return [(b + sign * sympy.sqrt(b**2 + 4 * a * c)) / (2 * a) for sign in (1, -1)]


def _eigenvalues(F: sympy.Matrix, V: sympy.Matrix, notation: Notation) -> Iterator[sympy.Expr]:
    """Yield closed forms of which one may be the spectral radius of F V^-1."""
    entries = [i for i in range(F.rows) if any(entry != 0 for entry in F.row(i))]
    if not entries:
        yield sympy.S.Zero
        return
    # Only the compartments that infections enter matter: K = E' F V^-1 E.
    K = F[entries, :] * solve(V, sympy.eye(V.rows)[:, entries])
    if sum(map(size, K)) > MAX_PARTS:
        raise NoAlgebra
    blocks = [K[block, block] for block in K.strongly_connected_components()]
    radii = [list(_block_eigenvalues(block, notation)) for block in blocks if block.values()]
    if len(radii) != 1:
        yield (
            sympy.Max(*(options[0] for options in radii), evaluate=False) if radii else sympy.S.Zero
        )
    yield from (option for options in radii for option in options)


def _block_eigenvalues(K: sympy.Matrix, notation: Notation) -> Iterator[sympy.Expr]:
    def routes(expression: sympy.Expr) -> sympy.Expr:
        apart, whole = _gathered(expression), notation.tidy(expression)
        divisors = [power.base for power in apart.atoms(sympy.Pow) if power.exp.is_negative]
        plain = apart.has(sympy.Add) and all(divisor.is_polynomial() for divisor in divisors)
        return apart if plain and size(apart) <= _ROUTES * size(whole) else whole

    def named(expression: sympy.Expr) -> sympy.Expr:
        return expression and notation.name("R_", routes(expression))

    n, trace, links = K.rows, routes(K.trace()), K.values()
    if n == 1:
        yield trace
    elif len(links) == n:  # one cycle, as from host to vector and back
        product = sympy.Mul(*map(routes, links))
        product = product if size(product) <= _ONE_LINE else sympy.Mul(*map(named, links))
        yield product ** sympy.Rational(1, n)
    else:
        # The sum of the principal 2 x 2 minors gives the answer when the rank is at most two.
        pairs = [(i, j) for i in range(n) for j in range(i)]
        minors = sympy.Add(*(K[i, i] * K[j, j] - K[i, j] * K[j, i] for i, j in pairs))
        if size(minors) > MAX_PARTS:
            raise NoAlgebra
        opened = notation.opened(minors)
        generic = {
            s: sympy.Rational(7 + k, 13 + k * k)
            for k, s in enumerate(sympy.ordered(opened.free_symbols))
        }
        if opened.xreplace(generic) == 0:
            yield trace
        elif trace == 0:
            yield sympy.sqrt(routes(-minors))
        elif n == 2:
            a, b, c, d = map(named, K)
            yield (a + d + sympy.sqrt((a - d) ** 2 + 4 * b * c)) / 2
        else:
            yield (trace + sympy.sqrt(trace**2 + 4 * routes(-minors))) / 2


def _gathered(expression: sympy.Expr) -> sympy.Expr:
    """Take out of each sum the factors that all its terms share."""
    if expression.is_Mul:
        return sympy.Mul(*map(_gathered, expression.args))
    if not expression.is_Add:
        return expression
    parts = [_gathered(term) for term in expression.args]
    shared = sympy.Mul(*set.intersection(*(set(sympy.Mul.make_args(part)) for part in parts)))
    return shared * sympy.Add(*(part / shared for part in parts))


def solve(V: sympy.Matrix, right: sympy.Matrix) -> sympy.Matrix:
    """Gauss-Jordan elimination that never multiplies out. An M-matrix needs no pivoting."""
    rows, work = V.row_join(right).tolist(), 0
    for k, pivot in enumerate(rows):
        pivot[:] = [entry / pivot[k] if entry != 0 else entry for entry in pivot]
        for row in rows:
            if row is not pivot and (factor := row[k]) != 0:
                row[:] = [a - factor * b if b != 0 else a for a, b in zip(row, pivot, strict=True)]
                if (work := work + sum(map(size, row))) > 20 * MAX_PARTS:
                    raise NoAlgebra
    return sympy.Matrix(rows)[:, V.cols :]

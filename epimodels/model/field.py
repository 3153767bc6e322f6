"""A vector field and its derivatives, each compiled once and only when first needed."""

from collections.abc import Collection, Sequence
from functools import cached_property
from math import prod
from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

from .codegen import SCALAR, VECTOR, function

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]

#: A product that would multiply out to more terms than this stays one term.
_MAX_TERMS = 200
#: Stands in for an empty compartment where a limit is wanted. Its cube is still a float.
JUST_ABOVE_ZERO = 1e-100


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Return an array that many callers share, so that none of them can change it."""
    array.flags.writeable = False
    return array


def terms(expression: sympy.Expr, states: Sequence[sympy.Symbol]) -> list[sympy.Expr]:
    """Multiply out the sums that involve `states`, unless that makes very many terms."""
    if expression.is_Add and expression.has(*states):
        return [term for part in expression.args for term in terms(part, states)]
    if expression.is_Mul:
        choices = [terms(factor, states) for factor in expression.args]
        if prod(map(len, choices)) <= _MAX_TERMS:
            products = [sympy.S.One]
            for choice in choices:
                products = [so_far * factor for so_far in products for factor in choice]
            return products
    return [expression] if expression != 0 else []


def precise(expression: sympy.Expr) -> sympy.Expr:
    """Rewrite 1 - exp(-x) and log(1 + x), which are all rounding error when x is tiny."""
    if not expression.has(sympy.exp, sympy.log):
        return expression
    from sympy.codegen.cfunctions import expm1, log1p  # slow to import

    def rewrite(node: sympy.Expr) -> sympy.Expr:
        if isinstance(node, sympy.log) and node.args[0].as_coeff_Add()[0] == 1:
            return log1p(node.args[0] - 1)
        for term in node.args if node.is_Add else ():
            for factor in sympy.Mul.make_args(term):
                if isinstance(factor, sympy.exp) and -(scale := term / factor) in node.args:
                    return rewrite(node - term + scale) + scale * expm1(factor.exp)
        return node

    return sympy.bottom_up(expression, rewrite)


def derivative(expression: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """Differentiate with respect to one symbol."""
    return _differential(expression, {variable: sympy.S.One})


def _differential(
    node: sympy.Expr, known: dict[sympy.Expr, sympy.Expr], tidy: bool = True
) -> sympy.Expr:
    """Apply the chain rule, given the differentials of the symbols, which `known` adds to.

    Unlike SymPy's own, it is quick on large sums, and writes p*I**(p - 1) and not p*I**p/I, which
    is 0/0 in an empty compartment. A result that is only to be compiled need not be `tidy`, which
    spares most of the time.
    """
    if node not in known:
        parts = []
        for i, argument in enumerate(node.args):
            if (inner := _differential(argument, known, tidy)) is sympy.S.Zero:
                continue
            if node.is_Add:
                parts.append(inner)
            elif node.is_Mul:
                parts.append(sympy.Mul(inner, *node.args[:i], *node.args[i + 1 :], evaluate=tidy))
            elif node.is_Pow:
                outer = sympy.log(node.base) * node if i else node.exp * node.base ** (node.exp - 1)
                parts.append(sympy.Mul(outer, inner, evaluate=tidy))
            elif isinstance(node, sympy.Min | sympy.Max):
                rivals = node.func(*node.args[:i], *node.args[i + 1 :], evaluate=False)
                lead = rivals - argument if isinstance(node, sympy.Min) else argument - rivals
                parts.append((1 + sympy.sign(lead, evaluate=False)) / 2 * inner)
            elif isinstance(node, sympy.Abs):
                parts.append(sympy.sign(argument, evaluate=False) * inner)
            elif not isinstance(node, sympy.sign):
                parts.append(node.fdiff(i + 1) * inner)
        known[node] = parts[0] if len(parts) == 1 else sympy.Add(*parts, evaluate=tidy)
    return known[node]


class Compiled:
    """An array of expressions as a function of groups of symbols, such as (state, parameters).

    Where an expression is undefined, the result is NaN. With `limits`, a single point is then tried
    again with its zeros just above zero, which settles forms such as I**p*log(I). For `gross_in`,
    see `codegen.function`.
    """

    def __init__(
        self,
        expressions: Any,
        *groups: Sequence[sympy.Symbol],
        limits: bool = False,
        gross_in: Collection[sympy.Symbol] = (),
    ) -> None:
        table = np.array(expressions, dtype=object)
        self.shape, self._limits = table.shape, limits
        self._groups, self._gross_in = groups, frozenset(gross_in)
        zero = sympy.S.Zero
        self._expressions = [f if f is zero else precise(sympy.sympify(f)) for f in table.flat]
        self._nonzero = [i for i, entry in enumerate(self._expressions) if entry is not zero]

    @cached_property
    def _scalar(self) -> Any:
        return function(self._expressions, self._groups, SCALAR, self._gross_in)

    @cached_property
    def _vector(self) -> Any:
        return function(self._expressions, self._groups, VECTOR, self._gross_in)

    def __call__(self, state: Any, *others: Sequence[float]) -> Array:
        """Evaluate at one point."""
        try:
            values = self._scalar(state.tolist() if type(state) is np.ndarray else state, *others)
            return np.array(values, dtype=float).reshape(self.shape)
        except (ArithmeticError, ValueError, TypeError):
            result = self.many(state, *others)
        if self._limits:
            nearby = self.many(np.where(np.equal(state, 0), JUST_ABOVE_ZERO, state), *others)
            return np.where(np.isnan(result), nearby, result)
        return result

    def entries(self, *groups: Any) -> list[Any]:
        """Evaluate at many points, leaving the entries as a flat list of arrays and numbers."""
        return self._vector(*groups)

    def many(self, *groups: Any) -> Array:
        """Evaluate at many points. Each entry of a group is a number or an array of points.

        The result has the points' axes first: (points..., *shape).
        """
        arrays = [_floats(group) for group in groups]
        kinds = {(entry.shape, entry.dtype) for group in arrays for entry in group}
        points = np.broadcast_shapes(*{shape for shape, _ in kinds})
        dtype = np.result_type(float, *{dtype for _, dtype in kinds})
        result = np.zeros((*points, len(self._expressions)), dtype=dtype)
        with np.errstate(all="ignore"):
            values = self.entries(*arrays)
        for i in self._nonzero:
            result[..., i] = values[i]
        return result.reshape((*points, *self.shape))


def _floats(group: Any) -> list[Any]:
    """A group's entries as NumPy's numbers or arrays, which give NaN where Python's would raise."""
    if isinstance(group, np.ndarray) and group.dtype != object:
        return list(np.add(group, 0.0, order="C"))
    return [np.float64(x) if type(x) is float else np.asarray(x) + 0.0 for x in group]


class Field:
    """The right-hand side x' = f(x, p). Each derivative is a `Compiled` function of (x, p)."""

    def __init__(
        self,
        expressions: Sequence[sympy.Expr],
        states: Sequence[sympy.Symbol],
        parameters: Sequence[sympy.Symbol],
    ) -> None:
        self.expressions = tuple(expressions)
        self.states, self.parameters = tuple(states), tuple(parameters)
        self.rhs = Compiled(self.expressions, states, parameters)
        self._bordered: dict[int, Compiled] = {}
        self._extended: dict[int, Field] = {}

    @cached_property
    def jacobian_expressions(self) -> tuple[tuple[sympy.Expr, ...], ...]:
        """The rows of df/dx, as formulas."""
        columns = [{x: sympy.S.One} for x in self.states]
        return tuple(
            tuple(
                _differential(f, known) if x in used else sympy.S.Zero
                for x, known in zip(self.states, columns, strict=True)
            )
            for f, used in ((f, f.free_symbols) for f in self.expressions)
        )

    @cached_property
    def jacobian(self) -> Compiled:
        """The matrix df/dx."""
        return Compiled(self.jacobian_expressions, self.states, self.parameters)

    def bordered(self, index: int) -> Compiled:
        """The matrix [df/dx, df/dp, f] for parameter number `index`, in one call."""
        if index not in self._bordered:
            rows = zip(self.jacobian_expressions, self.expressions, strict=True)
            table = [[*row, derivative(f, self.parameters[index]), f] for row, f in rows]
            self._bordered[index] = Compiled(table, self.states, self.parameters, limits=True)
        return self._bordered[index]

    def extended(self, index: int) -> "Field":
        """The same expressions with parameter number `index` as a last state variable."""
        if index not in self._extended:
            parameters = list(self.parameters)
            promoted, parameters[index] = parameters[index], sympy.Dummy()
            self._extended[index] = Field(self.expressions, [*self.states, promoted], parameters)
        return self._extended[index]

    @cached_property
    def second(self) -> "Tensor":
        """Second derivatives in the state, with axes (equation, state, state)."""
        return Tensor(self, 2)

    @cached_property
    def third(self) -> "Tensor":
        """Third derivatives in the state, with axes (equation, state, state, state)."""
        return Tensor(self, 3)

    @cached_property
    def terms(self) -> "Terms":
        """The right-hand side, term by term."""
        rows = [terms(precise(f), self.states) or [sympy.S.Zero] for f in self.expressions]
        adder = np.repeat(np.eye(len(rows)), [len(row) for row in rows], axis=1)
        separate = Field([term for row in rows for term in row], self.states, self.parameters)
        return Terms(separate, read_only(adder))

    def turnover(self, state: Any, values: Sequence[float]) -> Array:
        """The sum of the sizes of each equation's terms: the scale against which it is zero."""
        separate, adder = self.terms
        return adder @ np.abs(separate.rhs(state, values))


class Terms(NamedTuple):
    """The `separate` terms of a field, and the matrix of ones and zeros that adds them up."""

    separate: Field
    adder: Array


class Tensor:
    """A higher derivative of a field, derived only along directions so that it stays short."""

    def __init__(self, field: Field, order: int) -> None:
        self._size, self._order = len(field.states), order
        directions = [[sympy.Dummy(real=True) for _ in field.states] for _ in range(order)]
        expressions = list(field.expressions)
        for direction in directions:
            known = dict(zip(field.states, direction, strict=True))
            expressions = [_differential(f, known, tidy=False) for f in expressions]
        groups = field.states, field.parameters, *directions
        self._form = Compiled(expressions, *groups)
        varying = [x for group in (field.states, *directions) for x in group]
        self._gross = Compiled(expressions, *groups, gross_in=varying)

    def with_size(self, state: Array, values: Sequence[float], *directions: Array) -> Array:
        """Apply the derivative to real vectors. A second row has the size of its terms."""
        lists = [direction.tolist() for direction in directions]
        return np.array([f(state, values, *lists) for f in (self._form, self._gross)])

    def along(self, state: Any, values: Sequence[float], *directions: Any) -> Any:
        """Apply the derivative to directions, which may be complex or have further axes last."""
        result = self._form.many(state, values, *directions)
        if np.isnan(result).any():
            return self._form.many(
                np.where(np.equal(state, 0), JUST_ABOVE_ZERO, state), values, *directions
            )
        return result

    def __call__(self, state: Any, values: Sequence[float]) -> Array:
        """Return the whole array."""
        unit, order = np.eye(self._size), self._order
        others = [tuple(1 + j for j in range(order) if j != k) for k in range(order)]
        axes = [np.expand_dims(unit, places) for places in others]
        return np.ascontiguousarray(np.moveaxis(self.along(state, values, *axes), -1, 0))

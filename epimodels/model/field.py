"""A vector field and its derivatives, each compiled once and only when first needed."""

from collections.abc import Sequence
from functools import cached_property
from itertools import permutations
from math import prod
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

Array = NDArray[np.float64]
_MAX_TERMS = 200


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


def derivative(expression: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """Differentiate, in a form that can be evaluated where a compartment is empty."""
    if variable not in expression.free_symbols:
        return sympy.S.Zero
    result = sympy.Add(*(part.diff(variable) for part in sympy.Add.make_args(expression)))
    if any(not power.exp.is_number for power in result.atoms(sympy.Pow)):
        result = sympy.powsimp(result, combine="exp", deep=True)  # p*I**p/I is 0/0 at I = 0
    return result.replace(sympy.DiracDelta, lambda *_: sympy.S.Zero)


class Compiled:
    """An array of expressions as a function of groups of symbols, such as (state, parameters).

    The generated code holds numbered variables only, never a name that a user wrote. Where an
    expression is undefined, the result is NaN.
    """

    def __init__(self, expressions: Any, *groups: Sequence[sympy.Symbol]) -> None:
        table = np.array(expressions, dtype=object)
        self.shape = table.shape
        self._groups = [
            [sympy.Symbol(f"{letter}{i}") for i in range(len(group))]
            for letter, group in zip("xpuvw", groups, strict=False)
        ]
        renamed = {
            old: new
            for pair in zip(groups, self._groups, strict=True)
            for old, new in zip(*pair, strict=True)
        }
        self._expressions = [sympy.sympify(entry).xreplace(renamed) for entry in table.flat]

    def _compile(self, module: str) -> Any:
        share = sum(len(entry.args) for entry in self._expressions) > 100
        return sympy.lambdify(
            self._groups, self._expressions, module, cse=share, docstring_limit=0, use_imps=False
        )

    @cached_property
    def _scalar(self) -> Any:
        return self._compile("math")

    @cached_property
    def _vector(self) -> Any:
        return self._compile("numpy")

    def __call__(self, state: Any, *others: Sequence[float]) -> Array:
        """Evaluate at one point."""
        try:
            values = self._scalar(state.tolist() if type(state) is np.ndarray else state, *others)
            return np.array(values, dtype=float).reshape(self.shape)
        except (ArithmeticError, ValueError, TypeError):
            return self.many(state, *others)

    def many(self, *groups: Any) -> Array:
        """Evaluate at many points. Each entry of a group is a number or an array of points.

        The result has the points' axes first: (points..., *shape).
        """
        arrays = [[np.asarray(entry) + 0.0 for entry in group] for group in groups]
        entries = [entry for group in arrays for entry in group]
        points = np.broadcast_shapes(*{entry.shape for entry in entries})
        result = np.empty((*points, len(self._expressions)), dtype=np.result_type(*entries))
        with np.errstate(all="ignore"):
            for i, value in enumerate(self._vector(*arrays)):
                result[..., i] = value
        return result.reshape((*points, *self.shape))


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
    def jacobian_expressions(self) -> list[list[sympy.Expr]]:
        return [[derivative(f, x) for x in self.states] for f in self.expressions]

    @cached_property
    def jacobian(self) -> Compiled:
        return Compiled(self.jacobian_expressions, self.states, self.parameters)

    def bordered(self, index: int) -> Compiled:
        """The matrix [df/dx, df/dp, f] for parameter number `index`, in one call."""
        if index not in self._bordered:
            rows = zip(self.jacobian_expressions, self.expressions, strict=True)
            table = [[*row, derivative(f, self.parameters[index]), f] for row, f in rows]
            self._bordered[index] = Compiled(table, self.states, self.parameters)
        return self._bordered[index]

    def extended(self, index: int) -> "Field":
        """The same expressions with parameter number `index` as a last state variable."""
        if index not in self._extended:
            parameters = list(self.parameters)
            promoted, parameters[index] = parameters[index], sympy.Dummy()
            self._extended[index] = Field(self.expressions, [*self.states, promoted], parameters)
        return self._extended[index]

    @cached_property
    def _hessian(self) -> dict[tuple[int, ...], sympy.Expr]:
        rows = enumerate(self.jacobian_expressions)
        return self._next({(i, j): entry for i, row in rows for j, entry in enumerate(row)})

    def _next(self, tensor: dict[tuple[int, ...], sympy.Expr]) -> dict[tuple[int, ...], sympy.Expr]:
        """Differentiate once more, keeping the non-zero entries with sorted indices."""
        return {
            (*index, k): value
            for index, entry in tensor.items()
            for k in range(index[-1], len(self.states))
            if (value := derivative(entry, self.states[k])) != 0
        }

    @cached_property
    def second(self) -> "Tensor":
        """Second derivatives in the state, with axes (equation, state, state)."""
        return Tensor(self, self._hessian, 2)

    @cached_property
    def third(self) -> "Tensor":
        """Third derivatives in the state, with axes (equation, state, state, state)."""
        return Tensor(self, self._next(self._hessian), 3)

    @cached_property
    def terms(self) -> tuple["Field", Array]:
        """The separate terms of the right-hand side, and the 0/1 matrix that adds them up."""
        rows = [terms(f, self.states) or [sympy.S.Zero] for f in self.expressions]
        adder = np.repeat(np.eye(len(rows)), [len(row) for row in rows], axis=1)
        return Field([term for row in rows for term in row], self.states, self.parameters), adder

    def turnover(self, state: Any, values: Sequence[float]) -> Array:
        """The sum of the sizes of each equation's terms: the scale against which it is zero."""
        separate, adder = self.terms
        return adder @ np.abs(separate.rhs(state, values))


class Tensor:
    """Higher derivatives of a field, which are symmetric and mostly zero, as a dense array."""

    def __init__(
        self, field: Field, entries: dict[tuple[int, ...], sympy.Expr], order: int
    ) -> None:
        self._shape = (len(field.expressions), *[len(field.states)] * order)
        self._entries = Compiled(list(entries.values()), field.states, field.parameters)
        places = [
            (n, i, *shuffled)
            for n, (i, *index) in enumerate(entries)
            for shuffled in set(permutations(index))
        ]
        self._source, *self._target = np.array(places, dtype=int).reshape(-1, order + 2).T

    def __call__(self, state: Any, values: Sequence[float]) -> Array:
        dense = np.zeros(self._shape)
        dense[tuple(self._target)] = self._entries(state, values)[self._source]
        return dense

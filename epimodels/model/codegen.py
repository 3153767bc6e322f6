"""Expressions as the source of a Python function, with each repeated part computed once.

SymPy's `lambdify` does the same, but takes ten times as long, which dominates a first analysis.
The source holds numbered variables, numbers and the functions below, never a user's own text.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np
import sympy

_SHARED = ("exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "tanh")
#: What the source calls, for numbers and for arrays.
SCALAR = {name: getattr(math, name) for name in _SHARED} | {
    "Abs": abs,
    "Min": min,
    "Max": max,
    "sign": lambda x: (x > 0) - (x < 0),
}
VECTOR = {name: getattr(np, name) for name in (*_SHARED, "sign")} | {
    "Abs": np.abs,
    "Min": lambda *xs: reduce(np.minimum, xs),
    "Max": lambda *xs: reduce(np.maximum, xs),
}
_LONGEST_SUM = 100


def function(
    expressions: Sequence[sympy.Expr],
    groups: Sequence[Sequence[sympy.Symbol]],
    library: dict[str, Any],
    gross_in: frozenset[sympy.Symbol] = frozenset(),
) -> Callable[..., list[Any]]:
    """Return a function that takes a sequence for each of the `groups` and lists the values.

    With `gross_in`, it lists the sizes that the expressions would have if no terms that hold one of
    those symbols cancelled. That is the scale of their rounding errors.
    """
    names = {s: f"g{k}_{i}" for k, group in enumerate(groups) for i, s in enumerate(group)}
    lines = [
        f"[{', '.join(f'g{k}_{i}' for i in range(len(g)))}] = g{k}" for k, g in enumerate(groups)
    ]

    def store(code: str) -> str:
        lines.append(f"t{len(lines)} = {code}")
        return f"t{len(lines) - 1}"

    def name(node: sympy.Expr) -> str:
        if node not in names:
            names[node] = _constant(node) if node.is_Atom else store(formula(node))
        return names[node]

    def formula(node: sympy.Expr) -> str:
        if node.is_Add:
            parts = [name(term) for term in node.args]
            while len(parts) > _LONGEST_SUM:  # Python's compiler recurses once for each term
                parts[:_LONGEST_SUM] = [store("+".join(parts[:_LONGEST_SUM]))]
            return "+".join(parts)
        if node.is_Mul:
            below = [factor for factor in node.args if factor.is_Pow and factor.exp == -1]
            above = "*".join(name(factor) for factor in node.args if factor not in below)
            return "/".join([above or "1.0", *(name(factor.base) for factor in below)])
        if node.is_Pow:
            base = name(node.base)
            return f"sqrt({base})" if node.exp == sympy.S.Half else f"{base}**{name(node.exp)}"
        return f"{_called(node, library)}({', '.join(map(name, node.args))})"

    @cache
    def varies(node: sympy.Expr) -> bool:
        return node in gross_in or any(map(varies, node.args))

    @cache
    def gross(node: sympy.Expr) -> str:
        if node.is_Add and varies(node):
            return store(f"sum([{', '.join(map(gross, node.args))}])")
        if node.is_Mul and varies(node):
            return store("*".join(map(gross, node.args)))
        return store(f"abs({name(node)})")

    results = [gross(f) if gross_in else name(f) for f in expressions]
    lines.append(f"return [{', '.join(results)}]")
    header = f"def evaluate({', '.join(f'g{k}' for k in range(len(groups)))}):"
    namespace = {"inf": math.inf, "nan": math.nan, **library}
    exec("\n    ".join([header, *lines]), namespace)
    return namespace["evaluate"]


def _constant(node: sympy.Expr) -> str:
    if node.is_Symbol:
        raise ValueError(f"{node} is not among the arguments.")
    return f"({float(node)!r})" if node.is_extended_real else "nan"


def _called(node: sympy.Expr, library: dict[str, Any]) -> str:
    if (name := type(node).__name__) not in library:
        raise ValueError(f"There is no numerical form of {name}.")
    return name

"""The algebra of a model, shared by all copies of it that differ only in their values."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from .expressions import symbol
from .field import Array, Compiled, Field
from .flows import Flow, flows_of


@dataclass(eq=False)
class System:
    """A checked definition. Formulas `given` by the author still use the definitions' names."""

    compartments: tuple[str, ...]
    infected: tuple[str, ...]
    parameters: tuple[str, ...]
    definitions: Mapping[str, sympy.Expr]
    meanings: Mapping[sympy.Symbol, sympy.Expr]
    given_flows: tuple[Flow, ...] | None
    given_equations: Mapping[str, sympy.Expr]
    given_infections: Mapping[str, sympy.Expr]
    totals: Mapping[tuple[str, ...], sympy.Expr]
    #: Algebra that the analysis derives once for this system, under keys of its own.
    derived: dict[Any, Any] = field(default_factory=dict)

    def written_out(self, expression: sympy.Expr) -> sympy.Expr:
        """Replace the names of definitions by what they stand for."""
        return expression.xreplace(self.meanings)

    def compile(self, expressions: Any) -> Compiled:
        """Return `expressions` as a function of (state, parameter values)."""
        return Compiled(expressions, self.field.states, self.field.parameters)

    @cached_property
    def equations(self) -> Mapping[str, sympy.Expr]:
        if self.given_flows is None:
            return self.given_equations
        return {
            name: sympy.Add(
                *(flow.rate for flow in self.given_flows if flow.target == name),
                *(-flow.rate for flow in self.given_flows if flow.source == name),
            )
            for name in self.compartments
        }

    @cached_property
    def flows(self) -> tuple[Flow, ...]:
        if self.given_flows is not None:
            return self.given_flows
        # Pairing must see the compartments inside definitions; constant ones keep their names.
        varying = {
            name: self.definitions[name.name]
            for name, meaning in self.meanings.items()
            if meaning.has(*self.field.states)
        }
        opened = dict(self.equations)
        for name in reversed(varying):
            opened = {key: f.xreplace({name: varying[name]}) for key, f in opened.items()}
        names = {formula: name for name, formula in varying.items() if formula.is_Add}
        return tuple(replace(flow, rate=flow.rate.xreplace(names)) for flow in flows_of(opened))

    @cached_property
    def populations(self) -> list[tuple[str, ...]]:
        """The groups of compartments between which individuals move."""
        groups = {name: {name} for name in self.compartments}
        for flow in self.flows:
            if flow.source and flow.target:
                joined = groups[flow.source] | groups[flow.target]
                groups |= dict.fromkeys(joined, joined)
        ordered = (tuple(n for n in self.compartments if n in group) for group in groups.values())
        return list(dict.fromkeys(ordered))

    @cached_property
    def field(self) -> Field:
        return Field(
            [self.written_out(equation) for equation in self.equations.values()],
            [symbol(name) for name in self.compartments],
            [symbol(name) for name in self.parameters],
        )

    @cached_property
    def is_infected(self) -> np.ndarray:
        return np.isin(self.compartments, self.infected)

    @cached_property
    def groups(self) -> Array:
        """A row of ones and zeros for each conserved total, marking its compartments."""
        rows = [np.isin(self.compartments, group) for group in self.totals]
        return np.array(rows, dtype=float).reshape(len(rows), len(self.compartments))

    @cached_property
    def group_sizes(self) -> Compiled:
        """The conserved totals, as a function of the parameter values."""
        return Compiled(list(self.totals.values()), self.field.parameters)

    @cached_property
    def _eliminated(self) -> dict[sympy.Symbol, sympy.Expr]:
        """One compartment of each total in terms of the others, uninfected if possible."""
        rules = {}
        for group, size in self.totals.items():
            chosen = min(group, key=lambda name: name in self.infected)
            rules[symbol(chosen)] = size - sum(symbol(name) for name in group if name != chosen)
        return rules

    @cached_property
    def kept(self) -> np.ndarray:
        """The indices of the compartments that remain free within the conserved totals."""
        return np.flatnonzero([state not in self._eliminated for state in self.field.states])

    @cached_property
    def reduced(self) -> Field:
        """The field within the conserved totals, in the `kept` compartments."""
        if not self.totals:
            return self.field
        return Field(
            [self.field.expressions[i].xreplace(self._eliminated) for i in self.kept],
            [self.field.states[i] for i in self.kept],
            self.field.parameters,
        )

    @cached_property
    def lift(self) -> Compiled:
        """The full state, as a function of (kept compartments, parameter values)."""
        full = [self._eliminated.get(state, state) for state in self.field.states]
        return Compiled(full, self.reduced.states, self.field.parameters)

    @cached_property
    def embedding(self) -> Array:
        """The derivative of `lift`: it turns a reduced direction into a full one."""
        basis = np.eye(len(self.compartments))[:, self.kept]
        for row, state in zip(self.groups, self._eliminated, strict=True):
            basis[self.field.states.index(state)] = -row[self.kept]
        return basis

    def reduce(self, jacobian: Array) -> Array:
        """Restrict full Jacobians, with axes (..., n, n), to the conserved totals."""
        return jacobian[..., self.kept, :] @ self.embedding if self.totals else jacobian

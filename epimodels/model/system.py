"""The algebra of a model, shared by all copies of it that differ only in their values.

This is the interface on which the analysis is written. A `System` never changes, and its arrays
are read-only. Its compiled functions take a state and `model.values`, as in
``model.system.field.jacobian(state, model.values)``, and check neither.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, wraps
from types import MappingProxyType
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
import sympy

from ..errors import InputError
from .entries import read_values
from .expansion import Sum, abbreviated, expand, formula
from .expressions import symbol
from .field import Array, Compiled, Field, Index, Mask, read_only
from .flows import Ends, Flow, compact, transfers
from .printing import to_text

State = Mapping[str, float] | Sequence[float] | Array
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class System:
    """A checked definition, and all that follows from it at any values of the parameters.

    Attributes
    ----------
    compartments, infected, parameters
        The names, in the order of every vector.
    definitions, meanings
        Each definition as it was written, and with the other definitions written out.
    derived, derived_bounds
        The formula and the bounds of each parameter that is given in terms of others. These are
        not among `parameters` but among `definitions`; a file has them under 'parameters'.
    given_flows, given_equations, given_infections
        The author's formulas, with the definitions' names. One of the first two is empty.
    totals
        The size of each group of compartments whose sum is conserved.
    sizes
        The starting size of each group that only infection changes, as its deaths do.
    bounds, defaults
        The lowest and highest value of each parameter, and the one that it was defined with.
    interpreted
        Whether the formulas were more than plain arithmetic, so that their author should see
        them `as_read`.
    doubts
        A sentence on each value that was read as arithmetic, but looks damaged by pasting.
    keys
        The definition as it was given, without parameters and bounds, which `keys_of` adds.
    """

    compartments: tuple[str, ...]
    infected: tuple[str, ...]
    parameters: tuple[str, ...]
    definitions: Mapping[str, sympy.Expr]
    meanings: Mapping[sympy.Symbol, sympy.Expr]
    derived: Mapping[str, sympy.Expr]
    derived_bounds: Mapping[str, tuple[float, float]]
    given_flows: tuple[Flow, ...] | None
    given_equations: Mapping[str, sympy.Expr]
    given_infections: Mapping[str, sympy.Expr]
    totals: Mapping[tuple[str, ...], sympy.Expr]
    bounds: Mapping[str, tuple[float, float]]
    defaults: Mapping[str, float]
    interpreted: bool
    keys: Mapping[str, Any]
    doubts: tuple[str, ...] = ()
    sizes: Mapping[tuple[str, ...], sympy.Expr] = field(default_factory=dict)
    _results: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def named(self, state: Array) -> dict[str, float]:
        """Return a vector as a value for each compartment."""
        return dict(zip(self.compartments, state.tolist(), strict=True))

    def vector(self, state: State) -> Array:
        """Return a state, however a user gave it, in the order of `compartments`."""
        if isinstance(state, Mapping):
            values = read_values(state, self.compartments, "compartment", "state")
            if missing := [name for name in self.compartments if name not in values]:
                raise InputError(
                    f"The value of {', '.join(missing)} is missing. Add it, even if 0."
                )
            state = [values[name] for name in self.compartments]
        vector = np.array(state, dtype=float)
        if vector.shape != (len(self.compartments),) or not np.isfinite(vector).all():
            raise InputError(f"A state needs a finite value for each of {self.compartments}.")
        return vector

    def start(self, state: State) -> Array:
        """Return the `vector` of a state from which a solution can start."""
        vector = self.vector(state)
        if vector.min() < 0:
            name = self.compartments[vector.argmin()]
            raise InputError(
                f"{name} starts at {vector.min():g}. Give a value that is not negative."
            )
        return vector

    def echo(self) -> str:
        """Return the equations `as_read` under a heading, or nothing if there is no need."""
        return "\n  ".join(["Equations, as read", *self.as_read()]) if self.interpreted else ""

    def as_read(self) -> list[str]:
        """Return the equations and definitions as lines of plain text, if they were interpreted."""
        if not self.interpreted:
            return []
        sides = {f"{name}'": rate for name, rate in self.equations.items()} | {**self.definitions}
        return [f"{left} = {to_text(right)}" for left, right in sides.items()]

    def written_out(self, expression: sympy.Expr) -> sympy.Expr:
        """Replace the names of definitions by what they stand for."""
        return expression.xreplace(self.meanings)

    def compile(self, expressions: Any) -> Compiled:
        """Return `expressions` as a function of (state, parameter values)."""
        return Compiled(expressions, self.field.states, self.field.parameters)

    @cached_property
    def equations(self) -> Mapping[str, sympy.Expr]:
        """The right-hand sides, with the definitions' names."""
        if self.given_flows is None:
            return self.given_equations
        sums = {
            name: sympy.Add(
                *(flow.rate for flow in self.given_flows if flow.target == name),
                *(-flow.rate for flow in self.given_flows if flow.source == name),
            )
            for name in self.compartments
        }
        return MappingProxyType(sums)

    @cached_property
    def flows(self) -> tuple[Flow, ...]:
        """The flows, as given or as the equations imply them."""
        if self.given_flows is not None:
            return self.given_flows
        rates = self.transfers
        if any(name in self._constants for name in self.definitions):
            # Constants keep their names, unless a flow shows only when they are written out.
            varying = {n: f for n, f in self.meanings.items() if n.name not in self._constants}
            named = {name: f.xreplace(varying) for name, f in self.equations.items()}
            short = transfers(named, self.infected, self._constants)
            if all(
                expand(self.written_out(formula(short.get(ends, {})))) == rates.get(ends)
                for ends in (*rates, *short)
                if None not in ends
            ):
                rates = short
        return tuple(Flow(*ends, self.spelt(rate)) for ends, rate in rates.items())

    @cached_property
    def transfers(self) -> Mapping[Ends, Sum]:
        """The flows that the equations imply, however they were given, as expanded rates."""
        equations = dict(zip(self.compartments, self.field.expressions, strict=True))
        return MappingProxyType(transfers(equations, self.infected, self.defaults))

    @cached_property
    def links(self) -> tuple[tuple[str, str], ...]:
        """The source and the target of each flow between two compartments, given or implied."""
        given = [(flow.source, flow.target) for flow in self.given_flows or ()]
        return tuple(dict.fromkeys((a, b) for a, b in (*given, *self.transfers) if a and b))

    @cached_property
    def populations(self) -> tuple[tuple[str, ...], ...]:
        """The groups of compartments between which individuals move."""
        return connected(self.compartments, self.links)

    def spelt(self, rate: Sum) -> sympy.Expr:
        """Return an expanded rate shortly, with the author's definitions where they fit."""
        for name, meaning in self._abbreviations:
            rate = abbreviated(rate, name, meaning)
        sums = {meaning: name for name, meaning in self.meanings.items() if meaning.is_Add}
        return compact(rate, self._constants).xreplace(sums)

    @cached_property
    def _abbreviations(self) -> list[tuple[sympy.Symbol, Sum]]:
        """The definitions that stand for more than a number or a name, longest first."""
        found = [(n, expand(f)) for n, f in self.meanings.items() if f.args and f.free_symbols]
        return sorted((pair for pair in reversed(found) if pair[1]), key=lambda p: -len(p[1]))

    @cached_property
    def _constants(self) -> dict[str, float]:
        """The parameters, and the definitions in terms of them alone, at their first values."""
        fixed = {n.name: f for n, f in self.meanings.items() if not f.has(*self.field.states)}
        numbers = Compiled(list(fixed.values()), self.field.parameters)
        found = numbers([self.defaults[name] for name in self.parameters]) if fixed else ()
        return {**self.defaults, **{n: float(x) for n, x in zip(fixed, found, strict=True)}}

    @cached_property
    def field(self) -> Field:
        """The right-hand sides in all the compartments, and their derivatives."""
        return Field(
            [self.written_out(equation) for equation in self.equations.values()],
            [symbol(name) for name in self.compartments],
            [symbol(name) for name in self.parameters],
        )

    @cached_property
    def is_infected(self) -> Mask:
        """A mark on each infected compartment."""
        return read_only(np.isin(self.compartments, self.infected))

    @cached_property
    def infected_indices(self) -> frozenset[int]:
        """The places of the infected compartments: those that a disease-free state leaves empty."""
        return frozenset(np.flatnonzero(self.is_infected).tolist())

    @cached_property
    def groups(self) -> Array:
        """A row of ones and zeros for each conserved total, marking its compartments."""
        rows = [np.isin(self.compartments, group) for group in self.totals]
        return read_only(np.array(rows, dtype=float).reshape(len(rows), len(self.compartments)))

    @cached_property
    def group_sizes(self) -> Compiled:
        """The conserved totals, as a function of the parameter values."""
        return Compiled(list(self.totals.values()), self.field.parameters)

    @cached_property
    def derived_values(self) -> Compiled:
        """The `derived` parameters, as a function of the parameter values."""
        formulas = [self.meanings[symbol(name)] for name in self.derived]
        return Compiled(formulas, [symbol(name) for name in self.parameters])

    @cached_property
    def starting_sizes(self) -> Compiled:
        """The `sizes`, as a function of the parameter values."""
        return Compiled(list(self.sizes.values()), self.field.parameters)

    @cached_property
    def _eliminated(self) -> dict[sympy.Symbol, sympy.Expr]:
        """One compartment of each total in terms of the others, uninfected if possible."""
        rules = {}
        for group, size in self.totals.items():
            chosen = min(group, key=lambda name: name in self.infected)
            rules[symbol(chosen)] = size - sum(symbol(name) for name in group if name != chosen)
        return rules

    @cached_property
    def kept(self) -> Index:
        """The indices of the compartments that remain free within the conserved totals."""
        return read_only(np.flatnonzero([x not in self._eliminated for x in self.field.states]))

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
    def lifted(self) -> tuple[sympy.Expr, ...]:
        """Each compartment in terms of the `kept` ones and the parameters."""
        return tuple(self._eliminated.get(state, state) for state in self.field.states)

    @cached_property
    def lift(self) -> Compiled:
        """The full state, as a function of (kept compartments, parameter values)."""
        return Compiled(self.lifted, self.reduced.states, self.field.parameters)

    @cached_property
    def embedding(self) -> Array:
        """The derivative of `lift`: it turns a reduced direction into a full one."""
        basis = np.eye(len(self.compartments))[:, self.kept]
        for row, state in zip(self.groups, self._eliminated, strict=True):
            basis[self.field.states.index(state)] = -row[self.kept]
        return read_only(basis)

    def reduce(self, jacobian: Array) -> Array:
        """Restrict full Jacobians, with axes (..., n, n), to the conserved totals."""
        return jacobian[..., self.kept, :] @ self.embedding if self.totals else jacobian


def connected(
    names: Sequence[str], links: Iterable[tuple[str, str]]
) -> tuple[tuple[str, ...], ...]:
    """Split names into the groups that links join, keeping their order."""
    groups = {name: {name} for name in names}
    for first, second in links:
        joined = groups[first] | groups[second]
        groups |= dict.fromkeys(joined, joined)
    return tuple(dict.fromkeys(tuple(n for n in names if n in group) for group in groups.values()))


def downstream(names: Iterable[str], links: Iterable[tuple[str, str]]) -> set[str]:
    """Return some names, and all to which links lead from them."""
    reached, links = set(names), list(links)
    while more := {target for source, target in links if source in reached} - reached:
        reached |= more
    return reached


def per_system(
    function: Callable[Concatenate[System, Arguments], Result],
) -> Callable[Concatenate[System, Arguments], Result]:
    """Make a function of a system, and of further hashable arguments, run once for each.

    Unlike with `functools.cache`, the results go when the system does. Only the function itself
    can reach them.
    """

    @wraps(function)
    def once(system: System, /, *more: Arguments.args, **named: Arguments.kwargs) -> Result:
        results, key = system._results, (function, more, *named.items())  # noqa: SLF001
        if key not in results:
            results[key] = function(system, *more, **named)
        return results[key]

    return once

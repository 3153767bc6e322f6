"""The `Model`: a system of equations together with values for its parameters."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from types import MappingProxyType
from typing import Any

import sympy

from ..errors import InputError
from .definition import keys_of, read_start, read_system
from .derived import check_derived, followed, narrowed, restricted
from .entries import at, read_values
from .expressions import symbol
from .field import Array, Compiled
from .flows import Flow
from .names import latex_name, resolve, spell
from .printing import name_to_latex, to_latex, to_text
from .system import State, System

Value = float | str


class _Start:
    """A starting state, whose entries are numbers or formulas in the parameters."""

    def __init__(self, system: System, entries: Mapping[str, float | sympy.Expr]) -> None:
        self.given = entries
        self.entries = {name: entries[name] for name in system.compartments if name in entries}
        self.formulas = {
            n: system.written_out(f) for n, f in self.entries.items() if isinstance(f, sympy.Expr)
        }
        parameters = [symbol(name) for name in system.parameters if self.formulas]
        self.compiled = Compiled(list(self.formulas.values()), parameters)

    def at(self, values: Sequence[float]) -> dict[str, float]:
        found = self.compiled(values).tolist() if self.formulas else []
        return self.entries | dict(zip(self.formulas, found, strict=True))


class Model:
    """A compartmental model, defined once by its flows or by its equations.

    The arguments are the keys of a model file. Formulas are text, which is parsed and never run.
    A model does not change: `with_parameters` returns a copy that shares the compiled algebra.

    Parameters
    ----------
    compartments, infected
        The names of all state variables, and of those that carry infection.
    parameters
        A value for each parameter: a number, or text such as ``"1/52"``. One that is a formula in
        the others, such as ``"1/D"``, follows them.
    flows
        Mappings with the keys ``from``, ``to`` and ``rate``. An inflow has no ``from`` and an
        outflow no ``to``.
    equations
        In place of `flows`, the right-hand side for each compartment; or lines such as
        ``dS/dt = mu - beta S I``, typed or in LaTeX, as one text or a list.
    definitions
        Named formulas for use in the others.
    new_infections
        What R0 counts as new in each infected compartment. By default, the flows from uninfected
        to infected compartments that vanish when nobody is infected.
    total
        The population, if it has no births to set its size; for several, ``{"S + I": 100, ...}``.
    bounds
        ``[low, high]`` for a parameter. By default a parameter is not negative.
    initial
        A starting state for simulations: numbers, or formulas in the parameters.
    name, format
        A title, and the version of the file format.

    Examples
    --------
    >>> sis = Model(
    ...     compartments=["S", "I"],
    ...     infected=["I"],
    ...     parameters={"beta": 3, "gamma": 1},
    ...     equations={"S": "gamma*I - beta*S*I", "I": "beta*S*I - gamma*I"},
    ...     total=1,
    ... )
    >>> sis.with_parameters(beta="1/2").rhs({"S": 0.5, "I": 0.5})
    array([ 0.375, -0.375])
    """

    #: Each derived parameter that was given a value, with the parameters that it had followed.
    _replaced: tuple[tuple[str, list[str]], ...] = ()

    def __init__(
        self,
        *,
        name: str | None = None,
        compartments: Sequence[str] = (),
        infected: Sequence[str] = (),
        parameters: Mapping[str, Value] | None = None,
        definitions: Mapping[str, Value] | None = None,
        flows: Sequence[Mapping[str, Value]] | None = None,
        equations: Mapping[str, Value] | Sequence[str] | str | None = None,
        new_infections: Mapping[str, Value] | None = None,
        total: Value | Mapping[str, Value] | None = None,
        bounds: Mapping[str, Sequence[Value | None]] | None = None,
        initial: Mapping[str, Value] | None = None,
        format: int | str | None = 1,
    ) -> None:
        keys = {key: value for key, value in locals().items() if key != "self"}
        self._system = system = read_system(keys)
        with at("name"):
            if isinstance(name, list | dict):
                raise InputError("Expected a line of text. Put it in quotes.")
        self.name = " ".join(str(name or "Unnamed model").split())
        self._values = tuple(system.defaults.values())
        self._start = _Start(system, MappingProxyType(read_start(system, initial or None)))
        self._bounds: Mapping[str, tuple[float, float]] | None = None
        self._checked(start=True)

    def _checked(self, start: bool = False) -> "Model":
        for name, value in self.parameters.items():
            low, high = self.system.bounds[name]
            if not low <= value <= high:
                with at("parameters", name):
                    raise InputError(
                        f"{name} = {value:g} is outside its bounds, {low:g} to {high:g}. "
                        "Change the value, or widen 'bounds' in the model."
                    )
        check_derived(self.system, self.values)
        if self._start.formulas or (start and self._start.entries):
            with at("initial"):
                self.system.start(self._start.at(self.values))
        return self

    def _with_values(self, values: tuple[float, ...]) -> "Model":
        changed = object.__new__(Model)
        vars(changed).update(vars(self), _values=values, _bounds=None)
        return changed

    # What is marked private is for the analysis, and is left out of the public reference.

    @property
    def system(self) -> System:
        """The algebra, which all copies that differ only in their values share.

        :meta private:
        """
        return self._system

    @property
    def values(self) -> tuple[float, ...]:
        """The parameters in the order in which the functions of `system` take them.

        :meta private:
        """
        return self._values

    @property
    def derived(self) -> dict[str, float]:
        """The value of each parameter that follows others.

        :meta private:
        """
        values = self.system.derived_values(self.values).tolist() if self.system.derived else ()
        return dict(zip(self.system.derived, values, strict=True))

    @property
    def start(self) -> Mapping[str, float | sympy.Expr]:
        """The entries of `initial` as they were given, some perhaps as formulas in the parameters.

        :meta private:
        """
        return self._start.given

    def parameter_named(self, written: object) -> str:
        """Return the parameter that a user means, if it is one that can vary.

        :meta private:
        """
        system = self.system
        with suppress(InputError):
            return resolve(written, system.parameters, "parameter")
        for name, formula in system.definitions.items():
            if spell(name) == spell(str(written)):
                if system.written_out(formula).is_number:
                    raise InputError(
                        f"{name} is fixed in this model, and is no parameter. Change its value in "
                        "the model's own file."
                    )
                others = " or ".join(followed(system, name)) or "another parameter"
                remedy = (
                    f"first give it a value: with_parameters({{'{name}': {self.derived[name]:g}}})"
                    if name in system.derived
                    else "list it with a value under 'parameters' instead"
                )
                raise InputError(
                    f"{name} is given by the formula {to_text(formula)}. Use {others}, or {remedy}."
                )
        return resolve(written, system.parameters, "parameter")

    def former_followers(self, name: str) -> list[str]:
        """Return the parameters that followed this one until they were given values.

        :meta private:
        """
        return [follower for follower, leaders in self._replaced if name in leaders]

    def unchecked(self, name: str, value: float) -> "Model":
        """Return a copy with one other value, which a solver may take past its bounds.

        :meta private:
        """
        i = self.system.parameters.index(name)
        return self._with_values((*self.values[:i], float(value), *self.values[i + 1 :]))

    @property
    def compartments(self) -> tuple[str, ...]:
        """The names of the state variables."""
        return self.system.compartments

    @property
    def infected(self) -> tuple[str, ...]:
        """The compartments that carry infection."""
        return self.system.infected

    @property
    def bounds(self) -> Mapping[str, tuple[float, float]]:
        """The lowest and highest value of each parameter, with the others as they are."""
        if not (self.system.derived and restricted(self.system)):
            return self.system.bounds
        if self._bounds is None:
            self._bounds = MappingProxyType(narrowed(self.system, self.values))
        return self._bounds

    @property
    def initial(self) -> Mapping[str, float] | None:
        """The starting state, if there is one."""
        return MappingProxyType(self._start.at(self.values)) if self._start.entries else None

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter."""
        return MappingProxyType(dict(zip(self.system.parameters, self.values, strict=True)))

    @property
    def equations(self) -> dict[str, sympy.Expr]:
        """The right-hand sides as SymPy expressions, with the definitions written out."""
        return dict(zip(self.compartments, self.system.field.expressions, strict=True))

    @property
    def flows(self) -> tuple[Flow, ...]:
        """The flows, each with a `source`, `target` and `rate`, as given or implied."""
        return self.system.flows

    @property
    def symbols(self) -> dict[str, sympy.Symbol]:
        """The SymPy symbol of each compartment and parameter."""
        return {name: symbol(name) for name in (*self.compartments, *self.system.parameters)}

    def with_parameters(
        self, values: Mapping[str, Value] | None = None, /, **more: Value
    ) -> "Model":
        """Return a copy with other values, as in ``model.with_parameters(beta=0.3)``.

        A name that Python reserves goes in a mapping: ``with_parameters({"lambda": 2})``.
        A parameter that was a formula in others keeps the value that it is given here.
        """
        given = {**(values or {}), **more}
        known = (*self.system.parameters, *self.system.derived)
        for name in given.keys() & self.system.definitions.keys() - {*known}:
            self.parameter_named(name)  # says why it is none
        changed = {**self.parameters, **read_values(given, known, "parameter", "parameters")}
        if len(changed) > len(self.values):
            model = redefined(self, **keys_of(self.system, changed))
            new = [(n, followed(self.system, n)) for n in self.system.derived if n in changed]
            vars(model).update(_replaced=(*self._replaced, *new))
            return model
        return self._with_values(tuple(changed.values()))._checked()  # noqa: SLF001

    def rhs(self, state: State) -> Array:
        """Return the rates of change at `state`, in the order of `compartments`."""
        return self.system.field.rhs(self.system.vector(state), self.values)

    def jacobian(self, state: State) -> Array:
        """Return the Jacobian matrix at `state`, in the order of `compartments`."""
        return self.system.field.jacobian(self.system.vector(state), self.values)

    def latex(self) -> str:
        """Return the equations and definitions as a LaTeX ``aligned`` environment."""
        system, lines = self.system, []
        for name in self.compartments:
            if system.given_flows is None:
                parts = [system.equations[name]]
            else:
                parts = [flow.rate for flow in self.flows if flow.target == name]
                parts += [
                    sympy.Mul(-1, flow.rate, evaluate=not flow.rate.is_Add)
                    for flow in self.flows
                    if flow.source == name
                ]
            parts.sort(key=lambda part: bool(part.as_coeff_Mul()[0] < 0))
            right = " + ".join(to_latex(part, self.compartments) for part in parts)
            lines.append(f"{{{name_to_latex(name)}}}' &= {right}".replace("+ -", "- "))
        for name, formula in system.definitions.items():
            lines.append(f"{name_to_latex(name)} &= {to_latex(formula, self.compartments)}")
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"

    def _repr_markdown_(self) -> str:
        return f"$$\n{self.latex()}\n$$"

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:g}" for name, value in self.parameters.items())
        return f"<Model {self.name!r}: {', '.join(self.compartments)}; {values}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the definition, since compiled functions cannot travel to another process."""
        return _from_keys, (_keys(self),), {"_replaced": self._replaced}


def redefined(model: Model, **changes: Any) -> Model:
    """Return a model like this one, with other entries under some keys of its definition."""
    return Model(**_keys(model) | changes)


def with_system(model: Model, system: System, start: Mapping[str, float | sympy.Expr]) -> Model:
    """Return a model's title and values on another system, whose own parameters keep theirs."""
    changed, values = object.__new__(Model), {**system.defaults, **model.parameters}
    ordered = tuple(values[name] for name in system.parameters)
    vars(changed).update(name=model.name, _system=system, _values=ordered, _bounds=None)
    vars(changed).update(_start=_Start(system, start))
    return changed


def freed(model: Model, names: Iterable[object]) -> Model:
    """Return a model in which any derived parameters among `names` can vary by themselves."""
    wanted = {spell(latex_name(str(name))) for name in names}
    values = {name: value for name, value in model.derived.items() if spell(name) in wanted}
    return model.with_parameters(values) if values else model


def _keys(model: Model) -> dict[str, Any]:
    return {
        **keys_of(model.system, model.parameters),
        "name": model.name,
        "initial": {n: x if isinstance(x, float) else to_text(x) for n, x in model.start.items()},
    }


def _from_keys(keys: dict[str, Any]) -> Model:
    return Model(**keys)

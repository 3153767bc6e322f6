"""A model's formulas, derived, checked and named together."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import sympy

from ...errors import ComputationError, InputError, public
from ...model import Model
from ...model.field import terms
from ...model.tables import escape
from ..algebra.notation import Notation
from ..algebra.polynomials import NoAlgebra, irrational
from ..algebra.tidy import size
from ..algebra.triangular import NotIsolated
from ..invasion.formula import Linearised, linearised
from ..invasion.infections import new_infections
from ..invasion.reproduction import invasion
from ..preparation import prepared
from ..steady.roots import steady_states
from . import Withheld
from .checks import Checks
from .condition import condition
from .endemic import Endemic, endemic
from .statements import Statement, statements, text

#: Beyond this many compartments only R0 is tried, as the rest would use up its budget in vain.
MAX_COMPARTMENTS = 20
#: A condition or a polynomial with more parts than this would fill a page.
_MAX_SHOWN = 900
_SUBJECTS = {
    "r0": "formula for R0",
    "backward": "condition for a backward bifurcation",
    "endemic": "polynomial for the endemic states",
}


@dataclass(frozen=True)
class Formulas:
    """A model's algebra as a paper prints it, in SymPy expressions.

    Attributes
    ----------
    where
        The meaning of each name that the formulas use, in the parameters and earlier names.
    r0
        The basic reproduction number.
    sides
        What helps the infection and what hinders it. The bifurcation at R0 = 1 is backward when
        the first exceeds the second. They are (1, 0) if it always is, and (0, 1) if it never is.
    endemic
        The polynomial whose feasible roots are the endemic states. It has a `variable`, which
        `equals` a formula in the compartments, `coefficients` from the highest power down, and
        for a quadratic perhaps R0 at the `fold`.
    notes
        For each of ``"r0"``, ``"backward"`` and ``"endemic"`` that is None, the reason.
    provided
        What the formulas assume beyond the bounds, each as a clause such as ``"p = 0"``.
    """

    where: dict[str, sympy.Expr]
    r0: sympy.Expr | None
    sides: tuple[sympy.Expr, sympy.Expr] | None
    endemic: Endemic | None
    notes: dict[str, str]
    provided: tuple[str, ...]
    model: Model = field(repr=False, compare=False)

    @property
    def backward(self) -> sympy.Expr | None:
        """What is positive at R0 = 1 exactly when the bifurcation is backward."""
        return None if self.sides is None else self.sides[0] - self.sides[1]

    def to_dict(self) -> dict[str, Any]:
        """Return the formulas as text in the syntax of model files, ready for JSON."""
        found = self.endemic
        return {
            "where": {name: text(meaning) for name, meaning in self.where.items()},
            "r0": None if self.r0 is None else text(self.r0),
            "backward": None if self.backward is None else text(self.backward),
            "endemic": found
            and {
                "variable": found.variable.name,
                "equals": text(found.equals, self.model.compartments),
                "coefficients": [text(part) for part in found.coefficients],
            },
        }

    def statements(self) -> list[Statement]:
        """Return each part as a sentence, with its formulas as text and as LaTeX."""
        return list(statements(self))

    def __str__(self) -> str:
        parts = (
            [s.sentence, *(f"  {line}" for line in s.text), s.remark] for s in self.statements()
        )
        return "\n".join(line for part in parts for line in part if line)

    def _repr_markdown_(self) -> str:
        parts = (
            [escape(s.sentence), s.latex and f"$$\n{s.latex}\n$$", escape(s.remark)]
            for s in self.statements()
        )
        return "\n\n".join(block for part in parts for block in part if block)


@public
def formulas(model: Model) -> Formulas:
    """Derive R0, the condition for a backward bifurcation, and the endemic polynomial.

    Each is checked against the numerical analysis at seeded parameters. One that does not apply,
    exceeds the budget for algebra or fails its check is None, and `notes` says why.

    Examples
    --------
    >>> from epimodels import load
    >>> formulas(load("siddiqui2008.susceptible_recovered")).to_dict()["backward"]
    'gamma*(P - 1) - mu'
    """
    model = prepared(model)
    notes: dict[str, str] = {}

    @contextmanager
    def attempt(*parts: str) -> Iterator[None]:
        try:
            yield
        except NotIsolated:
            reason = "no isolated steady state was found in which every compartment is occupied"
        except (NoAlgebra, RecursionError):
            reason = "it is too long to derive or to read"
        except Withheld as error:
            reason = str(error)
        except (InputError, ComputationError, np.linalg.LinAlgError):
            reason = "R0 is undefined at these parameters"
        else:
            return
        for part in parts:
            notes.setdefault(part, f"No {_SUBJECTS[part]} is given: {reason}.")

    linear = r0 = inequality = polynomial = None
    infections: list[sympy.Expr] = []
    with attempt("r0", "backward"):
        infections = list(new_infections(model.system).expressions)
        if (found := invasion(model)) is None:
            raise Withheld("no disease-free state is stable while infection is absent")
        if not np.isfinite(found[0]):
            raise Withheld("R0 is infinite")
        linear = linearised(model, new_infections(model.system), found[1])
        if not linear.closed:
            raise Withheld("no closed form was found for the disease-free state")
    notation = linear.notation if linear else Notation(model)
    if linear is None:
        notation.learn_rates()
    checks, rates = Checks(notation, linear), _rates(notation, infections)

    if linear and found and linear.closed:
        with attempt("r0"):
            if (formula := linear.r0(found[0])) is None:
                raise NoAlgebra
            checks.r0(formula)
            notation.learn(formula)
            r0 = notation.name("R_0", formula)
        with attempt("backward"):
            _tractable(model, linear)
            if not linear.cycles:
                raise Withheld("R0 is 0 at all parameters")
            if steady_states(model, model.system.infected_indices).on_continuum:
                raise Withheld("the disease-free states form a line, so there is no bifurcation")
            derived = condition(linear, rates)
            _readable(notation, *derived.sides)
            checks.condition(derived, [*rates, *model.system.field.parameters])
            inequality = derived
    with attempt("endemic"):
        _tractable(model, linear)
        notation.work = 0
        if not _rational(notation):
            raise Withheld("the rates are not rational functions of the compartments")
        candidate = endemic(notation, infections, linear.sizes if linear else {}, r0, rates)
        _readable(notation, *candidate.coefficients)
        checks.endemic(candidate, rates)
        polynomial = replace(candidate, fold=None, rate=None)
        if candidate.fold is not None and not (inequality and inequality.sides[0] == 0):
            with suppress(Withheld):
                checks.fold(candidate)
                polynomial = candidate

    if inequality and polynomial and polynomial.power and not checks.partial_states:
        *upper, last = polynomial.signs
        if last and set(upper) == {last}:  # by Descartes' rule there is no root while R0 < 1
            inequality = replace(inequality, sides=(sympy.S.Zero, sympy.S.One))

    # The names are settled last, so that those of withheld formulas do not appear.
    groups = [
        [notation.meanings[r0]] if r0 else [],
        inequality.sides if inequality else [],
        inequality.provided if inequality else [],
        polynomial.coefficients if polynomial else [],
        [polynomial.fold] if polynomial and polynomial.fold is not None else [],
    ]
    where, (r0s, sides, positive, coefficients, folds) = notation.finish(groups, r0)
    if polynomial:
        variable = polynomial.variable
        polynomial = replace(
            polynomial,
            variable=notation.fresh("lambda") if variable.is_Dummy else variable,
            equals=notation.plain(
                min(notation.tidy(polynomial.equals), polynomial.equals, key=size)
            ),
            coefficients=coefficients,
            fold=next(iter(folds), None),
        )
    provided = [f"{name} = {model.parameters[name.name]:g}" for name in notation.fixed]
    provided += [f"{text(part)} > 0" for part in positive]
    if polynomial and checks.partial_states:
        provided.append("every compartment is occupied in the endemic state")
    if checks.other_state:
        provided.append("the disease-free state is of the same kind as at the present parameters")
    return Formulas(
        where, next(iter(r0s), None), sides or None, polynomial, notes, tuple(provided), model
    )


def _rates(notation: Notation, infections: list[sympy.Expr]) -> list[sympy.Symbol]:
    """The constants in the new infections: first those that scale most, and the least bounded."""
    states = notation.model.system.field.states
    rates = [notation.translated(rate) for rate in infections]
    parts = [term for rate in rates for term in terms(rate, states) if term != 0]
    rest = sympy.Tuple(*notation.model.system.field.expressions).xreplace(
        {x: sympy.S.Zero for x in states if x.name in notation.model.infected}
    )

    def rank(rate: sympy.Symbol) -> tuple[Any, ...]:
        scaled = sum(rate in sympy.Mul.make_args(term) for term in parts)
        return rest.has(rate), -scaled, notation.bounds[rate][1] < np.inf, order.index(rate)

    order = list(notation.bounds)
    return sorted(sympy.Tuple(*rates).free_symbols & set(order), key=rank)


def _tractable(model: Model, linear: Linearised | None) -> None:
    if len(model.compartments) > MAX_COMPARTMENTS:
        raise NoAlgebra
    if linear and len(linear.cycles) > 1:
        raise Withheld("the infection splits into parts that each have a threshold of their own")


def _readable(notation: Notation, *parts: sympy.Expr) -> None:
    if notation.length(*parts) > _MAX_SHOWN:
        raise NoAlgebra


def _rational(notation: Notation) -> bool:
    field = notation.model.system.field
    others = (part for f in field.expressions for part in irrational(notation.translated(f), set()))
    return not any(part.has(*field.states) for part in others)

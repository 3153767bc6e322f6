"""R0 by the next-generation matrix."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import sympy

from ...errors import ComputationError, InputError, public
from ...model import Model
from ...model.field import Array, Compiled
from ...model.printing import to_latex
from ...model.system import System, per_system
from ...model.tables import digits, markdown_table, maths
from ..preparation import prepared
from ..scalar import root_between
from ..steady.disease_free import disease_free
from ..tolerances import ROUNDING, TINY
from .formula import symbolic_r0
from .infections import ask_for_infections, new_infections, transitions

#: The relative steps at which five-point differences of R0 lose least, to rounding and to its
#: higher derivatives together: for the slope, and for the curvature.
SLOPE_STEP, CURVATURE_STEP = 1e-4, 2e-3
#: The decimals of an elasticity that those differences get right.
_DECIMALS = 9
#: How far the search for a value of R0 looks, as logarithms of factors: in steps that start at 5%
#: and grow to tenfold, as far as 1e20.
_REACHES = np.cumsum(np.minimum(0.05 * 1.3 ** np.arange(31), 2.3))
#: Beyond this reach, a factor of 1e15, a positive parameter is as good as at its lower bound.
_VANISHED = 35
#: A bracket that closes further than this from the target holds a jump in R0, not a root.
_JUMP = 1e-8
#: Where F is this many times V, the difference F - J has lost too many digits to serve as V.
_SWAMPED = 1e5
_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True)
class NextGeneration:
    """R0 and the working behind it.

    Attributes
    ----------
    r0
        The spectral radius of F V^-1.
    formula
        R0 as a SymPy expression in the parameters, or None if it has no short closed form. A
        disease-free level with no closed form appears as a symbol such as ``S_star``.
    state
        The disease-free state.
    F, V
        New infections and transitions as SymPy matrices, in the order of `Model.infected`. Their
        compartments take the values in `state`.
    elasticities
        For each parameter, the relative change in R0 per relative change in the parameter.
    """

    r0: float
    formula: sympy.Expr | None
    state: dict[str, float]
    F: sympy.Matrix
    V: sympy.Matrix
    elasticities: dict[str, float]

    def _repr_markdown_(self) -> str:
        formula = "" if self.formula is None else f" = {to_latex(self.formula)}"
        F, V = (to_latex(matrix, list(self.state)) for matrix in (self.F, self.V))
        state = markdown_table(
            ["", *map(maths, self.state)], [["Disease-free", *self.state.values()]]
        )
        result = f"R_0 = {digits(self.r0)}{formula}"
        return f"$$\nF = {F}, \\quad V = {V}\n$$\n\n{state}\n\n$$\n{result}\n$$"


@public
def r0(model: Model) -> float | None:
    """Return the basic reproduction number, or None if there is no stable disease-free state.

    It is taken at the disease-free state that is stable while infection is absent. If several
    are, it is the largest of their values. Without births, it is taken in a wholly susceptible
    population of the starting size. It is infinite if a case can go on transmitting for ever.

    Examples
    --------
    >>> from epimodels import load
    >>> round(r0(load("knipl2013.limit")), 4)
    0.9525
    """
    found = invasion(prepared(model))
    return None if found is None else found[0]


@public
def next_generation(model: Model) -> NextGeneration | None:
    """Return R0 with its formula, matrices and elasticities, or None if `r0` is None."""
    model = prepared(model)
    found = invasion(model)
    if found is None:
        return None
    value, state = found
    F, V, formula = symbolic_r0(model, new_infections(model.system), state, value)
    elasticities = {n: elasticity(along(model, n), p, value) for n, p in model.parameters.items()}
    return NextGeneration(value, formula, model.system.named(state), F, V, elasticities)


@public
def with_r0(model: Model, parameter: str, value: float) -> Model:
    """Return a copy of `model` with `parameter` set so that R0 equals `value`."""
    parameter = model.parameter_named(parameter)
    found = solve_r0(prepared(model, [parameter]), parameter, value)
    if found is None:
        raise InputError(
            f"No value of {parameter} within its bounds gives R0 = {value:g}. "
            "Choose another parameter, or another R0."
        )
    return model.with_parameters({parameter: found})


def invasion(model: Model) -> tuple[float, Array] | None:
    """Return R0 and the disease-free state that it belongs to."""
    found = [(radius(*matrices(model, state)), state) for state in disease_free(model)]
    return max(found, key=lambda pair: (pair[0], pair[1].sum()), default=None)


def along(model: Model, parameter: str) -> Callable[[float], float]:
    """Return R0 as a function of one parameter, which is NaN where R0 is undefined."""

    def function(value: float) -> float:
        try:
            found = invasion(model.unchecked(parameter, value))
        except (InputError, ComputationError):
            return math.nan
        return math.nan if found is None else min(found[0], 1 / TINY)

    return function


def elasticity(function: Callable[[float], float], at: float, value: float) -> float:
    """Return the elasticity of a reproduction number that has `value` at a parameter `at`."""
    if not at or not 0 < value < math.inf:
        return 0.0
    slope = derivatives(lambda p: value if p == at else function(p), at, SLOPE_STEP)[0]
    return round(slope * at / value, _DECIMALS) + 0.0


def derivatives(function: Callable[[float], float], at: float, step: float) -> tuple[float, float]:
    """Return the first two derivatives by five-point differences of relative size `step`."""
    h = step * (abs(at) or 1)
    a, b, c, d, e = (function(at + k * h) for k in range(-2, 3))
    return (a - e + 8 * (d - b)) / (12 * h), (16 * (b + d) - a - e - 30 * c) / (12 * h * h)


def solve_r0(
    model: Model, parameter: str, target: float, near: float | None = None
) -> float | None:
    """Return the value of `parameter` nearest to `near` at which R0 equals `target`."""
    if invasion(prepared(model)) is None:
        return None
    function, (low, high) = along(model, parameter), model.bounds[parameter]
    start = model.parameters[parameter] if near is None else near
    size, here = abs(start) or 1.0, function(start)
    scaled = start * target / here if here > 0 else math.nan
    if low <= scaled <= high and abs(function(scaled) - target) <= 4 * _EPSILON * target:
        return scaled  # R0 is proportional to the parameter
    last = dict.fromkeys((-1, 1), (start, here - target))
    for reach in _REACHES:
        for side, (before, gap) in last.items():
            if start > 0 and low >= 0:
                value = start * math.exp(side * reach) if reach < _VANISHED or side > 0 else low
            else:
                value = start + side * size * math.expm1(reach)
            if (value := min(max(value, low), high)) == before:
                continue
            last[side] = value, function(value) - target
            value, after = last[side]
            if math.isnan(after) and not math.isnan(gap):
                value, after = _before_undefined(lambda p: function(p) - target, before, value)
            if gap * after <= 0 and gap != after:
                root = root_between(lambda p: function(p) - target, before, value)
                if abs(function(root) - target) < _JUMP:
                    return root
    return None


def _before_undefined(
    function: Callable[[float], float], good: float, bad: float
) -> tuple[float, float]:
    """Bisect towards where a function is NaN, as R0 is past a share of 1, for a change of sign."""
    first = found = function(good)
    for _ in range(12):
        middle = (good + bad) / 2
        if math.isnan(value := function(middle)):
            bad = middle
        elif (found := value) * first <= 0:
            return middle, found
        else:
            good = middle
    return good, found


def matrices(model: Model, state: Array) -> tuple[Array, Array]:
    """Return F and V at a state without infection."""
    F, J = both = _slopes(model.system)(state, model.values)
    if not np.isfinite(both).all():
        raise ComputationError(
            "The rates have no finite slope at the disease-free state, so R0 is undefined. "
            "Look for a power of an infected compartment below 1."
        )
    if (least := F.min()) < 0 and least < -ROUNDING * np.abs(F).max():
        raise InputError(
            "New infections are negative at the disease-free state. Check that no share exceeds "
            f"1. {ask_for_infections(model.system)}"
        )
    V = F - J
    if (np.abs(F) > _SWAMPED * np.abs(V.diagonal())).any():
        V = transitions(model.system).jacobian(state, model.values)[:, model.system.is_infected]
    return F, V


@per_system
def _slopes(system: System) -> Compiled:
    """F, and the Jacobian among the infected."""
    infected = sorted(system.infected_indices)
    tables = new_infections(system).jacobian_expressions, system.field.jacobian_expressions
    rows = tables[0], [tables[1][i] for i in infected]
    return system.compile([[[row[j] for j in infected] for row in table] for table in rows])


def radius(F: Array, V: Array) -> float:
    """Return the spectral radius of F V^-1, which is infinite if a case can transmit for ever."""
    doubt = 50 * _EPSILON * np.abs(V.diagonal()).max()
    slowest = np.linalg.eigvals(V).real.min()
    if slowest < -doubt:
        return math.inf
    if slowest <= doubt:
        # That nobody leaves a compartment does not matter, if it is on no route of transmission.
        steps = np.linalg.matrix_power((V != 0) | np.eye(len(V), dtype=bool), len(V))
        route = steps[:, F.any(axis=1)].any(axis=1) & steps[F.any(axis=0)].any(axis=0)
        if route.all() or not route.any():
            return math.inf if route.any() else 0.0
        return radius(F[np.ix_(route, route)], V[np.ix_(route, route)])
    found = float(np.abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max())
    # The method assumes that cases only pass from one compartment to another, never remove others.
    if (V - np.diag(V.diagonal())).max() > doubt:
        growth = np.linalg.eigvals(F - V).real.max()
        if abs(found - 1) > _JUMP and (found > 1) != (growth > 0):
            raise ComputationError(
                "R0 is undefined, because the next-generation method does not apply: one infected "
                "compartment depletes another, and the number would not tell whether cases grow. "
                "Check the signs in their equations, and 'new_infections'."
            )
    return found

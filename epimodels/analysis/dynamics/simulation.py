"""Solutions in time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ComputationError, InputError, public
from ...model import Model
from ...model.field import Array
from ...model.names import resolve
from ...model.system import State
from ...model.tables import markdown_table, maths
from ..preparation import recent
from ..steady.faces import closure
from ..steady.totals import can_go_negative
from .lsoda import Failure, integrate

MAX_EVALUATIONS = 1_000_000
#: An absolute error in a logarithm is a relative one already, so this is as low as LSODA allows.
_NO_RELATIVE_ERROR = 3e-14
#: Logarithms below which the infected are scaled up together, and any compartment is held. The
#: square of the first, and the second itself, are still floats.
_RARE, _UNDERFLOW = -250, -650
#: A trial step whose rates pass the first is given the second, to make the solver shorten it.
_OVERFLOW, _HUGE_RATE = 1e290, 1e100
#: After this many such steps it is the solution that blows up, and not the trial.
_MOST_OVERSHOOTS = 200
#: The tolerance for a solution that is only drawn, or only asked where it ends.
FOR_PICTURES = 1e-8


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A solution: the `times`, and in `states` an array for each compartment.

    ``trajectory["I"]`` is one compartment. `stopped` names a compartment that reached zero and
    would have gone negative, if that ended the run early.
    """

    times: Array
    states: dict[str, Array]
    stopped: str | None = None

    def __getitem__(self, name: str) -> Array:
        return self.states[resolve(name, self.states, "compartment")]

    @property
    def final(self) -> dict[str, float]:
        """The last state."""
        return {name: float(values[-1]) for name, values in self.states.items()}

    def _repr_markdown_(self) -> str:
        rows = [[self.times[k], *(values[k] for values in self.states.values())] for k in (0, -1)]
        return markdown_table(["$t$", *map(maths, self.states)], rows)


@public
def simulate(
    model: Model,
    times: float | Sequence[float] | Array,
    initial: State | None = None,
    *,
    tolerance: float = 1e-10,
    stop_at_zero: bool = False,
) -> Trajectory:
    """Integrate the model with LSODA, which switches to a stiff method when it must.

    Compartments are integrated as logarithms, so each keeps its relative accuracy however small
    it gets, and none can turn negative through rounding.

    Parameters
    ----------
    times
        The end of a run from time 0, or the increasing times at which to report the state.
    initial
        The state at the first time. By default, the model's own.
    tolerance
        The relative error allowed in each step.
    stop_at_zero
        If the equations themselves drive a compartment below zero, return the run up to there
        and do not raise an error.

    Examples
    --------
    >>> from epimodels import load
    >>> round(simulate(load("knipl2013.limit"), 50, {"I": 9, "V": 120}).final["I"], 3)
    50.736
    """
    start = model.initial if initial is None else initial
    if start is None:
        raise InputError("There is no starting state. Pass one, or add 'initial' to the model.")
    state, grid = model.system.start(start), np.atleast_1d(np.asarray(times, dtype=float))
    report = grid if len(grid) > 1 else None
    if report is None:
        grid = np.append(0, grid)
    if len(grid) < 2 or not (np.isfinite(grid).all() and (np.diff(grid) > 0).all()):
        raise InputError("The times do not increase. Give a positive end time, or rising times.")
    if not 1e-13 <= tolerance <= 1e-3:
        raise InputError(f"tolerance = {tolerance:g} is out of range. Use 1e-13 to 1e-3.")
    coordinates, span = _Coordinates(model, state, tolerance), float(grid[-1] - grid[0])
    try:
        solution = integrate(
            coordinates.rates,
            coordinates.start,
            span,
            report=1 if report is None else report - grid[0],
            margin=coordinates.margin if coordinates.linear.any() else None,
            rtol=np.where(coordinates.linear, tolerance, _NO_RELATIVE_ERROR),
            atol=np.where(coordinates.linear, 1e-3 * tolerance * coordinates.size, tolerance),
            first_step=coordinates.first_step(span),
            max_step=span / (60 if report is None else 10),
        )
    except Failure as failure:
        raise coordinates.failure(str(failure)) from None
    states = coordinates.states(solution.states)
    if not np.isfinite(states).all():
        raise coordinates.failure("The solution is not finite.")
    states[0] = state
    stopped = None
    if solution.stopped:
        time, last = solution.stopped
        stopped = model.compartments[np.where(coordinates.linear, last, np.inf).argmin()]
        if not stop_at_zero:
            raise ComputationError(
                f"The equations drive {stopped} below zero at t = {grid[0] + time:.6g}. Check the "
                "terms that remove it when it is empty, or pass stop_at_zero=True."
            )
    return Trajectory(
        grid[0] + solution.times, dict(zip(model.compartments, states.T, strict=True)), stopped
    )


class _Coordinates:
    """The logarithm of each compartment, unless its equation can take it through zero."""

    def __init__(self, model: Model, state: Array, tolerance: float) -> None:
        self.rhs, self.values = model.system.field.rhs, model.values
        self.size, self.time = state.max() or 1.0, 0.0
        self.calls = self.overshoots = 0
        self.linear = recent(can_go_negative, model)
        self.active = closure(model, state > 0)
        # Lists, because for a few compartments NumPy takes longer than the rates themselves.
        self.idle, self.logged, self.signed = (
            np.flatnonzero(mask).tolist()
            for mask in (~self.active, self.active & ~self.linear, self.linear)
        )
        self.infected = np.flatnonzero(model.system.is_infected & self.active & ~self.linear)
        # A compartment that starts empty but fills at once starts far below the tolerance.
        trace = 1e-4 * tolerance * state.min(where=state > 0, initial=self.size)
        self.start = np.where(self.linear, state, np.log(np.where(state > 0, state, trace)))
        self.start[self.idle] = 0
        #: How far below zero the error of integration can take a linear compartment.
        self.slack = float(1e3 * tolerance * self.size)

    def margin(self, y: list[float]) -> float:
        return min(map(y.__getitem__, self.signed)) + self.slack

    def rates(self, time: float, y: Array) -> list[float]:
        self.calls, self.time = self.calls + 1, time
        if self.calls > MAX_EVALUATIONS:
            raise self.failure(f"It gave up after {MAX_EVALUATIONS} evaluations.")
        if min(x := y.tolist()) < _RARE:
            # Per-capita rates no longer depend on how few are infected, so avoid underflow.
            y = y.copy()
            y[self.infected] += max(0, _RARE - y[self.infected].max(initial=-np.inf))
            x = np.where(self.linear, y, np.maximum(y, _UNDERFLOW)).tolist()
        for i in self.idle:
            x[i] = 0.0
        try:
            for i in self.logged:
                x[i] = math.exp(x[i])
            rates: list[float] = self.rhs(x, self.values).tolist()
            for i in self.logged:
                rates[i] /= x[i]
        except ArithmeticError:
            return self._overshoot(time)
        for i in self.idle:
            rates[i] = 0.0
        return rates if abs(sum(rates)) < _OVERFLOW else self._overshoot(time)

    def _overshoot(self, time: float) -> list[float]:
        self.overshoots += 1
        if self.overshoots > _MOST_OVERSHOOTS or time == 0:
            raise self.failure("The rates are not finite there.")
        return [_HUGE_RATE] * len(self.start)

    def first_step(self, span: float) -> float:
        """A step in which no logarithm moves far, even that of a trace which fills at once."""
        speed = np.abs(self.rates(0, self.start))[~self.linear].max(initial=0)
        return float(1e-5 / (speed + 1 / span))

    def states(self, ys: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.where(self.linear, np.maximum(ys, 0), np.exp(ys * self.active)) * self.active

    def failure(self, reason: str) -> ComputationError:
        return ComputationError(
            f"The integration failed near t = {self.time:.6g}. {reason} "
            "Check whether the solution blows up, or shorten the run."
        )

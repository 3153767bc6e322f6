"""LSODA, driven with little Python between its steps.

For a small model, `solve_ivp` spends more time on each step than the step itself takes.
"""

import math
import warnings
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.field import Array
from ..scalar import root_between

#: Steps before this share of the run are taken together. LSODA multiplies a step by the time that
#: is left, and the first steps of a trace that fills at once are short enough to underflow.
_EARLIEST = 1e-20
#: The most steps taken together, at the start or where a step is too short to change the time.
_MAX_STEPS = 1_000_000
#: Where a solution is all but straight, LSODA can miss that it is stiff, and then repeats its
#: longest explicit step for ever. After so many equal steps it starts afresh, which frees it.
_STUCK = 200
#: Steps this close are equal but for rounding; and the share of one with which to start afresh.
_EQUAL, _AFRESH = 1e-6, 1e-4


class Failure(Exception):
    """LSODA could not go on. The text says why."""


class Solution(NamedTuple):
    """`times`, a row of `states` for each, and the time and state at which it `stopped` early."""

    times: Array
    states: Array
    stopped: tuple[float, Array] | None


def integrate(
    rates: Callable[[float, Array], Sequence[float]],
    start: Array,
    end: float,
    *,
    first_step: float,
    report: Array | int = 1,
    margin: Callable[[list[float]], float] | None = None,
    **options: Any,
) -> Solution:
    """Follow a solution from time 0 to `end`, or until its `margin` falls to zero.

    `report` is the times to report, from 0 to `end`, or the number of them in each step. The
    `options` are those of SciPy's integrator.
    """
    from scipy.integrate import ode  # slow to import

    reached = 0.0

    def watched(time: float, y: Array) -> Sequence[float]:
        nonlocal reached
        reached = time  # a step's last evaluation is at its end
        return rates(time, y)

    def begun(time: float, y: list[float], step: float) -> Any:
        fresh = ode(watched).set_integrator("lsoda", nsteps=_MAX_STEPS, first_step=step, **options)
        return fresh.set_initial_value(y, time)

    solver = begun(0, start.tolist(), first_step)

    def at(time: float) -> list[float]:
        """Step until `time` lies in the latest step, and interpolate."""
        return solver.integrate(time).tolist()

    wanted = [] if isinstance(report, int) else report.tolist()
    shares = [k / report for k in range(1, report)] if isinstance(report, int) else []
    time, times, states, stopped = 0.0, [0.0], [start.tolist()], None
    step, repeats = 0.0, 0
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("error", "lsoda")
        try:
            while time < end and not stopped:
                if repeats == _STUCK:
                    solver, repeats = begun(time, at(time), min(first_step, _AFRESH * step)), 0
                last = max(math.nextafter(time, end), _EARLIEST * end)
                before = at(last)  # which takes one step
                time = min(max(reached, last), end)
                repeats = repeats + 1 if abs(time - last - step) < _EQUAL * step else 0
                state, step = at(time), time - last
                if margin and margin(state) <= 0:
                    inside = margin(before) > 0
                    time = root_between(lambda t: margin(at(t)), last, time) if inside else last
                    stopped = time, np.array(state := at(time))
                if wanted:
                    for due in wanted[len(times) : bisect_right(wanted, time)]:
                        times.append(due)
                        states.append(at(due))
                    continue
                for share in shares:
                    times.append(last + share * (time - last))
                    states.append(at(times[-1]))
                times.append(time)
                states.append(state)
        except UserWarning as warning:
            raise Failure(str(warning).replace("lsoda", "LSODA", 1)) from None
    return Solution(np.array(times), np.array(states), stopped)

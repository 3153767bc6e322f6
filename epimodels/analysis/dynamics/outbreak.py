"""The outbreak that follows from a model's starting state."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...errors import ComputationError, InputError
from ...model import Model
from ...model.field import Array
from ...model.tables import markdown_table, maths
from ..invasion.infections import counted, new_infections
from ..invasion.reproduction import matrices, radius
from ..preparation import prepared
from ..steady.stability import Equilibrium
from ..steady.totals import on_totals
from ..tolerances import STEADY
from .fate import Fate, fate
from .simulation import simulate

#: The points between two steps of the solver at which a peak is sought. The slope is then all but
#: linear between neighbours.
_FINE = 400
#: A peak must stand this far above the first and the final level, or it is the solver's error.
_OVERSHOOT = 1e-7


@dataclass(frozen=True)
class Outbreak:
    """What follows from a model's `initial` state.

    Attributes
    ----------
    reproduction
        The cases that each case would cause if the population stayed as it is at the start.
    peak, peak_time
        The highest sum of the infected, and when it is reached. The time is None if they only rise
        towards that level, and both are None if they rise without bound.
    final
        The state in which the solution settles, or None if it does not. A constant, or a counter
        that goes on rising, is left out.
    """

    reproduction: float | None
    peak: float | None
    peak_time: float | None
    final: dict[str, float] | None
    #: :meta private:
    fate: Fate = field(repr=False, compare=False)
    # The first population's infected, with their own peak and its time.
    #: :meta private:
    hosts: tuple[tuple[str, ...], float | None, float | None] = field(repr=False, compare=False)

    def _repr_markdown_(self) -> str:
        final = self.final or {}
        header = ["Reproduction at the start", "Peak", "Time of the peak"]
        row = [self.reproduction, self.peak, self.peak_time, *final.values()]
        return markdown_table([*header, *(f"Final {maths(name)}" for name in final)], [row])


def outbreak(model: Model, known: Sequence[Equilibrium] = ()) -> Outbreak:
    """Follow a model from its `initial` state. Its equilibria, if `known`, shorten the work."""
    ready = prepared(model)
    assert ready.initial is not None
    start = on_totals(ready, ready.system.vector(ready.initial))
    whole = model.system.vector({**(model.initial or {}), **ready.system.named(start)})
    end = fate(model, whole, ready.infected, known)
    peak, time = _peak(model, end, np.isin(model.compartments, ready.infected))
    constants = {*ready.parameters, *ready.derived}
    final = end.final and {n: x for n, x in end.final.items() if n not in constants}
    # A sentence must not add people to mosquitoes or bacteria.
    entered = counted(ready.system) if (reproduction := _reproduction(ready, start)) else ()
    first = next(iter(entered), ready.infected[0])
    group = next(group for group in ready.system.populations if first in group)
    hosts = tuple(name for name in ready.infected if name in group)
    own = (
        (peak, time)
        if hosts == ready.infected
        else _peak(model, end, np.isin(model.compartments, hosts))
    )
    return Outbreak(reproduction, peak, time, final, end, (hosts, *own))


def _reproduction(model: Model, start: Array) -> float | None:
    """The spectral radius of F V^-1, with F scaled to the infections that really occur."""
    infected = model.system.is_infected
    try:
        F, V = matrices(model, start * ~infected)
        # The trace lets compartments count that will fill only later.
        seeded = start + STEADY * (start[infected].max() or STEADY * start.max()) * infected
        real, linear = new_infections(model.system).rhs(seeded, model.values), F @ seeded[infected]
        return radius(F * np.divide(real, linear, np.ones(len(F)), where=linear > 0)[:, None], V)
    except (InputError, ComputationError):  # `next_generation` reports the same
        return None


def _peak(model: Model, end: Fate, infected: np.ndarray) -> tuple[float | None, float | None]:
    cases = end.states[:, infected].sum(axis=1)
    k = int(cases.argmax()) if cases.max() > cases[0] * (1 + _OVERSHOOT) else 0
    if not k:
        return float(cases[0]), 0.0
    if end.kind == "persists" and end.final:
        level = sum(end.final[name] for name in np.array(model.compartments)[infected])
        if cases[k] <= level * (1 + _OVERSHOOT):
            return level, None
    if k == len(cases) - 1:
        return None, None
    times = np.linspace(end.times[k - 1], end.times[k + 1], _FINE)
    run = simulate(model, times, end.states[k - 1])
    states = np.array(list(run.states.values()))
    slopes = model.system.field.rhs.many(states, model.values)[:, infected].sum(axis=1)
    turns = np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] <= 0))
    if not len(turns):
        return float(cases[k]), float(end.times[k])
    j = turns[0]
    rise = (run.times[j + 1] - run.times[j]) * slopes[j] / (slopes[j] - slopes[j + 1])
    return float(states[infected, j].sum() + slopes[j] * rise / 2), float(run.times[j] + rise)

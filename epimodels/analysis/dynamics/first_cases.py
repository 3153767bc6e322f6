"""A start for a model that has none, so that another program can integrate it at once."""

from contextlib import suppress

import numpy as np

from ...errors import ComputationError, InputError
from ...model import Model
from ...model.field import Array
from ...model.formats.extras import suggesting
from ..preparation import prepared
from ..steady.disease_free import disease_free
from ..steady.equilibria import equilibria

#: The share of each population that starts infected, and the digits to which levels are rounded.
_FEW, _DIGITS = 1e-3, 6


def with_first_cases(model: Model) -> Model:
    """Return the model with a few cases near its disease-free state, unless it has a start.

    With infection from outside there is no such state, and an equilibrium takes its place. If that
    fails too, as when a closed population has no size, the susceptible start in equal shares of 1.
    """
    if model.initial:
        return model
    system, infected = model.system, model.system.is_infected
    state = _background(model)
    healthy = np.where(infected, 0, state)
    for population in system.populations:
        members = np.isin(model.compartments, population)
        # A reservoir, or a reduced system, has no uninfected of its own to go by.
        size = state[members].sum() or state.sum() or 1.0
        cases = members & infected
        healthy[members] *= 1 - _FEW * cases.any()
        healthy[cases] = _FEW * size / max(int(cases.sum()), 1)
    start = np.array([float(f"{level:.{_DIGITS}g}") for level in healthy])
    totals = system.group_sizes(model.values) if system.totals else ()
    for group, total in zip(system.groups.astype(bool), totals, strict=True):
        if total > 0 and start[group].sum() > 0:
            scaled = start[group] * total / start[group].sum()
            levels = np.array([float(f"{level:.{_DIGITS}g}") for level in scaled])
            levels[levels.argmax()] = float(f"{levels.max() + total - levels.sum():.14g}")
            start[group] = levels
    return suggesting(model, system.named(start))


def _background(model: Model) -> Array:
    with suppress(InputError, ComputationError):
        ready = prepared(model)
        states = [ready.system.named(state) for state in disease_free(ready)]
        for state in states or [found.state for found in equilibria(ready)]:
            return np.array([max(state.get(name, 0.0), 0.0) for name in model.compartments])
    uninfected = ~model.system.is_infected
    sources = [a for a, b in model.system.links if b in model.infected]
    susceptible = uninfected & np.isin(model.compartments, sources)
    occupied = susceptible if susceptible.any() else uninfected
    return np.asarray(occupied / max(int(occupied.sum()), 1))

"""Conserved totals: asking for one that is needed, and refusing one that is not conserved."""

from functools import cache

import numpy as np

from ..errors import InputError
from ..model import Model
from ..model.field import Array


@cache
def probes(size: int) -> Array:
    """Return fixed positive states in general position, each with a sum below 1."""
    return np.random.default_rng(0).uniform(0.1, 1, (size + 2, size)) / size


def totals(model: Model) -> Array:
    """Return the values of the model's conserved totals."""
    system = model._system
    return system.group_sizes(model._values) if system.totals else np.empty(0)


def on_totals(model: Model, states: Array) -> Array:
    """Rescale states, with axes (..., compartment), so that they have the conserved totals."""
    groups = model._system.groups
    return states * (1 + (totals(model) / (states @ groups.T) - 1) @ groups)


def check_totals(model: Model) -> None:
    """Raise unless `total` describes all that the equations conserve at these parameters."""
    system, (separate, adder) = model._system, model._system.field.terms
    if not (totals(model) > 0).all():
        raise InputError("total: The population is not positive. Give a total above 0.")
    states = probes(len(model.compartments))
    if system.totals:
        states = on_totals(model, states)
    parts = np.array([separate.rhs(state, model._values) for state in states])
    if not np.isfinite(parts).all():
        if not np.isfinite(parts).all(axis=1).any() and (0 in model._values):
            zeros = ", ".join(name for name, value in model.parameters.items() if value == 0)
            raise InputError(
                f"The rates are undefined at these parameters. Look for a division by {zeros}, "
                "and give a value that is not 0."
            )
        return
    rates, sizes = parts @ adder.T, np.abs(parts) @ adder.T
    for group, row in zip(system.totals, system.groups, strict=True):
        if (np.abs(rates @ row) > 1e-11 * (sizes @ row)).any():
            raise InputError(
                f"total: The equations do not keep {' + '.join(group)} at that value. "
                "Remove 'total', or balance the inflows and outflows."
            )
    # A weighted sum is conserved if the weights annul the rates at every state.
    scale = np.maximum(sizes[:, system.kept].max(axis=0), 1e-300)
    _, spread, directions = np.linalg.svd(rates[:, system.kept] / scale)
    laws = np.abs(directions[spread < 1e-13]) > 1e-6
    # One compartment that never changes, or one that only counts another's losses, needs no total.
    for law in laws[laws.sum(axis=1) > 1]:
        weights = directions[spread < 1e-13][:, law] / scale[law]
        if len(weights) == 1 and np.ptp(weights) > 1e-6 * np.abs(weights).max():
            continue
        members = " + ".join(model.compartments[i] for i in system.kept[laws.any(axis=0)])
        whole = len(laws) == 1 and law.all() and not system.totals
        example = "'total: 1' or 'total: 1000'" if whole else "'total: {S + I: 1000, X + Y: 500}'"
        raise InputError(
            f"The equations conserve {members}{'' if len(laws) == 1 else ' in separate groups'}, "
            f"so the result depends on the population's size. Add it to the model, as in {example}."
        )


def can_go_negative(model: Model) -> np.ndarray:
    """Mark the compartments that can still fall when they are empty."""
    size, field = len(model.compartments), model._system.field
    corners = 10.0 ** np.random.default_rng(0).choice([-9, -3, 0, 3, 9], (40, size))
    states = np.vstack([probes(size), corners])[:, None, :] * (1 - np.eye(size))
    if model._system.totals:
        with np.errstate(all="ignore"):
            states = on_totals(model, states)
    separate, adder = field.terms
    parts = np.nan_to_num(separate.rhs.many(np.moveaxis(states, -1, 0), model._values))
    rates, sizes = np.einsum("pit,it->pi", parts, adder), np.einsum("pit,it->pi", abs(parts), adder)
    return (rates < -1e-12 * sizes).any(axis=0)

"""Conserved totals: asking for one that is needed, and refusing one that is not conserved."""

from collections.abc import Collection
from functools import cache

import numpy as np

from ...errors import InputError
from ...model import Model
from ...model.field import Array, read_only
from ...model.printing import to_text
from ..tolerances import ROUNDING, STEADY, TINY
from .products import products


@cache
def probes(size: int) -> Array:
    """Return fixed positive states in general position, each with a sum below 1."""
    return read_only(np.random.default_rng(0).uniform(0.1, 1, (size + 2, size)) / size)


def totals(model: Model) -> Array:
    """Return the values of the model's conserved totals."""
    system = model.system
    return system.group_sizes(model.values) if system.totals else np.empty(0)


def on_totals(model: Model, states: Array) -> Array:
    """Rescale states, with axes (..., compartment), so that they have the conserved totals."""
    groups = model.system.groups
    return states * (1 + (totals(model) / (states @ groups.T) - 1) @ groups)


def conserved(model: Model, states: Array, members: Collection[str]) -> bool:
    """Say whether the sum of some compartments is unchanging at each of the `states`."""
    return _cancel(model, products(model.system).at(states, model.values), members)


def _cancel(model: Model, parts: Array, members: Collection[str]) -> bool:
    row = (
        np.array([name in members for name in model.compartments]) @ model.system.field.terms.adder
    )
    if not np.isfinite(parts).all():
        return False
    return bool((np.abs(parts @ row) <= ROUNDING * (np.abs(parts) @ row)).all())


def closed_populations(model: Model) -> list[tuple[str, ...]]:
    """Return the groups of compartments that are conserved, but have no total."""
    system = model.system
    declared = {name for group in system.totals for name in group}
    if len(declared) == len(model.compartments):
        return []
    states = on_totals(model, probes(len(model.compartments)))
    if not _anything_conserved(model, states):
        return []
    # Beside a huge rate of infection, births and deaths would pass for rounding.
    faint = states * np.where(system.is_infected, ROUNDING**2, 1)
    states = np.vstack([states, on_totals(model, faint)])
    groups = [g for g in system.populations if len(g) > 1 and declared.isdisjoint(g)]
    closed = [group for group in groups if conserved(model, states, group)]
    if not closed and not declared and len(states.T) > 1:
        return [model.compartments] * conserved(model, states, model.compartments)
    return closed


def _anything_conserved(model: Model, states: Array) -> bool:
    """A quick test that spares most models the search for their flows: are the rates dependent?"""
    parts, adder = products(model.system).at(states, model.values), model.system.field.terms.adder
    if not np.isfinite(parts).all():
        return False
    rates = parts @ adder.T / (np.abs(parts) @ adder.T + TINY).max(axis=0)
    return bool(np.linalg.svd(rates, compute_uv=False)[-1] < STEADY)


def check_totals(model: Model) -> None:
    """Raise unless `total` describes all that the equations conserve at these parameters."""
    system = model.system
    sizes = system.starting_sizes(model.values) if system.sizes else ()
    if not ((totals(model) > 0).all() and all(size > 0 for size in sizes)):
        raise InputError("total: The population is not positive. Give a total above 0.")
    states = on_totals(model, probes(len(model.compartments)))
    parts = products(system).at(states, model.values)
    defined = np.isfinite(parts).all(axis=1)
    if not defined.any() and 0 in model.values:
        zeros = ", ".join(name for name, value in model.parameters.items() if value == 0)
        raise InputError(
            f"The rates are undefined at these parameters. Look for a division by {zeros}, "
            "and give a value that is not 0."
        )
    if not defined.all():
        return
    for group in system.totals:
        if not _cancel(model, parts, group):
            raise InputError(
                f"total: The equations do not keep {' + '.join(group)} at that value. Check the "
                "value against the inflows and outflows, or remove 'total'. If only some "
                "compartments are conserved, name them, as in 'total: {S + I: 1000}'."
            )
    if closed := closed_populations(model):
        raise InputError(
            f"The equations conserve {' and '.join(' + '.join(group) for group in closed)}, so the "
            f"result depends on the population's size. {ask_for_sizes(model, closed)}"
        )


def ask_for_sizes(model: Model, groups: Collection[tuple[str, ...]]) -> str:
    """The remedy for populations of unknown size. It keeps the totals that the model has."""
    known = {**model.system.totals, **model.system.sizes}
    sizes = {group: to_text(size) for group, size in known.items()} | dict.fromkeys(groups, "1")
    example = "{" + ", ".join(f"{' + '.join(g)}: {size}" for g, size in sizes.items()) + "}"
    if list(sizes) == [model.compartments]:
        example = "1"
    return f"Add it to the model, as in 'total: {example}', or give a starting state as 'initial'."


def can_go_negative(model: Model) -> np.ndarray:
    """Mark the compartments that can still fall when they are empty."""
    size = len(model.compartments)
    corners = 10.0 ** np.random.default_rng(0).choice([-9, -3, 0, 3, 9], (40, size))
    states = np.vstack([probes(size), corners])[:, None, :] * (1 - np.eye(size))
    if model.system.totals:
        with np.errstate(all="ignore"):
            states = on_totals(model, states)
    parts = np.nan_to_num(products(model.system).each_at_its_own(states, model.values))
    adder = model.system.field.terms.adder
    return np.asarray((parts @ adder.T < -ROUNDING * (np.abs(parts) @ adder.T)).any(axis=0))


def as_sound(changed: Model, model: Model) -> bool:
    """Say whether other values drain no further empty compartment, as a share above 1 would."""
    drained = can_go_negative(changed)
    return not (drained.any() and (drained & ~can_go_negative(model)).any())

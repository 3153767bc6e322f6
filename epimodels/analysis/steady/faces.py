"""Faces of the orthant: the compartments marked in a `support` are occupied, the rest empty."""

import numpy as np

from ...model import Model
from ...model.field import Mask
from ..tolerances import TINY
from .products import products
from .totals import probes

#: Enough for seven strains that can each be present or absent.
MAX_FACES = 130
#: An inflow that is not there comes to `TINY`, or to a root of it such as the fifth.
_NO_INFLOW = 1e-40


def closure(model: Model, support: Mask) -> Mask:
    """Mark the compartments that fill up when those in `support` are occupied."""
    probe = probes(len(support))[0]
    while True:
        rates = model.system.field.rhs(np.where(support, probe, TINY), model.values)
        grown = support | (np.abs(rates) > _NO_INFLOW)
        if (grown == support).all():
            return support
        support = grown


def faces(model: Model, empty: frozenset[int]) -> list[Mask]:
    """Return the sets of occupied compartments from which nothing flows into the others."""
    single = np.eye(len(model.compartments), dtype=bool)
    allowed = ~single[list(empty)].any(axis=0)
    found = [closure(model, np.zeros_like(allowed))]
    seen = {found[0].tobytes()}
    for support in found:
        for addition in single[allowed & ~support] if len(found) < MAX_FACES else ():
            larger = closure(model, support | addition)
            if larger.tobytes() not in seen and _sustained(model, larger):
                found.append(larger)
            seen.add(larger.tobytes())
    # The largest face comes last above, and may be cut off; inflows can also vanish by chance.
    unique = np.array(sorted(set(map(tuple, np.array([allowed, *found]).tolist()))))
    return [f for f in unique if not (f & ~allowed).any() and (model.system.groups @ f).all()]


def _sustained(model: Model, support: Mask) -> bool:
    """Say whether each occupied compartment has some gain, without which it cannot be steady."""
    adder = model.system.field.terms.adder
    states = np.outer([1e-6, 1, 1e9], probes(len(support))[0] * support)
    parts = products(model.system).at(states, model.values)
    gaining, losing = ~(parts <= 0).all(axis=0), (parts < 0).any(axis=0)
    return bool(((adder @ gaining > 0) | (adder @ losing == 0))[support].all())

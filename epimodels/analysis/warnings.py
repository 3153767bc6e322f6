"""What to tell the author: likely mistakes, changes made for the analysis, and conventions."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import compress

import numpy as np

from ..errors import ComputationError, InputError
from ..model import Model
from ..model.model import redefined
from ..model.printing import to_text
from ..model.tables import digits
from .invasion.infections import as_entry, counted, left_out, overstated_infections
from .invasion.reproduction import r0
from .steady.totals import can_go_negative, totals


def model_warnings(given: Model, model: Model) -> Iterator[str]:
    """Yield a sentence or two on each doubt about a model, as `given` and as prepared."""
    yield from parameter_warnings(given)
    yield from _doubts(given, model)
    yield from _changes(given, model)


def parameter_warnings(given: Model) -> Iterator[str]:
    """Yield a sentence or two on each value that is doubtful, and each that has no effect."""
    yield from given.system.doubts
    formulas = [*given.system.field.expressions, *given.system.totals.values()]
    formulas += [level for level in given.start.values() if not isinstance(level, float)]
    used = {symbol.name for formula in formulas for symbol in formula.free_symbols}
    for name in given.parameters:
        if name in used:
            continue
        if followers := given.former_followers(name):
            yield (
                f"The parameter {name} has no effect here, since a value takes the place of the "
                f"formula for {' and '.join(followers)}."
            )
        else:
            yield f"The parameter {name} is unused. Remove it, or check the rates for a slip."


def _doubts(given: Model, model: Model) -> Iterator[str]:
    system = model.system
    for name in compress(model.compartments, can_go_negative(model)):
        yield (
            f"The compartment {name} can go negative: at some states it falls although it is "
            "empty. Unless the system is reduced and those states are out of reach, check its "
            "losses."
        )
    for name in overstated_infections(model):
        yield f"The new infections in {name} exceed what its equation gains. Check both."
    if model.initial and not np.allclose(
        system.groups @ model.system.vector(model.initial), totals(model), atol=0
    ):
        yield "The initial state does not add up to the total, so it is rescaled. Make them agree."


def _changes(given: Model, model: Model) -> Iterator[str]:
    for name in given.compartments:
        if name in model.parameters or name in model.derived:
            yield f"{name} never changes, so it is taken as a parameter with its initial value."
        elif name not in model.compartments:
            yield f"No rate depends on {name}, so it only counts events and has no steady level."
        elif name in model.infected and name not in given.infected:
            yield (
                f"Infection returns from {name} without contact, so {name} is counted as infected. "
                "Add it to 'infected'."
            )


def conventions(model: Model) -> Iterator[str]:
    """Yield what R0 leaves out that some authors count, and how to count it."""
    system = model.system
    openings = {
        "births": "Infected births ({}) are left out of the new infections.",
        "infection": (
            "An inflow ({}) looks like infection, but comes from no compartment, so it is left out "
            "of the new infections."
        ),
    }
    for kind, gains in left_out(system).items():
        listed = ", ".join(f"{to_text(rate)} in {name}" for name, rate in gains.items())
        both = {
            n: counted(system).get(n, 0) + gains.get(n, 0) for n in {**counted(system), **gains}
        }
        result = ""
        with suppress(InputError, ComputationError):
            other = r0(redefined(model, new_infections={n: to_text(f) for n, f in both.items()}))
            result = f", which gives R0 = {digits(other)} and the same threshold"
        yield f"{openings[kind].format(listed)} To count that too, add '{as_entry(both)}'{result}."

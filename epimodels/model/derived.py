"""The bounds of parameters that follow others, and what they leave to those others."""

import math
from collections.abc import Sequence

import numpy as np
import sympy

from ..errors import InputError
from .entries import at
from .expressions import symbol
from .printing import to_text
from .system import System, per_system

#: The steps, relative to a value, at which a derived parameter is looked for outside its bounds.
_STEPS = np.geomspace(1e-3, 1e12, 160).tolist()


def check_derived(system: System, values: Sequence[float]) -> None:
    """Refuse values at which a derived parameter is undefined or outside its bounds."""
    found = system.derived_values(values).tolist() if system.derived else []
    for (name, (low, high)), value in zip(system.derived_bounds.items(), found, strict=True):
        if math.isfinite(value) and low <= value <= high:
            continue
        pairs = zip(system.parameters, values, strict=True)
        where = ", ".join(f"{n} = {x:g}" for n, x in pairs if n in followed(system, name))
        stated = f"{name} = {to_text(system.derived[name])}"
        with at("parameters", name):
            if not math.isfinite(value):
                raise InputError(f"{stated} is not finite at {where}. Use another value.")
            raise InputError(
                f"{stated} is {value:g} at {where or 'any values'}, which is outside its bounds, "
                f"{low:g} to {high:g}. Change a value, or widen 'bounds' in the model."
            )


def followed(system: System, name: str) -> list[str]:
    """Return the parameters that a derived parameter, or a definition, depends on."""
    used = {each.name for each in system.meanings[symbol(name)].free_symbols}
    return [parameter for parameter in system.parameters if parameter in used]


def narrowed(system: System, values: Sequence[float]) -> dict[str, tuple[float, float]]:
    """Return how far each parameter can move alone before it, or one that follows it, is out."""
    bounds = dict(system.bounds)
    for name in restricted(system):
        i, (low, high) = system.parameters.index(name), bounds[name]
        bounds[name] = _reach(system, values, i, low), _reach(system, values, i, high)
    return bounds


@per_system
def restricted(system: System) -> frozenset[str]:
    """The parameters that may take a derived one out of its bounds, as p can 1 - p."""
    signs = {symbol(n): sympy.Dummy(positive=True) for n, b in system.bounds.items() if b[0] >= 0}
    names = set()
    for name, (low, high) in system.derived_bounds.items():
        meaning = system.meanings[symbol(name)].xreplace(signs)
        if high < math.inf or low > 0 or (low > -math.inf and not meaning.is_nonnegative):
            names.update(followed(system, name))
    return frozenset(names)


def _reach(system: System, values: Sequence[float], i: int, bound: float) -> float:
    low, high = np.array(list(system.derived_bounds.values())).T

    def outside(value: float) -> bool:
        found = system.derived_values((*values[:i], value, *values[i + 1 :]))
        return bool(np.any((found < low) | (found > high)))

    good = start = values[i]
    if outside(start):  # where only a solver goes
        return bound
    for step in _STEPS:
        distance = step * (abs(start) or 1)
        bad = max(start - distance, bound) if bound < start else min(start + distance, bound)
        if outside(bad):
            while (middle := (good + bad) / 2) not in (good, bad):
                good, bad = (good, middle) if outside(middle) else (middle, bad)
            return good
        if (good := bad) == bound:
            break
    return bound

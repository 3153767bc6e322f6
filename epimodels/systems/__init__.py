"""The published systems and their closed forms, one module per chapter.

A model's built-in name is its Python path, such as ``knipl2013.limit``.
"""

import importlib
import os
import pkgutil
from collections.abc import Sequence
from pathlib import Path
from types import SimpleNamespace

import sympy

from ..errors import InputError, suggest
from ..model import Model
from ..model.formats import FORMATS, read_model
from ..model.model import redefined
from ..model.system import System, per_system


def load(path_or_name: str | os.PathLike[str], infected: Sequence[str] | None = None) -> Model:
    """Return the model in a file, or the built-in model of that name.

    Parameters
    ----------
    path_or_name
        A file in YAML, JSON, XPPAUT's ``.ode`` or SBML (``.xml``), or a name.
    infected
        The infected compartments. SBML and ``.ode`` files need them; otherwise they replace the
        model's own list.

    Examples
    --------
    >>> load("knipl2013.limit").compartments
    ('I', 'V')
    """
    if not isinstance(path_or_name, str | os.PathLike):
        kind = type(path_or_name).__name__
        raise InputError(f"A model cannot be loaded from type {kind}. Give a path or a name.")
    name = os.fspath(path_or_name)
    if os.path.exists(name):  # noqa: PTH110 - unlike Path.exists, it accepts any text
        return read_model(Path(name).expanduser(), infected)
    if name in (models := built_in(name.partition(".")[0])):
        if infected is not None:
            return redefined(models[name], infected=infected)
        return models[name].with_parameters()  # a copy, whose title can change
    if name.lower().endswith(tuple(FORMATS)) or os.sep in name:
        return read_model(Path(name).expanduser(), infected)
    raise InputError(
        f"'{name}' is neither a file nor a built-in model. {suggest(name, built_in())}"
    )


def built_in(chapter: str | None = None) -> dict[str, Model]:
    """Return the built-in models by name: all of them, or those of one chapter."""
    return {
        f"{module.name}.{name}": value
        for module in pkgutil.iter_modules(__path__)
        if chapter in (None, module.name)
        for name, value in vars(importlib.import_module(f".{module.name}", __name__)).items()
        if isinstance(value, Model) and not name.startswith("_")
    }


def _same_equations(model: Model, other: Model) -> bool:
    """Say whether two models have the same equations, whatever their titles, values or spelling."""
    return model.system is other.system or _equal(model.system, other.system)


@per_system
def _equal(system: System, other: System) -> bool:
    names = [(set(s.compartments), set(s.infected), set(s.parameters)) for s in (system, other)]
    if names[0] != names[1]:
        return False
    theirs = dict(zip(other.compartments, other.field.expressions, strict=True))
    pairs = zip(system.compartments, system.field.expressions, strict=True)
    sizes = [{frozenset(group): size for group, size in s.totals.items()} for s in (system, other)]
    # A total may stand for the sum of its compartments, as in births of mu*N.
    within = dict(zip(other.field.states, other.lifted, strict=True))
    return sizes[0] == sizes[1] and all(
        sympy.cancel((ours - theirs[name]).xreplace(within)) == 0 for name, ours in pairs
    )


def _values(model: Model) -> SimpleNamespace:
    """A model's parameters as attributes, which keeps closed forms readable."""
    return SimpleNamespace(**model.parameters)

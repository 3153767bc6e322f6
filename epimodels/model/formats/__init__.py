"""Model files. Each format has a module with the functions `parse(text, lines)` and `write(model)`.

To add one, write those and list the format's endings in `FORMATS`. `parse` returns the keys of
`Model` as plain data, raises `InputError` for bad syntax, and may note in `lines` where each entry
stands. Decoding the file, checking the keys and naming the place of a fault are done here.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from ...errors import InputError
from ..definition import KEYS
from ..entries import keyed
from ..model import Model
from .infected import ask_for_infected
from .text import Lines, decode, folded

#: The module for each ending of a file's name. Any other ending is read as YAML.
FORMATS = {
    ".yml": "yaml_json",
    ".yaml": "yaml_json",
    ".json": "yaml_json",
    ".ode": "xppaut",
    ".xml": "sbml",
    ".sbml": "sbml",
}
#: The formats that have no place of their own for the infected compartments.
_FOREIGN = ("xppaut", "sbml")
_EMPTY = ("", "null", "~")


def read_model(path: Path, infected: Sequence[str] | None = None) -> Model:
    """Return the model in a file. `infected` takes the place of any list that the file has."""
    name = FORMATS.get(path.suffix.lower(), "yaml_json")
    with document(path, name) as content:
        given = {key: value for key, value in keyed(content, KEYS).items() if value not in _EMPTY}
        given.setdefault("name", path.stem)
        if infected is not None:
            given["infected"] = infected
        if name in _FOREIGN and not given.get("infected"):
            raise ask_for_infected(given)
        return Model(**given)


def model_text(model: Model, path: Path) -> str:
    """Return a model in the format that the ending of `path` names."""
    ending = path.suffix.lower()
    if ending not in FORMATS or ending == ".json":
        raise InputError(f"Cannot tell what to write in {path}. End it in .yml, .ode or .xml.")
    return str(_module(FORMATS[ending]).write(model))


@contextmanager
def document(path: Path, name: str = "yaml_json") -> Iterator[Any]:
    """Yield a file's content, and add the file and line to any complaint about it."""
    lines: Lines = {}
    try:
        module = _module(name)
        yield module.parse(decode(path, module.MAX_BYTES), lines)
    except InputError as error:
        place = folded(error.path)
        known = (place[:n] for n in range(len(place), 0, -1) if place[:n] in lines)
        line = lines.get(next(known, ()))
        raise InputError(f"{path}{f', line {line}' if line else ''}: {error}") from None


def _module(name: str) -> ModuleType:
    """Import a format only when a file needs it: libSBML is large, and optional."""
    return import_module(f".{name}", __name__)

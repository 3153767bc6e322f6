"""Model files. Each format has a module with the functions `parse(text, lines)` and `write(model)`.

To add one, write those and list the format's endings in `FORMATS`. `parse` returns the keys of
`Model` as plain data, raises `InputError` for bad syntax, and may note in `lines` where each entry
stands. Decoding the file, checking the keys and naming the place of a fault are done here.

YAML is read by `yaml_json.py` and written by `yaml_writer.py`. What other programs' formats have no
place for travels in the note of `extras.py`.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from ...errors import InputError
from ..definition import KEYS
from ..entries import keyed
from ..model import Model
from ..names import listed
from .infected import check_infected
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
        if name == "xppaut":
            infected = _any_case(infected, given)
        given.setdefault("name", path.stem)
        if infected is not None:
            given["infected"] = infected
        if name in _FOREIGN:
            check_infected(given)
        return Model(**given)


def _any_case(names: Any, keys: Mapping[str, Any]) -> Any:
    """Spell compartments as the file does, for a format that ignores letter case."""
    known = keys["compartments"]
    spelt = {name.lower(): name for name in known} | {name: name for name in known}
    names = listed(names)
    if not isinstance(names, Sequence):
        return names
    return [spelt.get(str(name)) or spelt.get(str(name).lower(), name) for name in names]


def model_text(model: Model, path: Path) -> str:
    """Return a model in the format that the ending of `path` names."""
    ending = path.suffix.lower()
    if ending not in FORMATS or ending == ".json":
        raise InputError(f"Cannot tell what to write in {path}. End it in .yml, .ode or .xml.")
    return str(_module(FORMATS[ending] if needs_start(path) else "yaml_writer").write(model))


def needs_start(path: Path) -> bool:
    """Say whether a file is for another program, which can do nothing without initial values."""
    return FORMATS.get(path.suffix.lower()) in _FOREIGN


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

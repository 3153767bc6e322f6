"""A model as a YAML file, laid out as a person would, with its formulas as they were given."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import yaml

from ..definition import KEYS, keys_of
from ..expressions import exact
from ..model import Model
from ..printing import to_text

#: Up to this many characters, a number is easier to read as a decimal than as a fraction.
_SHORT = 12


class _Row(dict[str, Any]):
    """Pairs that stand on one line, between braces."""


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)  # indent the list of flows

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    _Row, lambda d, row: d.represent_mapping("tag:yaml.org,2002:map", row, True)
)
_Dumper.add_representer(
    tuple, lambda d, row: d.represent_sequence("tag:yaml.org,2002:seq", row, True)
)


def write(model: Model) -> str:
    """Return the text of a file that reads back as this model, at its present values."""
    system = model.system
    keys: dict[str, Any] = keys_of(system, model.parameters) | {
        "name": model.name,
        "compartments": model.compartments,
        "infected": model.infected,
        "initial": _texts(model.start),
        "format": None,
    }
    if system.interpreted:  # what was typed or pasted is written as it was read
        own = {name: f for name, f in system.definitions.items() if name not in system.derived}
        keys |= {
            "definitions": _texts(own),
            "equations": _texts(system.given_equations),
            "new_infections": _texts(system.given_infections),
            "flows": [
                {"from": flow.source, "to": flow.target, "rate": to_text(flow.rate)}
                for flow in system.given_flows or ()
            ],
        }
    keys["bounds"] = {name: pair for name, pair in keys["bounds"].items() if pair != (0, math.inf)}
    content = {key: _plain(keys[key]) for key in KEYS if keys[key] or keys[key] == 0}
    content["name"] = str(model.name)
    if "flows" in content:
        content["flows"] = [_flow(entry) for entry in content["flows"]]
    return str(
        yaml.dump(content, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=math.inf)
    )


def _texts(formulas: Mapping[str, Any]) -> dict[str, Any]:
    return {name: f if isinstance(f, float) else to_text(f) for name, f in formulas.items()}


def _flow(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    return _Row({key: value for key, value in entry.items() if value not in (None, "")})


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return tuple(map(_plain, value))
    if isinstance(value, numbers.Real):
        return _number(float(value))
    return value if value is None else _unquoted(str(value))


def _unquoted(text: str) -> str | float:
    """Return text that is a number as one, so that it needs no quotes."""
    try:
        return _number(float(text)) if text[:1] in "-.0123456789" else text
    except ValueError:
        return text


def _number(value: float) -> float | str:
    """Return the shortest exact form: 3 for 3.0, and 1/52 for 0.019230769230769232."""
    if not math.isfinite(value):
        return str(value)
    if value.is_integer() and abs(value) < 10**_SHORT:
        return int(value)
    fraction = str(exact(value))
    return fraction if len(fraction) < _SHORT < len(repr(value)) else value

"""A note of what other programs' formats have no place for, so that our own files read back whole.

A writer stores the text of `pack` wherever its format allows a remark, and the reader hands that
text to `merge`. The text is JSON in short lines, whose breaks and indentation mean nothing. Signs
that a format might act on are escaped as in a URL, so it is safe in a comment and in XML.
"""

import json
import math
import re
import zlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import quote, unquote

import sympy

from ...errors import InputError
from ..expansion import expand
from ..expressions import number
from ..model import Model, with_system
from ..names import NAME
from ..printing import to_text
from ..system import System

#: A line ends after a list, or else after a comma, where it can.
_LINE = re.compile(r".{1,86}$|.{1,84}\],|.{1,85},|.{86}")
_JSON = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))
_UNSAFE = "\\%#<>&"
#: Numbers count as unedited to this relative error, since some programs save only 15 digits.
_SAME = 1e-9
_KINDS: dict[str, type] = {
    "name": str,
    "infected": list,
    "new_infections": dict,
    "total": dict,
    "bounds": dict,
    "flows": list,
    "initial": dict,
    "original_names": dict,
    "suggested_start": dict,
    "check": dict,
}
_DECLARING = ("compartments", "parameters", "definitions")
_WORD = re.compile(rf"[0-9.]+(?:[eE][-+]?[0-9]+)?|{NAME}")


class Suggested(dict[str, float]):
    """A starting state that a file needs, but that is no part of the model."""


def suggesting(model: Model, start: Mapping[str, float]) -> Model:
    """Return a model whose `initial` is written like any other, but not read back unless edited."""
    return with_system(model, model.system, Suggested(start))


def pack(model: Model, names: Mapping[str, str] | None = None, *, bare: bool = False) -> str:
    """Return the note for a model. `names` gives what the file calls each of the model's names.

    A `bare` format has only equations and starting numbers. Its note also has the flows, which
    decide what R0 counts, and the formulas in `initial`.
    """
    system = model.system
    given = (system.given_flows or ()) if bare else ()
    starts = {n: to_text(f) for n, f in model.start.items() if bare and isinstance(f, sympy.Expr)}
    note = {
        "name": model.name,
        "infected": model.infected,
        "new_infections": {name: to_text(rate) for name, rate in system.given_infections.items()},
        "total": {" + ".join(group): to_text(size) for group, size in system.totals.items()},
        "bounds": {
            name: [end if math.isfinite(end) else str(end) for end in pair]
            for name, pair in {**system.bounds, **system.derived_bounds}.items()
            if pair != (0, math.inf)
        },
        "flows": [[flow.source, flow.target, to_text(flow.rate)] for flow in given],
        "initial": starts,
        "original_names": {new: old for old, new in (names or {}).items() if new != old},
        "suggested_start": model.start if isinstance(model.start, Suggested) else None,
        "check": _check(system, system.infected) if system.given_infections else None,
    }
    entries = [f'"{key}": {_JSON.encode(value)}' for key, value in note.items() if value]
    lines = []
    for entry in ("{" + ",\n".join(entries) + "}").split("\n"):
        safe = "".join(
            c if c.isprintable() and c not in _UNSAFE else quote(c, errors="replace") for c in entry
        )
        lines += _LINE.findall(safe)
    return "\n".join(re.sub("^ | $", "%20", line) for line in lines)


def merge(keys: Mapping[str, Any], text: str) -> dict[str, Any]:
    """Return the keys read from a file, with the original names and all else that its note has.

    Raises `InputError` if the note is damaged, or the file has changed so that it no longer fits.
    """
    note = _unpack(text)
    names = note.get("original_names", {})
    for written, original in names.items():
        if original not in names and original in _declared(keys) and written in _declared(keys):
            raise _misfit(f"it reads '{written}' as '{original}', which the file now has as well")
    merged = {key: _renamed(value, names) for key, value in keys.items() if key != "name"}
    _check_names(note, merged)
    merged |= {k: note[k] for k in ("name", "infected", "new_infections", "total") if k in note}
    if bounds := {**(merged.get("bounds") or {}), **note.get("bounds", {})}:
        merged["bounds"] = bounds
    start, suggested = merged.get("initial") or {}, note.get("suggested_start")
    if suggested and _agree({name: suggested.get(name, 0) for name in start}, start):
        del merged["initial"]
    elif start and "initial" in note:
        merged["initial"] = _with_formulas(merged, note["initial"])
    if "check" in note and not _agree(note["check"], _check(_model(merged).system, note["check"])):
        raise _misfit(
            'the equations of the infected have changed, and its "new_infections" may not have',
            'Bring "new_infections" up to date and delete "check"',
        )
    return _with_flows(merged, note["flows"]) if "flows" in note else merged


def _model(keys: Mapping[str, Any]) -> Model:
    return Model(**{"infected": keys["compartments"], **keys})


def _with_formulas(keys: Mapping[str, Any], formulas: Mapping[str, Any]) -> dict[str, Any]:
    """Return `initial` with each formula that still gives the file's own number."""
    start = dict(keys["initial"])
    with suppress(InputError):
        levels = _model({**keys, "initial": start | dict(formulas)}).initial or {}
        start |= {n: f for n, f in formulas.items() if n in start and _same(levels[n], start[n])}
    return start


def _with_flows(keys: dict[str, Any], flows: list[Any]) -> dict[str, Any]:
    """Put the flows in place of the equations, unless those have been edited."""
    with suppress(ValueError, TypeError):
        listed = [dict(zip(("from", "to", "rate"), flow, strict=True)) for flow in flows]
        other = {key: entry for key, entry in keys.items() if key != "equations"} | {
            "flows": listed
        }
        pairs = zip(*(_model(each).equations.values() for each in (keys, other)), strict=True)
        if all(first == second or expand(first) == expand(second) for first, second in pairs):
            return other
    return keys


def _unpack(text: str) -> dict[str, Any]:
    try:
        plain = unquote("".join(line.strip() for line in text.splitlines()))
        note = json.loads(re.sub(r",\s*}?$", "}", plain))  # the last line may have been deleted
        if all(isinstance(value, _KINDS[key]) for key, value in note.items()):
            words = [*note.get("infected", ()), *note.get("original_names", {}).values()]
            if all(re.fullmatch(NAME, word) for word in words):
                return dict(note)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise _misfit("it is damaged", "Convert the model again")


def _misfit(cause: str, remedy: str = "Correct the note") -> InputError:
    return InputError(
        f"The note that epimodels left in this file no longer fits: {cause}. {remedy}, or "
        "delete the whole note and name the infected compartments with --infected.",
        ("note",),
    )


def _declared(keys: Mapping[str, Any]) -> set[str]:
    return {name for key in _DECLARING for name in keys.get(key) or ()}


def _check_names(note: Mapping[str, Any], keys: Mapping[str, Any]) -> None:
    declared = _declared(keys)
    for key in ("infected", "new_infections", "total", "bounds"):
        entry = note.get(key, [])
        texts = [*entry, *(entry.values() if key in ("new_infections", "total") and entry else ())]
        for text in map(str, texts):
            for word in _WORD.finditer(text):
                call = text.startswith("(", word.end())
                if re.match(NAME, word[0]) and not call and word[0] not in declared:
                    raise _misfit(f"its \"{key}\" has '{word[0][:64]}', which the file does not")


def _renamed(value: Any, names: Mapping[str, str]) -> Any:
    """Rename within names and formulas, but not the keys of a flow."""
    if isinstance(value, str):
        return _WORD.sub(lambda word: names.get(word[0], word[0]), value)
    if isinstance(value, Mapping):
        return {_renamed(key, names): _renamed(entry, names) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [
            {key: _renamed(part, names) for key, part in entry.items()}
            if isinstance(entry, Mapping)
            else _renamed(entry, names)
            for entry in value
        ]
    return value


def _check(system: System, infected: Collection[str]) -> dict[str, float]:
    """Return the rates of the infected at an arbitrary point, which only the names decide."""
    rates = dict(zip(system.compartments, system.field.expressions, strict=True))
    found = {}
    for name in (name for name in infected if name in rates):
        point = {s: 0.1 + zlib.crc32(s.name.encode()) / 2**33 for s in rates[name].free_symbols}
        try:
            size = abs(complex(rates[name].xreplace(point)))
        except (TypeError, ValueError, ArithmeticError):
            size = 0.0
        found[name] = float(f"{size:.12g}") if math.isfinite(size) else 0.0
    return found


def _agree(noted: Mapping[str, Any], found: Mapping[str, Any]) -> bool:
    names = noted.keys()
    return bool(found) and names == found.keys() and all(_same(noted[n], found[n]) for n in names)


def _same(noted: Any, found: Any) -> bool:
    try:
        return math.isclose(float(noted), number(found), rel_tol=_SAME)
    except (TypeError, ValueError, OverflowError):
        return False

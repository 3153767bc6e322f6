"""Reading 'name: value' pairs, so that every complaint about one says where it stands."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, suggest
from .expressions import number
from .names import resolve

MAX_ENTRIES = 1000


@contextmanager
def at(*path: str | int, label: str = "") -> Iterator[None]:
    """Add the place to any complaint about what is read inside, in the words of `label`."""
    try:
        yield
    except InputError as error:
        if error.path:
            raise
        place = ", ".join(f"item {key + 1}" if isinstance(key, int) else key for key in path)
        raise InputError(f"{(label or place)[:80]}: {error}", path) from None


def keyed(entries: object, known: Collection[str], *path: str | int) -> dict[str, Any]:
    """Return a mapping under the format's own keys, whatever their letter case."""
    result: dict[str, Any] = {}
    for written, value in mapping(entries, *path).items():
        key = re.sub(r"[\s-]+", "_", str(written).strip().lower())
        with at(*path, str(written)):
            if key not in known:
                raise InputError(f"Unknown key. {suggest(key, known)}")
            if key in result:
                raise InputError(f"The key '{key}' is a duplicate. Keep one of them.")
        result[key] = value
    return result


def read_values(entries: object, known: Collection[str], what: str, key: str) -> dict[str, float]:
    """Return the numbers that `entries` gives to some of the names in `known`."""
    values: dict[str, float] = {}
    for written, value in mapping(entries, key).items():
        with at(key, str(written)):
            name = resolve(written, known, what)
            if name in values:
                raise InputError(f"'{name}' is a duplicate. Keep one of them.")
            values[name] = number(value)
    return values


def mapping(entries: object, *path: str | int) -> Mapping[Any, Any]:
    """Return the pairs found at a place, of which there may be none."""
    with at(*path or ["the file"]):
        if entries is None or entries == "":
            return {}
        if not isinstance(entries, Mapping):
            raise InputError("Expected 'name: value' pairs, with a space after each colon.")
        if len(entries) > MAX_ENTRIES:
            raise InputError(f"There are more than {MAX_ENTRIES} entries. Simplify the model.")
    return entries

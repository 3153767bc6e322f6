"""Model and parameter files in YAML or JSON, as people really save them."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import yaml

from ...errors import InputError
from ..definition import KEYS
from ..latex import lost_backslash
from .pasted import lift_equations, masked, unmasked
from .text import Keys, Lines, folded

MAX_BYTES = 200_000
MAX_NESTING = 10
MAX_VALUES = 20_000

_SURROGATES = re.compile(r"(?<!\\)\\ud[89ab]..\\ud[c-f]..", re.IGNORECASE)


def parse(text: str, lines: Lines) -> Any:
    """Return a file's content, and note in `lines` where each part of it stands.

    Every scalar stays text, so that `no` is not false and `1e-3` means what it does in a formula.
    """
    text = re.sub("[\xa0\u2007\u202f]", " ", text).rstrip("\x1a")
    text, blocks = lift_equations(text)
    try:
        content = _Reader(lines).read(text)
    except InputError:
        if (hidden := masked(text)) == text:
            raise
        lines.clear()
        content = _Reader(lines, unmasked).read(hidden)
    for key, (first, rows) in blocks.items():
        if isinstance(content, dict) and key in content:
            content[key] = "\n".join(rows)
            lines |= {folded((key, i)): first + i for i in range(len(rows))}
    return content


class _Reader:
    """Builds plain data from YAML events, which lets it refuse a huge document early."""

    def __init__(self, lines: Lines, restore: Callable[[str], str] = str) -> None:
        self.lines, self.restore = lines, restore
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0

    def read(self, text: str) -> Any:
        with suppress(ValueError, RecursionError):
            json.loads(text)
            # Unlike YAML, JSON may be indented with tabs, and escapes rare letters in two halves.
            text = _SURROGATES.sub(lambda pair: json.loads(f'"{pair[0]}"'), text.replace("\t", " "))
        events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        self.events = (e for e in events if isinstance(e, yaml.NodeEvent | yaml.CollectionEndEvent))
        try:
            documents = [self.value(event, ()) for event in self.events]
        except yaml.YAMLError as error:
            # A bracket left open shows only later, so name both lines.
            marks = (getattr(error, key, None) for key in ("context_mark", "problem_mark"))
            lines = [mark.line + 1 for mark in marks if mark] or [0]
            self.lines[()] = lines[-1]
            since = f", in what begins on line {lines[0]}" * (lines[0] != lines[-1])
            problem = getattr(error, "problem", None) or getattr(error, "reason", "")
            if re.search("escape|hexd?[ae]", str(problem)):
                raise InputError(
                    "Between double quotes a backslash begins an escape, so LaTeX cannot stand "
                    "there. Remove the quotes, or double each backslash."
                ) from None
            raise InputError(
                f"This is not valid YAML or JSON ({problem}{since}). Indent with spaces, not "
                "tabs, close every bracket, and quote text that holds ':' or starts with '['."
            ) from None
        documents = [content for content in documents if content != ""]
        if len(documents) != 1:
            raise InputError(
                "The file holds several documents. Keep one, and remove the '---' between them."
                if documents
                else "The file is empty. Write 'name: value' pairs in it."
            )
        return documents[0]

    def fail(self, event: Any, problem: str) -> InputError:
        self.lines[()] = event.start_mark.line + 1
        return InputError(problem)

    def value(self, event: Any, place: Keys) -> Any:
        before = self.count
        if len(place) > MAX_NESTING:
            raise self.fail(event, f"Values nest more than {MAX_NESTING} deep. Flatten them.")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.fail(
                    event, f"'*{event.anchor}' is no alias defined above. Remove the *."
                )
            result, size = self.anchors[event.anchor]
            self.count += size
        elif event.tag and not re.fullmatch(
            r"tag:yaml.org,2002:(str|int|float|map|seq)", event.tag
        ):
            raise self.fail(event, "YAML tags (!...) are not allowed. Write a plain value.")
        elif isinstance(event, yaml.ScalarEvent):
            result = re.sub(r"^[“„‘](.*)[”“’]$", r"\1", self.restore(event.value))
            formula = place and str(place[0]).lower() in KEYS and str(place[0]).lower() != "name"
            if event.style == '"' and formula and (lost := lost_backslash(result)):
                raise self.fail(event, str(lost))
        elif isinstance(event, yaml.SequenceStartEvent):
            result = [self.entry(item, (*place, i)) for i, item in enumerate(self.members())]
        else:
            result = self.mapping(place, bool(event.flow_style))
        self.count += 1
        if self.count > MAX_VALUES:
            raise self.fail(
                event, f"With aliases written out, there are over {MAX_VALUES} values. Use fewer."
            )
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = (result, self.count - before)
        return result

    def members(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def entry(self, event: Any, place: Keys) -> Any:
        self.lines.setdefault(folded(place), event.start_mark.line + 1)
        return self.value(event, place)

    def mapping(self, place: Keys, in_braces: bool) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for event in self.members():
            key = self.value(event, (*place, ""))
            if not isinstance(key, str):
                raise self.fail(event, "A key must be a name. Write 'name: value'.")
            if key in result:
                raise self.fail(event, f"The key '{key}' is a duplicate. Keep one of them.")
            self.lines[folded((*place, key))] = event.start_mark.line + 1
            value = self.entry(next(self.events), (*place, key))
            # Between braces a comma ends the value, and the remainder turns up as an empty key.
            if in_braces and value == "" and result:
                name, start = next(reversed(result.items()))
                if isinstance(start, str) and start.count("(") > start.count(")"):
                    result[name] = f"{start}, {key}"
                    continue
                if isinstance(start, str) and start[-1:].isdigit() and key[:1].isdigit():
                    result[name] = f"{start},{key}"
                    continue
            result[key] = value
        return result

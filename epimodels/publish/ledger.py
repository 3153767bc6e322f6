"""The ledger: what a work prints, the verdict we expect, and the verdict a run computes."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import yaml

from ..errors import ComputationError, InputError
from ..model.expressions import number
from ..model.names import resolve
from .sources import ROOT

VERDICTS = ("reproduced", "close", "assumed", "differs", "not compared")
KINDS = ("figure", "table", "number", "formula")
#: One entry of ledger.json.
Record = dict[str, Any]


@dataclass(frozen=True)
class Item:
    """One figure, table, number or formula of a work. book/guide/chapters.md has the fields."""

    id: str
    kind: str
    place: str
    printed: str
    verdict: str
    what: str = ""
    note: str = ""
    assumed: str = ""
    close: float = 0
    depends: Sequence[str] | None = None
    matters: bool = False

    def rounds_to_printed(self, value: float) -> bool:
        """Say whether `value` lies within half a unit of the last printed digit."""
        unit = 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        return abs(value - float(self.printed)) <= 0.5 * unit * (1 + 1e-9)

    def judge(self, agrees: bool, changed: Collection[str], value: object = None) -> str:
        """Return the verdict, given whether the computation `agrees` with the print."""
        if set(changed) & set(changed if self.depends is None else self.depends):
            return "not compared"
        if agrees:
            return "assumed" if self.assumed else "reproduced"
        near = (
            self.close
            and isinstance(value, float)
            and abs(value - float(self.printed)) <= self.close
        )
        return "close" if near else "differs"


@dataclass(frozen=True)
class Ledger:
    """A chapter's data file: its parameters' published values and ranges, and its items."""

    chapter: str
    title: str
    parameters: Mapping[str, Any]
    ranges: Mapping[str, str]
    items: Mapping[str, Item]

    def convert(self, name: str, value: object) -> Any:
        """Return a parameter's value as its own type, however papermill or a reader wrote it."""
        default = self.parameters[name]
        if isinstance(default, bool):
            words = dict.fromkeys(("true", "yes", "on", "1"), True)
            words |= dict.fromkeys(("false", "no", "off", "0"), False)
            if str(value).lower() not in words:
                raise InputError(f"Parameter {name}: '{value}' is no switch. Write true or false.")
            return words[str(value).lower()]
        if isinstance(default, str):
            return str(value)
        try:
            result = number(value)
        except InputError as error:
            raise InputError(f"Parameter {name}: {error}") from None
        allowed = self.ranges.get(name, "(0, inf)")
        low, high = map(float, allowed[1:-1].split(","))
        closed = (result == low and allowed[0] == "[") or (result == high and allowed[-1] == "]")
        if not (low < result < high or closed):
            raise InputError(
                f"Parameter {name}: {result:g} is impossible. Give a value in {allowed}."
            )
        return result

    def name(self, written: object) -> str:
        """Return the parameter that `written` means."""
        return resolve(written, self.parameters, "parameter")

    def changed(self, values: Mapping[str, Any]) -> list[str]:
        """Return the parameters that do not have their published values."""
        return [
            name
            for name, default in self.parameters.items()
            if values[name] != default
            and not (
                isinstance(values[name], float)
                and math.isclose(values[name], default, rel_tol=1e-14)
            )
        ]

    def check(self, records: Sequence[Record]) -> None:
        """Raise unless every item has an output, with the verdict that we expect."""
        found = {record["id"]: record for record in records}
        faults = [f"{key} has no output" for key in self.items if key not in found]
        faults += [
            f"{key} is '{record['verdict']}', not '{self.items[key].verdict}' "
            f"(printed {record['printed']}, computed {record['computed']})"
            for key, record in found.items()
            if record["verdict"] != self.items[key].verdict
        ]
        if faults:
            raise ComputationError(
                f"The ledger of {self.chapter} does not hold:\n  " + "\n  ".join(faults) + "\n"
                f"Mend the computation, or the expectation in data/ledger/{self.chapter}.yml."
            )


def read_ledger(chapter: str) -> Ledger:
    """Return the ledger of a chapter."""
    path = ROOT / "data" / "ledger" / f"{chapter}.yml"
    if not path.is_file():
        raise InputError(f"The chapter {chapter} has no ledger. Write data/ledger/{chapter}.yml.")
    data = yaml.load(
        path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    )
    items: dict[str, Item] = {}
    for entry in data.get("items", []):
        try:
            item = Item(**entry)
            if item.id in items or not isinstance(item.printed, str):
                raise InputError("Use each id once, and put the printed value in quotes.")
            resolve(item.kind, KINDS, "kind")
            resolve(item.verdict, VERDICTS[:-1], "verdict")
            for name in item.depends or ():
                resolve(name, data["parameters"], "parameter")
        except (TypeError, InputError) as error:
            raise InputError(f"{path.name}, item {entry.get('id')}: {error}") from None
        items[item.id] = item
    return Ledger(chapter, data["title"], data["parameters"], data.get("ranges", {}), items)


def anchor(chapter: str, key: str) -> str:
    """Return the id that an item's output has in the built page."""
    return re.sub(r"[^a-z0-9]+", "-", f"{chapter}-{key}".lower())

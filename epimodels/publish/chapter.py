"""What a chapter's notebook calls to check its parameters and to publish its results."""

import ast
import base64
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure

from ..errors import ComputationError, InputError
from ..model.names import resolve
from ..model.tables import digits, escape, markdown_table
from ..plots.style import COLOURS, png, use_style
from .ledger import KINDS, VERDICTS, Item, Record, anchor, read_ledger
from .sources import ROOT

_GONE = "At these parameters the regime that the caption describes is not there."


class Chapter:
    """One run of a chapter. Make it in the cell after the parameters, from ``globals()``.

    It refuses a misspelt or impossible parameter, and turns text such as ``1/52`` into a number
    in place. Each method displays an output, and tags it with its entries for the ledger.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        self._ledger = ledger = read_ledger(name)
        for written in _injected(namespace.get("In", ())):
            if (known := ledger.name(written)) != written:
                namespace[known] = namespace[written]
        for key in ledger.parameters:
            namespace[key] = ledger.convert(key, namespace[key])
        #: The parameters that the reader changed.
        self.changed = ledger.changed(namespace)
        self._records: dict[str, Record] = {}
        use_style()
        if self.changed:
            values = ", ".join(
                f"`{key}` = {escape(digits(namespace[key]))}" for key in self.changed
            )
            self.say(f"**This run uses {values}.** The prose describes the default parameters.")

    def require(self, possible: bool, remedy: str) -> None:
        """Stop at once if the parameters are impossible together. `remedy` names them."""
        if not possible:
            raise InputError(remedy)

    def agree(self, what: str, first: Any, second: Any, tolerance: float = 1e-8) -> None:
        """Fail the run unless two routes to a result agree, relative to the largest value."""
        a, b = (np.asarray(value, dtype=complex) for value in (first, second))
        size = max(np.abs(np.nan_to_num(value)).max(initial=0) for value in (a, b))
        if a.shape != b.shape or not np.allclose(a, b, 0, tolerance * size, equal_nan=True):
            raise ComputationError(f"Two routes to {what} disagree: {first} and {second}.")

    def data(self, name: str) -> Path:
        """Return the path of a file in the book's data folder, wherever the run started."""
        return ROOT / "data" / name

    def printed(self, key: str) -> str:
        """Return what the work prints for an item of the ledger."""
        return self._ledger.items[resolve(key, self._ledger.items, "item")].printed

    def say(self, markdown: str) -> None:
        """Display a passage that holds computed numbers."""
        self._display(markdown, [])

    def show(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Display a table of our own."""
        self.say(markdown_table(header, rows))

    def figure(
        self,
        key: str,
        figure: Figure,
        caption: str,
        *,
        alt: str,
        shows: bool,
        as_printed: bool = True,
    ) -> None:
        """Display a figure, with a legend if it has none.

        Parameters
        ----------
        key
            Its id in the ledger, such as ``fig-2.3``, or any other name for a figure of our own.
        shows
            Whether computation confirms that it shows what `caption` says.
        as_printed
            Whether the work's own caption holds, with the values printed there.
        """
        records, title = self._exhibit(key, "figure", shows, as_printed)
        if not shows:
            figure.suptitle(_GONE, color=COLOURS["vermilion"], fontsize=9.5)
        caption = " ".join(f"{title}{caption}".split())
        width = round(100 * figure.get_figwidth())
        tag = {"anchor": anchor(self._ledger.chapter, key), "records": records, "caption": caption}
        display(
            {"image/png": base64.b64encode(png(figure)).decode(), "text/plain": alt},
            metadata={"epimodels": tag, "image/png": {"width": width, "alt": alt}},
            raw=True,
        )
        display({"text/markdown": caption}, metadata={"epimodels": {"repeats": True}}, raw=True)

    def table(
        self,
        key: str,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        caption: str,
        *,
        shows: bool,
        as_printed: bool = True,
    ) -> None:
        """Display one of the work's tables. The arguments are those of `figure`."""
        records, title = self._exhibit(key, "table", shows, as_printed)
        warning = "" if shows else f" **{_GONE}**"
        self._display(f"{title}{caption}{warning}\n\n{markdown_table(header, rows)}", records)

    def numbers(self, values: Mapping[str, Any]) -> None:
        """Display computed numbers, by ledger id, beside the printed ones.

        None stands for a quantity that does not exist. Where the print is not one number but a
        range or a sign, give a pair: the value, and whether it agrees.
        """
        records, rows = [], []
        for key, given in values.items():
            item = self._item(key, "number")
            if isinstance(given, tuple):
                value, agrees = given
            else:
                value = None if given is None else float(given)
                agrees = value is not None and item.rounds_to_printed(value)
            records.append(record := self._record(item, agrees, value))
            rows.append([f"{item.what} ({item.place})", item.printed, value, record["verdict"]])
        header = ["Quantity", "Printed", "Computed", "Verdict"]
        notes = dict.fromkeys(r["note"] for r in records if r["verdict"] != "not compared")
        self._display("\n\n".join([markdown_table(header, rows), *filter(None, notes)]), records)

    def formulas(self, counterexamples: Mapping[str, tuple[Any, Any]]) -> None:
        """Display printed formulas or claims by ledger id, each with (its value, the true one)."""
        records, rows = [], []
        for key, (printed, true) in counterexamples.items():
            item = self._item(key, "formula")
            computed = {"as_printed": printed, "true": true}
            records.append(self._record(item, _equal(printed, true), computed))
            rows.append(
                [
                    f"**{item.place}.** {item.printed.rstrip('.')}. *What holds:* {item.note}",
                    printed,
                    true,
                ]
            )
        header = ["In our copy of the text", "As printed", "True"]
        self._display(markdown_table(header, rows), records)

    def verdicts(self) -> None:
        """Display the count of each verdict, and the verdict on each figure and table."""
        records = [self._records[key] for key in self._ledger.items if key in self._records]
        self.say(score(records))
        groups: dict[tuple[str, str], list[str]] = {}
        for record in records:
            if record["kind"] in ("figure", "table"):
                place = record["place"].replace(" ", "\N{NO-BREAK SPACE}")
                link = f"[{place}](#{record['link'].partition('#')[2]})"
                note = "" if record["verdict"] == "not compared" else record["note"]
                groups.setdefault((record["verdict"], note), []).append(link)
        self.show(["Item", "Verdict", "Why"], [[links, *key] for key, links in groups.items()])

    def _item(self, key: str, kind: str) -> Item:
        known = [item.id for item in self._ledger.items.values() if item.kind == kind]
        return self._ledger.items[resolve(key, known, f"{kind} in the ledger,")]

    def _exhibit(
        self, key: str, kind: str, shows: bool, as_printed: bool
    ) -> tuple[list[Record], str]:
        if not shows and not self.changed:
            raise ComputationError(f"{key} does not show what its caption says. Mend one of them.")
        if not key.startswith(("fig-", "table-")):
            return [], ""
        item = self._item(key, kind)
        return [self._record(item, bool(shows and as_printed), None)], f"**{item.place}.** "

    def _record(self, item: Item, agrees: bool, computed: object) -> Record:
        chapter = self._ledger.chapter
        assumed = f"We assume {item.assumed}." if item.assumed else ""
        self._records[item.id] = {
            "chapter": chapter,
            "id": item.id,
            "kind": item.kind,
            "printed": item.printed,
            "computed": _plain(computed),
            "verdict": item.judge(bool(agrees), self.changed, computed),
            "note": f"{item.note} {assumed}".strip(),
            "link": f"notebooks/{chapter}.html#{anchor(chapter, item.id)}",
            "place": item.place,
            "what": item.what,
            "matters": item.matters,
        }
        return self._records[item.id]

    def _display(self, markdown: str, records: list[Record]) -> None:
        tag: dict[str, Any] = {"records": records}
        if records:  # the entries of one table share its anchor
            tag["anchor"] = records[0]["link"].partition("#")[2]
            for record in records:
                record["link"] = records[0]["link"]
        display({"text/markdown": markdown}, metadata={"epimodels": tag}, raw=True)


def score(records: Sequence[Record]) -> str:
    """Return a Markdown table that counts the verdicts for each kind of item."""
    counts = Counter((record["kind"], record["verdict"]) for record in records)
    verdicts = [v for v in VERDICTS if any(counts[kind, v] for kind in KINDS)]
    names = dict(zip(KINDS, ("Figures", "Tables", "Numbers", "Formulas in doubt"), strict=True))
    rows = [[names[kind], *(counts[kind, v] for v in verdicts)] for kind in KINDS]
    totals = [[row[0], sum(row[1:]), *row[1:]] for row in rows if any(row[1:])]  # type: ignore[arg-type]
    return markdown_table(["Printed items", "In all", *map(str.capitalize, verdicts)], totals)


def _injected(history: Sequence[str]) -> list[str]:
    """The names that papermill assigned in the cell it inserted. It does not check them itself."""
    cells = [cell for cell in history if cell.startswith("# Parameters\n")]
    nodes = ast.walk(ast.parse(cells[-1])) if cells else ()
    return [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]


def _equal(first: Any, second: Any) -> bool:
    try:
        a, b = np.asarray(first, dtype=complex), np.asarray(second, dtype=complex)
    except (TypeError, ValueError):
        return digits(first) == digits(second)
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-9, atol=0, equal_nan=True)


def _plain(value: object) -> Any:
    """A computed value as strict JSON."""
    text = json.dumps(value, default=lambda v: v.tolist() if hasattr(v, "tolist") else digits(v))
    return json.loads(text, parse_constant=lambda _: None)

"""Running one chapter: its parameters, its faults and its entries for the ledger."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat

from ..errors import ComputationError, InputError
from ..model.formats import document
from ..replacing import replacing
from ..report.html import render
from .kernel import run_notebook
from .layout import arrange
from .ledger import Ledger, Record, read_ledger
from .sources import notebook

_DECLARATION = re.compile(r"^(\w+): \w+ = (.*?)  # (.*)$", re.MULTILINE)
_OTHER_PAGE = re.compile(r"\[([^][]+)\]\([\w./]+\.(?:md|ipynb)(?:#[\w-]+)?\)")


def declared(chapter: str) -> list[tuple[str, str, str]]:
    """Return the name, default and meaning of each parameter in a chapter's parameters cell."""
    cells = json.loads(notebook(chapter).read_text(encoding="utf-8"))["cells"]
    tagged = (cell for cell in cells if "parameters" in cell["metadata"].get("tags", ()))
    return _DECLARATION.findall("".join(next(tagged)["source"]))


def run(chapter: str, pairs: Sequence[tuple[str, str]], file: Path | None, output: Path) -> None:
    """Run a chapter with the parameters in `file` and then `pairs`, as a notebook or a page."""
    source = notebook(chapter)
    if output.suffix.lower() not in (".ipynb", ".html"):
        raise InputError(f"Cannot tell what to write to {output}. End it in .ipynb or .html.")
    if output.resolve() == source:
        raise InputError(f"{output} is the chapter itself. Choose another name for the output.")
    ledger = read_ledger(source.stem)
    values = _read_parameters(ledger, file) if file else {}
    values |= {ledger.name(name): ledger.convert(ledger.name(name), text) for name, text in pairs}
    with replacing(output) as scratch:
        executed = execute(source.stem, values, progress=True)
        page = output.suffix.lower() == ".html"
        text = _page(executed, ledger.title) if page else nbformat.writes(executed)
        scratch.write_text(text, encoding="utf-8")


def _page(executed: Any, title: str) -> str:
    """Return an executed notebook as a page. Links to other pages of the book become plain text."""
    for cell in executed.cells:
        if cell.cell_type == "markdown":
            cell.source = _OTHER_PAGE.sub(r"\1", cell.source)
        for output in cell.get("outputs", ()):
            tag = output.get("metadata", {}).get("epimodels", {})
            for texts, key in [(output.get("data", {}), "text/markdown"), (tag, "linked")]:
                if key in texts:
                    texts[key] = _OTHER_PAGE.sub(r"\1", texts[key])
    return render("notebook.html", title=title, parts=arrange(executed.cells))


def _read_parameters(ledger: Ledger, file: Path) -> dict[str, Any]:
    values = {}
    with document(file) as content:
        if not isinstance(content, dict):
            raise InputError("Expected 'name: value' lines, with a space after each colon.")
        for written, value in content.items():
            try:
                if (name := ledger.name(written)) in values:
                    raise InputError(f"'{name}' is a duplicate. Keep one of them.")
                values[name] = ledger.convert(name, value)
            except InputError as error:
                raise InputError(str(error), (written,)) from None
    return values


def execute(
    chapter: str, values: Mapping[str, Any], *, progress: bool = False, last: str = ""
) -> nbformat.NotebookNode:
    """Return a chapter's notebook after papermill has run it. `progress` needs a terminal."""
    executed, failure = run_notebook(notebook(chapter), values, progress=progress, last=last)
    for place, output in _outputs(executed):
        if output.output_type == "error":
            if output.ename == "InputError" and values:
                raise InputError(output.evalue)
            raise ComputationError(f"{chapter} failed in {place}: {output.ename}: {output.evalue}")
    if failure:
        raise ComputationError(f"papermill could not run {chapter}: {failure}")
    executed.metadata.papermill.update(input_path=f"notebooks/{chapter}.ipynb", output_path=None)
    return executed


def records(chapter: str, executed: nbformat.NotebookNode) -> list[Record]:
    """Return the ledger entries of a run, which must have given no warning."""
    found = []
    for place, output in _outputs(executed):
        if output.get("name") == "stderr":
            raise ComputationError(f"{chapter} gave a warning in {place}: {output.text[:400]}")
        found += output.get("metadata", {}).get("epimodels", {}).get("records", [])
    return found


def _outputs(executed: nbformat.NotebookNode) -> list[tuple[str, Any]]:
    return [
        (f"cell {cell.execution_count} ({cell.source.partition(chr(10))[0][:60]})", output)
        for cell in executed.cells
        for output in cell.get("outputs", ())
    ]

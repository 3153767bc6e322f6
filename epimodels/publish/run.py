"""Running one chapter through papermill."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat

from ..errors import ComputationError, InputError
from ..model.files import document
from .ledger import Ledger, Record, read_ledger
from .page import notebook_page
from .sources import PACKAGE, ROOT, notebook, replacing

_DECLARATION = re.compile(r"^(\w+): \w+ = (.*?)  # (.*)$", re.MULTILINE)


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
        executed = execute(source.stem, values)
        page = output.suffix.lower() == ".html"
        text = notebook_page(executed, ledger.title) if page else nbformat.writes(executed)
        scratch.write_text(text, encoding="utf-8")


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


def execute(chapter: str, values: Mapping[str, Any]) -> nbformat.NotebookNode:
    """Return a chapter's notebook after papermill has run it."""
    # Small matrices gain nothing from threads, and chapters run side by side.
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    if PACKAGE.parent == ROOT:  # the kernel must import this checkout, whichever is installed
        paths = [str(ROOT), os.environ.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "out.ipynb"
        command = [sys.executable, "-m", "papermill", str(notebook(chapter)), str(path)]
        command += [
            "--no-progress-bar",
            "--no-request-save-on-cell-execute",
            "--log-level",
            "ERROR",
        ]
        command += ["--autosave-cell-every", "0"]
        for name, value in values.items():
            command += ["-r", name, str(value)]
        process = subprocess.run(
            command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
        executed = nbformat.read(path, 4) if path.exists() else nbformat.v4.new_notebook()
    for place, output in _outputs(executed):
        if output.output_type == "error":
            if output.ename == "InputError" and values:
                raise InputError(output.evalue)
            raise ComputationError(f"{chapter} failed in {place}: {output.ename}: {output.evalue}")
    if process.returncode:
        raise ComputationError(f"papermill could not run {chapter}: {process.stderr[-400:]}")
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

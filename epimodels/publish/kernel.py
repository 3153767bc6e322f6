"""Running a notebook with papermill in this very Python, whatever the user's own settings."""

import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from tqdm import tqdm

from .sources import DEFER_DRAFTS, PACKAGE, ROOT

_OPTIONS = (
    *("--no-progress-bar", "--log-output"),  # the log says when each cell ends
    *("--no-request-save-on-cell-execute", "--autosave-cell-every", "0"),
)
_BLANK = {"output_type": "display_data", "data": {"text/plain": ""}, "metadata": {}}
#: Figures are made of many small objects. Searching them for garbage took a twentieth of a run.
_COLLECT_RARELY = "__import__('gc').set_threshold(100_000)"
_CELL_ENDS = re.compile(r"Ending Cell \d+-*$")


def run_notebook(
    source: Path, values: Mapping[str, Any], *, progress: bool, last: str = ""
) -> tuple[nbformat.NotebookNode, str]:
    """Return the notebook as far as it ran, and the end of papermill's log if that failed.

    `last` is the code of a cell to add at the end.
    """
    # On a new machine Matplotlib warns while it lists the fonts. Let it do so here, not in a cell.
    importlib.import_module("matplotlib.font_manager")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "out.ipynb"
        if last:
            longer, source = nbformat.read(source, 4), Path(folder) / source.name
            longer.cells.append(nbformat.v4.new_code_cell(last))
            nbformat.write(longer, source)
        command = [sys.executable, "-m", "papermill", _literal(source), _literal(output), *_OPTIONS]
        for name, value in values.items():
            command += ["-r", name, str(value)]
        cells = len(nbformat.read(source, 4).cells) + bool(values)
        bar = tqdm(
            desc=source.stem,
            total=cells,
            bar_format="{l_bar}{bar}| cell {n} of {total}, {elapsed}",
            leave=False,
            disable=None if progress else True,
        )
        with bar:
            environment = _environment(Path(folder)) | {DEFER_DRAFTS: "1" if last else ""}
            failure = _follow(command, environment, bar)
        result = nbformat.read(output, 4) if output.exists() else nbformat.v4.new_notebook()
    for cell in result.cells:
        if "outputs" in cell:  # a line of progress leaves an empty one behind
            cell.outputs = [each for each in cell.outputs if each != _BLANK]
    return result, failure


def _literal(path: Path) -> str:
    """A path that survives papermill, which fills in anything between braces."""
    return str(path).replace("{", "{{").replace("}", "}}")


def _environment(folder: Path) -> dict[str, str]:
    """Point Jupyter, IPython and Matplotlib at settings in `folder`, in place of personal ones."""
    kernel = folder / "kernels" / "python3"
    kernel.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    argv.append(f"--IPKernelApp.exec_lines={_COLLECT_RARELY}")
    spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    (folder / "matplotlibrc").touch()
    environment = os.environ | {
        "JUPYTER_PATH": str(folder),
        "IPYTHONDIR": str(folder),
        "MATPLOTLIBRC": str(folder),
        # Small matrices gain nothing from threads, and chapters run side by side.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
    environment.pop("MPLBACKEND", None)
    if PACKAGE.parent == ROOT:  # the kernel must import this checkout, whichever is installed
        paths = [str(ROOT), os.environ.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return environment


def _follow(command: list[str], environment: Mapping[str, str], bar: tqdm) -> str:
    """Run papermill, moving the bar as each cell ends. Return the end of its log if it fails."""
    log = []
    with subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        for line in process.stdout or ():
            log.append(line)
            if _CELL_ENDS.match(line):
                bar.update()
    if not process.returncode:
        return ""
    return "".join(log).strip()[-400:] or f"It ended with status {process.returncode}."

"""The files of each chapter's models, and the table on its page that offers them.

A chapter's models are those of its module in `systems`, and those that its notebook names with
``x = em.Model(...)`` or ``x = em.load(...)`` outside solutions and folds.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

from ..analysis.dynamics.first_cases import with_first_cases
from ..model import Model
from ..model.formats import model_text, needs_start, read_model
from ..model.model import redefined
from ..model.tables import escape, markdown_table
from ..systems import built_in
from .layout import tags
from .sources import notebook

_LABELS = {".yml": "YAML", ".ode": "XPPAUT", ".xml": "SBML"}
_NAMING = re.compile(r"^(\w+) = (?:em\.)?(?:Model|load)\(", re.MULTILINE)
_ASIDES = {"solution", "hide-cell", "folded"}
_KEY = "epimodels_models"


def last_cell(chapter: str) -> str:
    """Return the code that the build runs after a chapter's own, to learn of its models."""
    cells = nbformat.read(notebook(chapter), 4).cells
    own = (c for c in cells if c.cell_type == "code" and not tags(c) & _ASIDES)
    names = list(dict.fromkeys(name for cell in own for name in _NAMING.findall(cell.source)))
    return f"from {__name__} import announce\nannounce(globals(), {names!r})"


def announce(namespace: Mapping[str, Any], names: list[str]) -> None:
    """Send the models of a notebook out of its kernel, as YAML."""
    from IPython.display import publish_display_data

    found = {name: namespace[name] for name in names if isinstance(namespace.get(name), Model)}
    texts = [[name, model_text(model, Path(f"{name}.yml"))] for name, model in found.items()]
    publish_display_data({"text/plain": ""}, {_KEY: texts})


def keep_announced(executed: Any) -> None:
    """Take the `last_cell` off a notebook that has run, and keep its message in the metadata."""
    executed.metadata[_KEY] = executed.cells.pop().outputs[-1].metadata[_KEY]


def offer_models(chapter: str, page: Any, folder: Path) -> None:
    """Write a chapter's models into `folder`/models, and end its `page` with links to them."""
    (folder / "models").mkdir(exist_ok=True)
    models = built_in(chapter)
    for variable, text in page.metadata.pop(_KEY, ()):
        path = folder / "models" / f"{chapter}.{variable}.yml"
        if text not in (model_text(other, path) for other in models.values()):
            path.write_text(text, encoding="utf-8")
            models[path.stem + "_in_notebook" * (path.stem in models)] = read_model(path)
    rows = []
    for name, model in models.items():
        if model.name == "Unnamed model":
            states = ", ".join(model.compartments)
            model = redefined(model, name=f"{name.replace('.', ': ')} ({states})")
        started, links = with_first_cases(model), []
        for ending, label in _LABELS.items():
            path = folder / "models" / f"{name}{ending}"
            text = model_text(started if needs_start(path) else model, path)
            path.write_text(text, encoding="utf-8", newline="\n")
            links.append(f"{{download}}`{label} <models/{path.name}>`")
        rows.append([escape(model.name), " ".join(links)])
    if rows:
        page.cells.append(nbformat.v4.new_markdown_cell(_section(rows)))


def _section(rows: list[list[str]]) -> str:
    return (
        "## The models as files\n\n"
        "Check this chapter in a program that we did not write, or start a model of your own "
        "from one of these. Each has its default parameters, from which a figure may differ. If "
        "a model has no starting state, the files for other programs start from a few cases. "
        "[Other formats](/book/guide/formats.md) says how to run them.\n\n"
        + markdown_table(["Model", "Download"], rows)
    )

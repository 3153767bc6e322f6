"""The rules of book/guide/code.md that can be read off the source."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

import epimodels as em

PACKAGE = Path(em.__file__).parent
LAYERS = {"model": 1, "analysis": 2, "age": 2, "systems": 2, "plots": 3, "report": 4}
LAYERS |= {"publish": 5, "cli": 6, "errors": 0, "replacing": 0, "progress": 0}


def imported(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            parts = resolve_name("." * node.level + (node.module or ""), package).split(".")
            if parts[0] == "epimodels" and len(parts) > 1:
                yield parts[1]


def test_imports_point_one_way():
    uses = {
        (path.relative_to(PACKAGE).parts[0], other)
        for path in PACKAGE.glob("*/**/*.py")
        for other in imported(path)
    }
    assert ("cli", "publish") in uses
    assert not [(a, b) for a, b in uses if a != b and LAYERS[a] <= LAYERS[b]]


@pytest.mark.parametrize(
    "page", [PACKAGE.parent / "book/guide/code.md", *sorted(PACKAGE.glob("*/**/__init__.py"))]
)
def test_a_signpost_names_files_that_exist(page):
    files = [path.as_posix() for top in (PACKAGE, Path(__file__).parent) for path in top.rglob("*")]
    named = re.findall(r"[\w/-]+\.py\b", page.read_text(encoding="utf-8"))
    assert not [name for name in named if not any(f.endswith(f"/{name}") for f in files)]


def test_a_model_does_not_change_in_place():
    model = em.load("knipl2013.limit")
    for name in ("compartments", "infected", "parameters", "equations", "bounds", "values"):
        with pytest.raises(AttributeError):
            setattr(model, name, ())
    with pytest.raises(AttributeError):
        model.system.totals = {}
    with pytest.raises(TypeError):
        model.system.given_equations["I"] = 0
    with pytest.raises(ValueError, match="read-only"):
        model.system.is_infected[0] = False

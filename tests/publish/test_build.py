"""The build's guarantees, on a copy of the package with a book of one short chapter."""

import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from epimodels.publish.sources import PACKAGE, ROOT

LEDGER = """
title: A short chapter
parameters: {beta: 0.33}
items:
  - {id: r0, kind: number, place: Figure 1, what: $R_0$, printed: "0.95", verdict: reproduced}
"""
CELLS = [
    "beta: float = 0.33  # transmission rate",
    "from epimodels.publish import Chapter\nchapter = Chapter('short', globals())",
    "from epimodels.systems import knipl2013 as paper\n"
    "chapter.numbers({'r0': paper.r0(paper.limit.with_parameters(beta=beta))})",
]


class Project:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(PACKAGE, folder / "epimodels", ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copytree(ROOT / "book" / "static", folder / "book" / "static")
        for name in ("_config.yml", "book/references.bib"):
            shutil.copy(ROOT / name, folder / name)
        contents = (
            "format: jb-book\nroot: book/intro\nparts: [{chapters: [{file: notebooks/short}]}]"
        )
        self.write("_toc.yml", contents)
        self.write("book/intro.md", "# Front page\n")
        self.write("data/ledger/short.yml", LEDGER)
        self.notebook()

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def notebook(self, *more):
        cells = [new_markdown_cell("# Short"), *map(new_code_cell, [*CELLS, *more])]
        cells[1].metadata.tags = ["parameters"]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        self.write(
            "notebooks/short.ipynb",
            nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": kernel})),
        )

    def run(self, *command, **environment):
        inherited = {k: v for k, v in os.environ.items() if k != "EPIMODELS_REPOSITORY"}
        return subprocess.run(
            [sys.executable, "-m", *command],
            cwd=self.folder,
            env=inherited | {"PYTHONPATH": str(self.folder)} | environment,
            capture_output=True,
            text=True,
        )

    def build(self, **environment):
        return self.run("epimodels", "build", **environment)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("built"))
    result = project.build()
    assert result.returncode == 0, result.stderr
    return project


@pytest.fixture
def project(built, tmp_path):
    copy = object.__new__(Project)
    copy.folder = shutil.copytree(built.folder, tmp_path / "copy")
    return copy


def test_the_ledger_links_to_its_output(built):
    (entry,) = json.loads(built.read("_build/html/ledger.json"))
    page, anchor = entry["link"].split("#")
    assert (entry["computed"], entry["verdict"]) == (pytest.approx(0.95247985), "reproduced")
    assert f'id="{anchor}"' in built.read(f"_build/html/{page}")
    assert built.read("_build/html/_sources/notebooks/short.ipynb") == built.read(
        "notebooks/short.ipynb"
    )


def test_nothing_runs_again_when_nothing_changed(project):
    result = project.build()
    assert (result.returncode, result.stderr) == (0, "No chapter has changed.\n")


def test_buttons_appear_only_with_an_address(project):
    assert "github.com" not in project.read("_build/html/notebooks/short.html")
    result = project.build(EPIMODELS_REPOSITORY="https://github.com/OWNER/NAME")
    page = project.read("_build/html/notebooks/short.html")
    assert "No chapter has changed" in result.stderr
    assert "https://github.com/OWNER/NAME/edit/main/notebooks/short.ipynb" in page
    assert (
        "https://mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/notebooks/short.ipynb" in page
    )


def wrong_formula(project):
    module = "epimodels/systems/knipl2013.py"
    project.write(
        module, project.read(module).replace('["beta"] / beta_0', '["beta"] * 1.1 / beta_0')
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (wrong_formula, "r0 is 'differs', not 'reproduced'"),
        (lambda p: p.notebook("1/0"), "short failed in cell 4 (1/0): ZeroDivisionError"),
        (lambda p: p.notebook("import warnings; warnings.warn('doubt')"), "warning in cell 4"),
        (lambda p: p.write("book/intro.md", "# A\n[gone](gone.md)"), "gone.md"),
        (
            lambda p: p.write(
                "data/ledger/short.yml", LEDGER + LEDGER.splitlines()[-1].replace("r0", "k")
            ),
            "k has no output",
        ),
    ],
)
def test_a_fault_fails_the_build_and_the_last_good_book_stays(project, spoil, message):
    before = project.read("_build/html/notebooks/short.html")
    spoil(project)
    result = project.build()
    assert result.returncode == 1 and message in result.stderr and "Traceback" not in result.stderr
    assert project.read("_build/html/notebooks/short.html") == before


def test_a_folder_of_other_files_is_not_replaced(project):
    project.write("site/html/mine.txt", "mine")
    assert project.run("epimodels", "build", "--out", "site").returncode == 2
    assert project.read("site/html/mine.txt") == "mine"


@pytest.mark.parametrize(
    ("pair", "message"),
    [(("betta", "0.5"), "Did you mean 'beta'"), (("beta", "-1"), "beta: -1 is impossible")],
)
def test_plain_papermill_stops_on_a_bad_parameter(built, tmp_path, pair, message):
    result = built.run(
        "papermill", "notebooks/short.ipynb", str(tmp_path / "out.ipynb"), "-p", *pair
    )
    assert result.returncode == 1 and message in result.stderr


def test_a_parameter_file_as_windows_saves_it(project):
    (project.folder / "values.yml").write_bytes("β: “1/3”\r\n".encode("utf-16"))
    result = project.run("epimodels", "run", "short", "-f", "values.yml", "-o", "out.html")
    assert result.returncode == 0, result.stderr
    assert "<td>0.962101</td>\n<td>not compared</td>" in project.read("out.html")
    project.write("values.yml", "# mine\nbeta: 0,3\n")
    result = project.run("epimodels", "run", "short", "-f", "values.yml", "-o", "out.html")
    assert result.returncode == 2 and "values.yml, line 2" in result.stderr

"""The build's guarantees, on a book of one short chapter."""

import json
import re
import shutil

import nbformat
import pytest

import epimodels as em
from tests.publish.project import LEDGER, Project, code

DOWNLOAD = "_build/html/_sources/notebooks/short.ipynb"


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


def test_the_download_is_the_notebook_after_a_note_on_what_to_install(built):
    note, *cells = nbformat.reads(built.read(DOWNLOAD), 4).cells
    assert "`epimodels-book`" in note.source and "Do not `pip install epimodels`" in note.source
    assert cells == nbformat.reads(built.read("notebooks/short.ipynb"), 4).cells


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
    assert "colab.research.google.com/github/OWNER/NAME/blob/colab/notebooks/short.ipynb" in page
    install = nbformat.reads(project.read(DOWNLOAD), 4).cells[1].source
    assert '%pip install --quiet "git+https://github.com/OWNER/NAME"' in install
    # Where the package is present, the download runs as it is and installs nothing.
    result = project.run("papermill", DOWNLOAD, "out.ipynb", "-p", "beta", "0.3")
    assert result.returncode == 0, result.stderr
    assert not nbformat.reads(project.read("out.ipynb"), 4).cells[1].outputs


def test_an_address_cannot_smuggle_a_command_into_the_notebooks(built):
    result = built.build(EPIMODELS_REPOSITORY="https://github.com/OWNER/$(date)")
    assert result.returncode == 2 and "no plain web address" in result.stderr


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


def test_each_kind_of_check_can_fail_the_build(project):
    """The deliberate faults go into several chapters, so that one build shows them all."""
    figure = "import matplotlib.pyplot as plt\nchapter.figure('fig-1', plt.figure(), '', alt='', "
    verdicts = [
        figure + "shows=beta < 1, as_printed=beta > 1)",
        "chapter.table('table-1', ['x'], [], '', shows=beta < 1, as_printed=beta > 1)",
        "chapter.formulas({'sign': (beta, beta)})",
        "chapter.claims({'claim': (beta < 1, 'It holds.')})",
    ]
    faults = {
        "chapter.agree('R0', paper.r0(paper.limit), 0.9524)": ["Two routes to R0 disagree"],
        figure + "shows=beta > 1)": ["fig-1 does not show what its caption says"],
        "with chapter.making('fig-1'): chapter.needs([], 'a fold')": ["fig-1 needs a fold"],
        "\n".join(verdicts): [
            *(f"{key} is 'differs', not 'reproduced'" for key in ("fig-1", "table-1")),
            *(f"{key} is 'reproduced', not 'differs'" for key in ("sign", "claim")),
        ],
    }
    doubt = "kind: formula, verdict: differs, cause: copy, note: A sign."
    items = {
        "fig-1": "kind: figure, verdict: reproduced",
        "table-1": "kind: table, verdict: reproduced",
        "sign": doubt,
        "claim": doubt,
    }
    more = "".join(f"  - {{id: {key}, place: A, printed: B, {v}}}\n" for key, v in items.items())
    for k, cell in enumerate(faults):
        project.write(f"data/ledger/fault{k}.yml", LEDGER + more)
        project.notebook(cell, name=f"fault{k}")
    result = project.build()
    assert result.returncode == 1
    assert not [text for texts in faults.values() for text in texts if text not in result.stderr]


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


def test_a_chapter_offers_its_models_but_not_those_of_its_exercises(project):
    made = (
        "{} = em.Model(compartments=['S', 'I'], infected=['I'], total=1, parameters={{'b': beta}},"
        " equations={{'S': 'I/5 - b*S*I', 'I': 'b*S*I - I/5'}})"
    )
    solution = code(made.format("spoiler"), "solution")
    project.notebook("import epimodels as em", made.format("sis"), solution)
    project.write("book/guide/formats.md", "# Other formats\n")
    contents = project.read("_toc.yml").replace("short}", "short}, {file: book/guide/formats}")
    project.write("_toc.yml", contents)
    project.write("sitecustomize.py", "import sys\nsys.modules['libsbml'] = None\n")  # not needed
    assert project.build().returncode == 0
    page = project.read("_build/html/notebooks/short.html")
    links = re.findall(r'href="(\.\./_downloads/[^"]+)"', page)
    assert [link.rpartition("/")[2] for link in links] == [
        f"short.sis{e}" for e in (".yml", ".ode", ".xml")
    ]
    for link in links:
        model = em.load(project.folder / "_build/html/notebooks" / link)
        assert em.r0(model) == pytest.approx(0.33 * 5) and model.initial is None
    assert "announce" not in page

"""The real chapters: their conventions, their ledger, and reruns with plain papermill."""

import json
import re
import subprocess
import sys
from collections import Counter

import nbformat
import papermill
import pytest

import epimodels as em
from epimodels.publish import digits
from epimodels.publish.ledger import read_ledger
from epimodels.publish.run import declared, records
from epimodels.publish.sources import ROOT, chapters, notebook
from epimodels.report.terminal import summary
from epimodels.systems import knipl2013
from tests.exploration.reruns import allowed
from tests.publish.lesson import HIDDEN


@pytest.mark.parametrize("chapter", chapters())
def test_a_notebook_keeps_the_conventions(chapter):
    cells, ledger = nbformat.read(notebook(chapter), 4).cells, read_ledger(chapter)
    (cell,) = [cell for cell in cells if "parameters" in cell.metadata.get("tags", ())]
    assert not any(cell.get("outputs") for cell in cells)
    for each in cells:  # JupyterLab folds by metadata of its own
        folded = bool(HIDDEN & set(each.metadata.get("tags", ())))
        assert each.metadata.get("jupyter", {}).get("source_hidden", False) == folded
    names = [name for name, *_ in declared(chapter)]
    assert names == list(papermill.inspect_notebook(notebook(chapter)))
    assert sorted(names) == sorted(ledger.parameters)
    # With no names in reach, a value derived from another parameter could not be evaluated.
    defaults = {
        name: ledger.convert(name, eval(value, {}, {})) for name, value, _ in declared(chapter)
    }
    assert not ledger.changed(defaults)
    assert len([line for line in cell.source.splitlines() if line and line[0] != "#"]) == len(names)


def test_the_ledger_has_every_figure_and_table(book):
    entries = json.loads((book / "ledger.json").read_text(encoding="utf-8"))
    counts = Counter((entry["kind"], entry["chapter"]) for entry in entries)
    assert {chapter: n for (kind, chapter), n in counts.items() if kind == "figure"} == {
        "hoti2017": 5,
        "siddiqui2008": 61,
        "shim2004": 11,
        "knipl2013": 3,
        "safan2006_eradication": 36,
        "safan2006_demography": 10,
    }
    assert sum(n for (kind, _), n in counts.items() if kind == "table") == 14
    pages = {e["link"].split("#")[0] for e in entries}
    text = {page: (book / page).read_text(encoding="utf-8") for page in pages}
    for page, anchor in (entry["link"].split("#") for entry in entries):
        assert f'id="{anchor}"' in text[page]


def test_every_difference_has_a_cause_and_counts_once(book):
    entries = json.loads((book / "ledger.json").read_text(encoding="utf-8"))
    differing = {(e["chapter"], e["id"]): e for e in entries if e["verdict"] == "differs"}
    assert {e["cause"] for e in differing.values()} == {"error", "misprint", "copy"}
    for (chapter, _), entry in differing.items():
        assert entry["because"] is None or differing[chapter, entry["because"]]["because"] is None
    counts = Counter(e["cause"] for e in differing.values() if e["because"] is None)
    front = re.sub(r"<[^>]+>|\s+", " ", (book / "book" / "intro.html").read_text(encoding="utf-8"))
    assert "In all {error} {misprint} {copy}".format(**counts) in " ".join(front.split())
    assert len({entry["link"] for entry in entries}) == len(entries)  # each lands on its own row


@pytest.mark.parametrize("chapter", chapters())
def test_a_main_parameter_can_be_zero_or_says_why_not(chapter):
    ledger = read_ledger(chapter)
    assert not [n for n in ledger.explore if not allowed(ledger, n, 0) and n not in ledger.limits]
    assert set(ledger.limits) | set(ledger.explore) | set(ledger.ranges) <= set(ledger.parameters)


def rerun(chapter, folder, **values):
    pairs = [word for name, value in values.items() for word in ("-p", name, str(value))]
    command = [sys.executable, "-m", "papermill", notebook(chapter), "out.ipynb", *pairs]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-2000:]
    executed = nbformat.read(folder / "out.ipynb", 4)
    outputs = [output for cell in executed.cells for output in cell.get("outputs", ())]
    text = "\n".join(output.get("data", {}).get("text/markdown", "") for output in outputs)
    return text, {record["id"]: record for record in records(chapter, executed)}


def test_knipl_follows_its_parameters(tmp_path):
    text, found = rerun("knipl2013", tmp_path, beta="1/3", omega=6)
    model = knipl2013.limit.with_parameters(beta=1 / 3, omega=6)
    shown = [knipl2013.r0(model), knipl2013.beta_c(model), *knipl2013.endemic_levels(model)]
    assert all(digits(value) in text for value in shown)
    assert (found["fig-1"]["verdict"], found["fig-3"]["verdict"]) == ("not compared", "assumed")


def test_the_own_model_chapter_takes_a_file(tmp_path):
    source = ROOT / "data" / "models" / "vector_host.yml"
    (tmp_path / "mine.yml").write_bytes(source.read_bytes())
    text, _ = rerun("analyse_model", tmp_path, model="mine.yml")
    assert digits(em.r0(em.load(source))) in text and "| backward |" in text


def test_the_readme_says_what_the_book_and_the_command_do(book):
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    ledger = json.loads((book / "ledger.json").read_text(encoding="utf-8"))
    figures = [item["verdict"] for item in ledger if item["kind"] == "figure"]
    counts = re.search(r"(\d+) figures, (\d+) follow .*?, (\d+) need .*? and (\d+) differ", readme)
    verdicts = map(figures.count, ("reproduced", "assumed", "differs"))
    assert list(map(int, counts.groups())) == [len(figures), *verdicts]
    total, standing = re.search(r"(\d+) main conclusions, (\d+) stand in full", readme).groups()
    opening = (book / "book" / "intro.html").read_text(encoding="utf-8")
    assert f"Of these {total} conclusions, {standing} stand in full" in opening
    printed = " ".join(summary(em.analyse(em.load(ROOT / "data/models/leaky_vaccine.yml"))).split())
    for part in re.search("```text (.*?) ```", readme)[1].split(" [...] "):
        assert part in printed

"""What a long analysis shows while it runs, and what Ctrl-C leaves."""

import json
import os
import pty
import signal
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from epimodels import analyse, load
from epimodels.publish.kernel import run_notebook
from epimodels.report.terminal import summary
from tests.cli.test_commands import EXAMPLE, epimodels

#: The diagram waits until `RELEASE`, so nothing here depends on the machine's speed.
SLOW_DIAGRAM = """
import time
import epimodels as em
from epimodels import progress
from epimodels.analysis import steps

progress.PATIENCE, branches, shown = 0, steps.branches, []
change = progress.Progress._change
progress.Progress._change = lambda self, text: (change(self, text), shown.append(text))

def slow(*given):
    while not (RELEASE):
        time.sleep(0.01)
    return branches(*given)

steps.branches = slow
"""


def interrupt(*_):
    raise KeyboardInterrupt


def test_the_parts_printed_in_turn_make_up_the_summary():
    assert epimodels("analyse", EXAMPLE).stdout == summary(analyse(load(EXAMPLE))) + "\n"


def test_a_terminal_shows_the_work_and_ctrl_c_leaves_what_was_finished():
    script = SLOW_DIAGRAM.replace("RELEASE", "False") + "from epimodels.cli import main\nmain()"
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", script, "analyse", EXAMPLE],
        stdout=theirs,
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as terminal:

        def read_until(text, seen=b""):
            while text not in seen:
                seen += terminal.read(1000)
            return seen

        before = read_until(b"The diagram... ")
        process.send_signal(signal.SIGINT)
        after = read_until(b"nothing after it was done.")
    assert b"R0 = 0.846556" in before and b"Threshold in beta" in before
    assert b"The diagram was interrupted" in after and b"Traceback" not in after
    assert process.wait() == 130


def test_interrupted_json_has_the_finished_parts_and_no_conclusion(monkeypatch, tmp_path):
    monkeypatch.setattr("epimodels.analysis.invasion.threshold.turns", interrupt)
    (report := tmp_path / "report.html").write_text("old")
    result = epimodels("analyse", EXAMPLE, "--json", "-o", report)
    data = json.loads(result.stdout)
    assert data["r0"] == pytest.approx(0.846556) and data["threshold"]["direction"] == "backward"
    assert data["points"] is None and data["conclusion"] is None
    assert "turns was interrupted" in data["failures"][0]
    assert result.exit_code == 130 and "report.html was not written" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_notebook_shows_the_work_and_a_chapter_keeps_no_trace_of_it(tmp_path):
    code = SLOW_DIAGRAM.replace("RELEASE", "any('The diagram' in text for text in shown)")
    cell = nbformat.v4.new_code_cell(code + "result = em.analyse(em.load('knipl2013.limit'))")
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    notebook = nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})
    nbformat.write(notebook, tmp_path / "slow.ipynb")
    texts = []

    class Watching(NotebookClient):
        def process_message(self, message, *rest):
            texts.append(message["content"].get("data", {}).get("text/plain"))
            return super().process_message(message, *rest)

    Watching(notebook, timeout=120).execute()
    assert any(text and text.startswith("The diagram... ") for text in texts)
    assert [output["data"] for output in notebook.cells[0].outputs] == [{"text/plain": ""}]
    result, failure = run_notebook(tmp_path / "slow.ipynb", {}, progress=False)
    assert (failure, result.cells[0].outputs) == ("", [])

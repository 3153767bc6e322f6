"""Other people's machines: their settings, their paths, their terminals and their open files."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from epimodels.cli import main
from epimodels.publish.sources import ROOT
from tests.publish.project import Project

EXAMPLE = str(ROOT / "data" / "models" / "leaky_vaccine.yml")
FONT = "font.family: No Such Font\ntext.usetex: True\n"
DRAW = (
    "from epimodels import plots\n"
    "chapter.figure('own', plots.panels(['A title'])[0], 'A figure.', alt='Axes.', shows=None)"
)


def test_personal_settings_and_braces_in_the_path_do_not_reach_the_build(tmp_path):
    project = Project(tmp_path / "my {x} book")
    project.notebook(DRAW)
    kernel = {"argv": ["false", "{connection_file}"], "display_name": "Mine", "language": "python"}
    project.write("home/kernels/python3/kernel.json", json.dumps(kernel))
    project.write("home/profile_default/startup/mine.py", "import sys; print(1, file=sys.stderr)")
    project.write("matplotlibrc", FONT)  # in the working folder, where nothing can override it
    home = str(project.folder / "home")
    result = project.build(
        JUPYTER_DATA_DIR=home, JUPYTER_PATH=home, JUPYTER_PREFER_ENV_PATH="0", IPYTHONDIR=home
    )
    assert result.returncode == 0, result.stderr


def test_a_personal_matplotlibrc_does_not_reach_the_report(tmp_path):
    (tmp_path / "matplotlibrc").write_text(FONT)
    command = [sys.executable, "-m", "epimodels", "analyse", "shim2004.sir", "-o", "r.html"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_rerun_shows_progress_on_a_terminal_and_nowhere_else(tmp_path):
    termios = pytest.importorskip("termios", reason="This system has no pseudo-terminals.")
    project = Project(tmp_path)
    project.notebook("import time; time.sleep(0.3)")  # the bar is redrawn ten times a second
    arguments = ["epimodels", "run", "short", "-p", "beta", "0.3", "-o", "out.ipynb"]
    assert project.run(*arguments).stderr == ""
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([sys.executable, "-m", *arguments], cwd=tmp_path, stderr=terminal, check=True)
    assert "cell 6 of 6" in os.read(screen, 10_000).decode()
    os.close(screen), os.close(terminal)


def test_a_result_survives_when_the_old_output_is_open_elsewhere(tmp_path, monkeypatch):
    def replace(self, target):
        raise PermissionError(13, "The file is in use")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Path, "replace", replace)
    for name in ("out.csv", "out-2.csv", "map.png"):
        Path(name).write_text("old")
    grid = ["--grid", "beta", "10", "14", "3", "--grid", "psi", "0.1", "0.2", "2"]
    command = ["sweep", EXAMPLE, *grid, "-o", "out.csv", "--plot", "map.png"]
    result = CliRunner().invoke(main, command, catch_exceptions=False)
    assert result.exit_code == 2
    assert "is in out-3.csv" in result.stderr and "is in map-2.png" in result.stderr
    assert len(Path("out-3.csv").read_text().splitlines()) == 1 + 3 * 2
    assert Path("map-2.png").read_bytes().startswith(b"\x89PNG")
    assert {Path(name).read_text() for name in ("out.csv", "out-2.csv", "map.png")} == {"old"}


def test_a_text_summary_imports_nothing_that_draws():
    script = (
        "import sys; from epimodels.cli import main\n"
        f"main(['analyse', {EXAMPLE!r}], standalone_mode=False); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "sympy" in loaded
    assert not {"matplotlib", "IPython", "jinja2", "scipy", "contourpy"} & set(loaded)


def test_make_names_a_python_that_is_too_old(tmp_path):
    old = tmp_path / "python"
    old.write_text(
        f"#!{sys.executable}\nimport sys\nsys.version_info = (3, 9, 0)\nexec(sys.argv[2])"
    )
    old.chmod(0o755)
    command = ["make", "book", f"PYTHON={old}", f"VENV={tmp_path / 'env'}"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode and f"Python 3.11 or later, and {old} is 3.9" in result.stderr
    assert not (tmp_path / "env").exists()


def test_the_workflow_runs_every_part_of_the_checks_on_a_whole_clone():
    job = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text("utf-8"))["jobs"]["test"]
    parts = " ".join(entry["part"] for entry in job["strategy"]["matrix"]["include"])
    assert f"|| set -- {parts}\n" in (ROOT / ".ci" / "run").read_text("utf-8")
    assert job["steps"][0]["with"]["fetch-depth"] == 0

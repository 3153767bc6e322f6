"""The package works from any folder after an install with none of our pins. Needs an index."""

import json
import subprocess
import sys

import pytest

from epimodels.publish.sources import ROOT

UV = [sys.executable, "-m", "uv"]


def call(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]
    return result.stdout


@pytest.mark.parametrize(("source", "versions"), [("wheel", "lowest"), ("git", "latest")])
def test_the_commands_work_after_installing(source, versions, tmp_path):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(
            *UV, "build", "--out-dir", tmp_path, ROOT, cwd=tmp_path
        )  # by way of the source archive
        (requirement,) = tmp_path.glob("*.whl")
    call(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    install = [*UV, "pip", "install", "--compile-bytecode", "--python", "env", requirement]
    if versions == "lowest":  # naming the project's file makes its dependencies the direct ones
        install += ["--resolution", "lowest-direct", "--requirements", ROOT / "pyproject.toml"]
    call(*install, cwd=tmp_path)
    listing = call(*UV, "pip", "freeze", "--python", "env", cwd=tmp_path)
    assert ("numpy==2.0.0" in listing) == (versions == "lowest")
    command = tmp_path / "env" / "bin" / "epimodels"

    call(command, "build", "hoti2017", "analyse_model", "--out", "site", cwd=tmp_path)
    assert json.loads((tmp_path / "site" / "html" / "ledger.json").read_text("utf-8"))
    call(command, "run", "primer", "-p", "beta", "1.3", "-o", "primer.html", cwd=tmp_path)
    assert "0.928571" in (tmp_path / "primer.html").read_text("utf-8")
    assert "backward" in call(command, "analyse", "knipl2013.limit", "-o", "r.html", cwd=tmp_path)
    assert (tmp_path / "r.html").exists()

    call(command, "convert", ROOT / "data/models/measles.yml", "model.xml", cwd=tmp_path)
    refused = subprocess.run([command, "analyse", "model.xml"], cwd=tmp_path, capture_output=True)
    assert b"pip install python-libsbml" in refused.stderr
    extra = ["--extra", "sbml", "--requirements", ROOT / "pyproject.toml"]
    resolution = "lowest-direct" if versions == "lowest" else "highest"
    call(*UV, "pip", "install", "--python", "env", "--resolution", resolution, *extra, cwd=tmp_path)
    assert "R0 = " in call(command, "analyse", "model.xml", cwd=tmp_path)

import json

import pytest
from click.testing import CliRunner

from epimodels import ComputationError
from epimodels.cli import main
from epimodels.publish.sources import ROOT

EXAMPLE = ROOT / "data" / "models" / "leaky_vaccine.yml"
RUAN_WANG = """
compartments: [I, R]
infected: [I]
parameters: {A: 9.95, m: 4, p: 0.2, q: 3.6}
equations: {I: I^2/(1 + p*I^2)*(A - I - R) - m*I, R: q*I - R}
new_infections: {I: I^2/(1 + p*I^2)*(A - I - R)}
"""


def epimodels(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "model.yml").write_text(text, encoding="utf-8")
        return tmp_path / "model.yml"

    return write


def test_the_summary_ends_in_plain_words():
    result = epimodels("analyse", EXAMPLE)
    ending = " ".join(result.stdout.split("\n\n")[-1].split())
    assert (result.exit_code, result.stderr) == (0, "")
    assert "is backward" in ending and "beta must fall by a factor of 1.12806" in ending


def test_the_json_has_the_documented_keys():
    data = json.loads(epimodels("analyse", "knipl2013.limit", "-p", "beta", "1/3", "--json").stdout)
    manual = (ROOT / "book" / "guide" / "analysis.md").read_text(encoding="utf-8")
    keys = {*data, *data["threshold"], *data["equilibria"][0], *data["points"][0]}
    assert not [key for key in keys if f"`{key}`" not in manual]
    assert keys >= {"format", "r0", "r0_formula", "complete", "direction", "effort", "eigenvalues"}
    assert data["parameters"]["beta"] == 1 / 3


def test_cycles_and_a_second_parameter(file, tmp_path):
    vary = ["--vary", "A", 5, 12, "--vary", "q", 0.5, 4]
    page = tmp_path / "report.html"
    data = json.loads(
        epimodels("analyse", file(RUAN_WANG), *vary, "--cycles", "--json", "-o", page).stdout
    )
    (cycle,) = data["cycles"]
    assert (cycle["period"], cycle["stable"]) == (pytest.approx(3.82725616), False)
    points = [point for curve in data["curves"] for point in curve["points"]]
    found = next(point["values"] for point in points if point["kind"] == "bogdanov-takens")
    assert found == pytest.approx({"A": 6.531972647, "q": 0.8666666667})
    assert all(f"<h2>{title}" in page.read_text("utf-8") for title in ("Cycles", "Two parameters"))


def test_warnings_go_to_standard_error(file):
    text = EXAMPLE.read_text().replace("psi: 1/10", "psi: 1/10, spare: 1").replace("psi*S", "psi")
    result = epimodels("analyse", file(text), "--json")
    assert result.exit_code == 0 and len(json.loads(result.stdout)["warnings"]) == 3
    assert "spare is unused" in result.stderr and "S can go negative" in result.stderr


def test_a_solver_that_fails_gives_exit_code_1_after_the_other_results(monkeypatch):
    def fail(*_):
        raise ComputationError("The step vanished.")

    monkeypatch.setattr("epimodels.analysis.steps.branches", fail)
    result = epimodels("analyse", EXAMPLE, "--json")
    assert result.exit_code == 1 and "The step vanished." in result.stderr
    data = json.loads(result.stdout)
    assert data["equilibria"] and data["failures"] == ["The diagram failed. The step vanished."]


def test_a_name_stays_text_in_the_report(file, tmp_path):
    name = r"</title><script>alert(1)</script> $\input{x}$ {{7*7}} & co"
    text = EXAMPLE.read_text().replace("SIS with a leaky vaccine", json.dumps(name))
    assert (
        epimodels(
            "analyse", file(text.replace("psi", "re_new_command")), "-o", tmp_path / "r.html"
        ).exit_code
        == 0
    )
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "<script>alert" not in page and "&lt;script&gt;alert(1)" in page and "{{7*7}}" in page
    assert r"\mathrm{re\_new\_command}" in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["analyse", "absent.yml"], "absent.yml"),
        (["analyse", EXAMPLE, "-p", "betta", 1], "Did you mean 'beta'"),
        (["analyse", EXAMPLE, "-p", "r", 2], "r = 2 is outside its bounds"),
        (["analyse", EXAMPLE, "-p", "r", "0,5"], "decimal point"),
        (["analyse", EXAMPLE, "--vary", "beta", 3, 1], "low end"),
        (["analyse", EXAMPLE, "--vary", "r", 0, 1, "--vary", "r", 0, 1], "twice"),
        (["analyse", EXAMPLE, "-o", "report.pdf"], ".html"),
        (["run", "knipl", "-o", "out.ipynb"], "Did you mean 'knipl2013'"),
        (["run", "knipl2013", "-p", "betta", 1, "-o", "out.ipynb"], "Did you mean 'beta'"),
        (["run", "knipl2013", "-p", "mu", -1, "-o", "out.ipynb"], "mu: -1 is impossible"),
        (
            ["run", "knipl2013", "-p", "fig3a_mu", 20, "-p", "fig3a_eta", 0, "-o", "out.ipynb"],
            "fig3a_c less than 1/fig3a_mu",
        ),
        (["run", "knipl2013", "-o", "out.pdf"], ".ipynb or .html"),
        (["build", "nothing"], "Unknown chapter"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_loses_nothing(
    arguments, message, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out.ipynb").write_text("earlier")
    result = epimodels(*arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_list_gives_chapters_parameters_and_models():
    listing = epimodels("list").stdout
    assert all(part in listing for part in ("knipl2013: Knipl", "beta = 0.33", "shim2004.svis"))


def test_the_manual_s_examples_run(file, monkeypatch, tmp_path):
    def block(page, language):
        text = (ROOT / "book" / "guide" / page).read_text(encoding="utf-8")
        return text.split(f"```{language}\n")[1].split("```")[0]

    file(block("models.md", "yaml")).rename(tmp_path / "seir.yml")
    monkeypatch.chdir(tmp_path)
    assert "is backward" in " ".join(epimodels("analyse", "seir.yml").stdout.split())
    namespace = {}
    exec(block("analysis.md", "python"), namespace)
    assert namespace["diagram"].of_kind("fold")

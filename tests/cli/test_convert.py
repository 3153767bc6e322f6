import shlex
import shutil

import pytest
from click.testing import CliRunner

import epimodels as em
from epimodels.cli import main
from epimodels.publish.sources import ROOT


@pytest.fixture
def source(tmp_path):
    return shutil.copy(ROOT / "data" / "models" / "vector_host.yml", tmp_path / "model.yml")


def convert(*arguments):
    return CliRunner().invoke(main, ["convert", *map(str, arguments)])


def test_a_model_goes_out_and_comes_back_with_its_changes(source, tmp_path):
    out = convert(source, tmp_path / "model.ODE", "-p", "b", "1/30")
    assert "no 'initial'" in out.output and "I_h = 1," in out.output
    back = convert(tmp_path / "model.ODE", tmp_path / "back.yml")
    assert back.exit_code == 0 and "initial" not in back.output
    model = em.load(tmp_path / "back.yml")
    assert model.initial is None
    assert em.r0(model) == em.r0(em.load(source).with_parameters(b=1 / 30))


def test_it_does_not_write_over_its_input(source, tmp_path):
    before = source.read_bytes()
    (tmp_path / "below").mkdir()
    result = convert(source, tmp_path / "below" / ".." / "model.yml")
    assert result.exit_code == 2 and "the model itself" in result.output
    assert source.read_bytes() == before


@pytest.mark.parametrize(("name", "more"), [("old.ode", ["-p", "b", "-1"]), ("old.txt", [])])
def test_a_failure_leaves_an_existing_output_alone(source, tmp_path, name, more):
    (tmp_path / name).write_text("precious")
    assert convert(source, tmp_path / name, *more).exit_code == 2
    assert (tmp_path / name).read_text() == "precious"
    assert {path.name for path in tmp_path.iterdir()} == {"model.yml", name}


SIS = "par b=2,a=0\nS'=I-b*S*I\nI'=b*S*I*(1+a*I)-I-a*b*S*I^2\n"
REDUCED = "par b=2\nI'=b*(1-I)*I-I\n"


@pytest.mark.parametrize(
    ("text", "words", "addition"),
    [
        (SIS, ["analyse"], "total: 1"),
        (SIS + "init S=1", ["analyse", "-p", "a", "-1"], "bounds: {a: [-1, 1]}"),
        (SIS + "init S=1", ["convert", "out.xml", "-p", "a", "-1"], "bounds: {a: [-1, 1]}"),
        (REDUCED, ["analyse"], "new_infections: {I: b*(1-I)*I}"),
    ],
    ids=["total", "bounds", "convert", "new_infections"],
)
def test_a_remedy_worded_for_yaml_says_how_to_get_there(
    tmp_path, monkeypatch, text, words, addition
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my model.ode").write_text(text)
    command, *more = words
    told = CliRunner().invoke(main, [command, "my model.ode", *more, "--infected", "i"]).stderr
    assert f"'{addition.partition(':')[0]}' goes in a YAML file" in told
    advice = shlex.split(told.partition("To get one: epimodels ")[2].splitlines()[0])
    assert CliRunner().invoke(main, advice).exit_code == 0
    assert "YAML" not in CliRunner().invoke(main, [command, "NEW.yml", *more]).output
    with (tmp_path / "NEW.yml").open("a") as file:
        file.write(addition)
    assert CliRunner().invoke(main, [command, "NEW.yml", *more]).exit_code == 0


def test_a_closed_population_without_a_size_starts_susceptible_and_is_told_where_to_put_one(
    tmp_path,
):
    source = tmp_path / "sir.ode"
    source.write_text("par b=2\ns'=-b*s*i\ni'=b*s*i-i\nr'=i\n")
    result = convert(source, tmp_path / "sir.xml", "--infected", "i")
    assert "s = 0.999, i = 0.001, r = 0." in result.stderr
    grid = ["--grid", "b", 1, 2, 2, "-o", tmp_path / "out.csv"]
    result = CliRunner().invoke(main, list(map(str, ["sweep", source, "--infected", "i", *grid])))
    assert "goes in a YAML file" in result.stderr

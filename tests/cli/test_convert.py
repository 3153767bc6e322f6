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

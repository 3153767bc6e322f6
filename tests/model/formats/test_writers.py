"""What we write reads back whole, and XPPAUT integrates it to our own solution."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml

import epimodels as em
from epimodels.analysis.dynamics.first_cases import with_first_cases
from epimodels.model.formats import model_text, needs_start
from epimodels.systems import built_in
from tests.xppaut import integrate, needs_xppaut

FILES = sorted((Path(em.__file__).parents[1] / "data" / "models").glob("*.yml"))
MANY = [f"contact_rate_{k}" for k in range(60)]
AWKWARD = {
    "names": em.Model(
        name="#include x.ode \\\n y'=1 <&> %41 " + "β" * 700,
        compartments=["S", "s", "T", "null", "été"],
        infected=["s", "T"],
        parameters={"Λ": 2, "lambda": 1 / 52, "pi": 0.3, "no": 0.1 + 0.2, "d": 1e-7, "end": -0.5}
        | {"transmission_1": 1.5, "transmission_2": 2.5, "доля": 0.5, "s_2": 3, "t": "end*no"},
        bounds={"end": [-1, None], "pi": [0, 1], "t": [-1, 1]},
        definitions={"force": "transmission_1*sum + transmission_2*T", "sum": "s*доля"},
        flows=[
            {"to": "S", "rate": "Λ"},
            {"from": "S", "rate": "(1 + t)*S"},
            {"from": "S", "to": "s", "rate": "force*S"},
            {"from": "s", "to": "T", "rate": "(pi + d)*s"},
            {"from": "T", "to": "null", "rate": "s_2*no*T"},
            {"from": "null", "to": "été", "rate": "lambda*null"},
            {"from": "été", "rate": "été"},
        ],
        new_infections={"s": "force*S"},
    ),
    "formulas": em.Model(
        compartments=["x", "y"],
        infected=["y"],
        parameters={"a": 1.2, "b": 0.7, "g": "k/3", "h": "g^2"},
        definitions={"k": "a + b"},
        equations={
            "x": "a^b^a - x^-2*x^3.5 + min(a, b, x, 2) - 2^-x - x*log10(3 + y)"
            " + (a^x)^b/sqrt(2 + x)/9",
            "y": "y*(-x^2/7 + exp(1) - abs(b - y)/(a*(x + 1))/3 - h*y + tanh(-x) + 1e-40*cos(y))",
        },
        initial={"x": 1, "y": 0.1},
    ),
    "stiff": em.Model(
        compartments=["S", "I", "W"],
        infected=["I", "W"],
        parameters={"beta": 3, "fast": 1e9},
        equations={"S": "I - beta*S*W", "I": "beta*S*W - I", "W": "fast*(I - W)"},
        total={"S + I": 1},
    ),
    "deep_troughs": em.Model(
        compartments=["S", "I"],
        infected=["I"],
        parameters={"beta": 10, "mu": 1e-3},
        equations={"S": "mu - beta*S*I - mu*S", "I": "beta*S*I - I"},
        initial={"S": 0.103, "I": 1e-30},
    ),
    "long": em.Model(
        compartments=["S", "I"],
        infected=["I"],
        parameters=dict.fromkeys(MANY, 0.04) | {"all": " + ".join(MANY)},
        equations={
            "S": f"I - S*I*({' + '.join(MANY)})*max({', '.join(MANY)})*25",
            "I": f"all*S*I*max({', '.join(MANY)})*25 - I",
        },
        total=1,
        new_infections={"I": "all*S*I"},
    ),
}
MODELS = built_in() | {path.stem: em.load(path) for path in FILES} | AWKWARD


def saved(model, path):
    text = model_text(with_first_cases(model) if needs_start(path) else model, path)
    path.write_text(text, encoding="utf-8")
    return path


def edited(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return path


@pytest.mark.parametrize("ending", [".yml", ".ode"])
@pytest.mark.parametrize("name", MODELS)
def test_a_model_survives_a_round_trip(name, ending, tmp_path):
    model = MODELS[name]
    back = em.load(saved(model, tmp_path / f"model{ending}"))
    for key in ("name", "compartments", "infected", "parameters", "bounds", "initial"):
        assert getattr(back, key) == getattr(model, key)
    # R0 follows from these and the right-hand sides.
    for key in ("totals", "given_flows", "given_infections"):
        assert getattr(back.system, key) == getattr(model.system, key)
    assert model.system.derived_bounds.items() <= back.system.derived_bounds.items()
    for state in np.random.default_rng(0).uniform(0.1, 1, (3, len(model.compartments))):
        np.testing.assert_allclose(back.rhs(state), model.rhs(state), rtol=1e-12)
    if model.system.given_flows is None and name not in AWKWARD:
        assert em.r0(back) == pytest.approx(em.r0(model))


@needs_xppaut
@pytest.mark.parametrize("name", MODELS)
def test_xppaut_integrates_our_file_to_our_solution(name, tmp_path):
    model, path = with_first_cases(MODELS[name]), tmp_path / "model.ode"
    table, text = integrate(saved(model, path)), path.read_text(encoding="utf-8")
    assert max(len(line.encode()) for line in text.split("\n")) <= 256
    times = np.linspace(0, float(re.search(r"@ total=(\S+),", text)[1]), 2001)
    np.testing.assert_allclose(table[:, 0], times, rtol=1e-6)
    ours = np.array(list(em.simulate(model, times).states.values())).T
    assert (np.abs(table[:, 1:] - ours) <= 1e-6 * ours.max(axis=0)).all()


@pytest.mark.parametrize("name", [name for name, model in MODELS.items() if not model.initial])
def test_the_suggested_start_has_a_few_cases_on_the_totals(name):
    model = MODELS[name]
    start = model.system.vector(with_first_cases(model).initial)
    assert (start >= 0).all() and (start[model.system.is_infected] > 0).all()
    if model.system.totals:
        expected = model.system.group_sizes(model.values)
        np.testing.assert_allclose(model.system.groups @ start, expected, rtol=1e-13)


def test_hosts_and_vectors_each_start_with_one_in_a_thousand_infected():
    start = with_first_cases(MODELS["vector_host"]).initial
    assert start == {"S_h": 999, "I_h": 1, "S_v": 19980, "I_v": 20}


def test_yaml_is_plain_to_people_and_to_other_programs():
    text = model_text(AWKWARD["names"], Path("model.yml"))
    for line in ("  Λ: 2", "  lambda: 1/52", "  - {from: S, to: s, rate: force*S}", "  pi: [0, 1]"):
        assert line in text.split("\n")
    content = yaml.safe_load(text)
    assert content["parameters"]["no"] == 0.1 + 0.2 and "null" in content["compartments"]


def test_edited_values_are_read_and_an_edited_start_becomes_the_models_own(tmp_path):
    path = saved(MODELS["vector_host"], tmp_path / "model.ode")
    assert em.load(edited(path, "b=0.021", "b=0.03")).parameters["b"] == 0.03
    assert em.load(edited(path, "I_h=1,", "I_h=5,")).initial["I_h"] == 5


def test_edited_equations_overrule_the_flows_in_the_note(tmp_path):
    path = saved(MODELS["vector_host"], tmp_path / "model.ode")
    model = em.load(edited(path, "S_v'=Lambda_v", "S_v'=4*Lambda_v"))
    assert em.r0(model) == pytest.approx(2 * em.r0(MODELS["vector_host"]))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("\nforce=", "\nforce=S + ", "equations of the infected have changed"),
        ('"infected": ["s"', '"infected": ["gone"', "'gone', which the file does not"),
        ('"infected": ["s"', '"infected": [["s"]', "damaged"),
        ('"bounds"', "bounds", "damaged"),
        ("\ninit ", "\npar доля=1\ninit ", "now has as well"),
    ],
)
def test_a_note_that_no_longer_fits_says_so(tmp_path, old, new, cause):
    path = saved(AWKWARD["names"], tmp_path / "model.ode")
    edited(path, old, new)
    with pytest.raises(em.InputError, match=rf"line \d+: The note .*{cause}.*--infected"):
        em.load(path)


def test_the_remedy_for_an_outdated_note_works(tmp_path):
    path = edited(saved(AWKWARD["names"], tmp_path / "model.ode"), "\nforce=", "\nforce=S + ")
    text = re.sub(r'#epimodels "check".*\n', "", path.read_text(encoding="utf-8"))
    path.write_text(text, encoding="utf-8")
    assert em.load(path).infected == ("s", "T")


def test_more_parameters_than_xppaut_takes_are_refused():
    values = {f"a{k}": 1 for k in range(291)}
    model = em.Model(compartments=["I"], infected=["I"], parameters=values, equations={"I": "-I"})
    with pytest.raises(em.InputError, match="290 parameters"):
        model_text(model, Path("model.ode"))


SEEDED = em.Model(
    compartments=["S", "Ï"],
    infected=["Ï"],
    parameters={"β": 3, "population_size": 1000, "seeds": "population_size*share", "share": 0.01},
    equations={"S": "Ï - β*S*Ï/population_size", "Ï": "β*S*Ï/population_size - Ï"},
    initial={"S": "population_size - seeds", "Ï": "seeds"},
)


@needs_xppaut
def test_xppaut_starts_at_the_value_of_a_formula(tmp_path):
    assert integrate(saved(SEEDED, tmp_path / "model.ode"))[0].tolist() == [0, 990, 10]


@pytest.mark.parametrize("endings", [".ode", ".xml", ".ode .xml .yml", ".xml .ode"])
def test_a_start_that_is_a_formula_still_follows_the_parameters(tmp_path, endings):
    model = SEEDED
    for ending in endings.split():
        model = em.load(saved(model, tmp_path / f"model{ending}"))
    changed = model.with_parameters(population_size=200, share=0.25)
    assert changed.initial == pytest.approx({"S": 150, "Ï": 50})


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("S=990", "S=500", {"S": 500, "Ï": 250}),
        ("share=0.01", "share=0.02", {"S": 990, "Ï": 10}),
        ('"initial": {"S":"', '"initial": {"S":"gone + ', {"S": 990, "Ï": 10}),
    ],
)
def test_after_an_edit_an_ode_file_starts_where_xppaut_would(tmp_path, old, new, expected):
    model = em.load(edited(saved(SEEDED, tmp_path / "model.ode"), old, new))
    assert model.with_parameters(share=0.25).initial == pytest.approx(expected)


def test_a_further_compartment_does_not_make_the_suggested_start_the_models_own(tmp_path):
    path = saved(MODELS["vector_host"], tmp_path / "model.ode")
    model = em.load(edited(path, "\nS_v'=", "\ncases'=I_h\nS_v'="))
    assert "cases" in model.compartments and model.initial is None

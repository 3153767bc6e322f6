"""Parameters that are given in terms of others."""

import pickle

import pytest

import epimodels as em
from epimodels.analysis.preparation import prepared
from epimodels.model.formats import model_text
from epimodels.model.model import redefined

SIR = {
    "compartments": ["S", "I"],
    "infected": ["I"],
    "equations": {"S": "Lambda - beta*S*I - mu*S", "I": "beta*S*I - (gamma + mu)*I"},
}
VALUES = {"Lambda": "mu*N0", "gamma": "1/D", "beta": 0.55, "mu": 0.02, "N0": 1, "D": 4}


def sir(parameters=(), **keys):
    return em.Model(parameters=VALUES | dict(parameters), **SIR | keys)


def r0(D=4, N0=1):
    return pytest.approx(0.55 * N0 / (1 / D + 0.02))


@pytest.mark.parametrize(
    "copy", [lambda m: m, lambda m: pickle.loads(pickle.dumps(m)), redefined, prepared]
)
def test_a_formula_follows_the_parameters_in_it(copy):
    model = copy(sir().with_parameters(N0=3))
    assert em.r0(model) == r0(N0=3)
    assert em.r0(model.with_parameters(D=10)) == r0(D=10, N0=3)
    assert model.derived == pytest.approx({"Lambda": 0.06, "gamma": 0.25})


def test_it_may_use_definitions_and_other_formulas_in_any_order():
    model = sir({"gamma": "1/long", "D": "2*half", "half": 1}, definitions={"long": "2*D"})
    assert em.r0(model.with_parameters(half=2)) == r0(D=8)


def test_it_still_follows_when_a_counter_is_left_out():
    counting = sir(compartments=["S", "I", "C"], equations=SIR["equations"] | {"C": "gamma*I"})
    ready = prepared(counting)
    assert ready.compartments == ("S", "I")
    assert ready.with_parameters(D=2).derived["gamma"] == 0.5


def test_a_value_takes_the_place_of_the_formula():
    model = sir().with_parameters(gamma=0.1, N0=2)
    assert em.r0(model.with_parameters(D=1)) == r0(D=10, N0=2)
    assert list(model.derived) == ["Lambda"]


@pytest.mark.parametrize(
    ("parameters", "keys", "message"),
    [
        ({"D": "1/gamma"}, {}, "circular: . uses gamma|circular: gamma uses D"),
        ({"gamma": "I/D"}, {}, "gamma: It depends on the compartment I"),
        ({"gamma": "1/N"}, {"definitions": {"N": "S + I"}}, "depends on the compartment S"),
        ({"gamma": "1/DD"}, {}, "parameters, gamma: .*repeats D"),
        ({"D": 0}, {}, r"gamma = 1/D is not finite at D = 0"),
        ({"gamma": "1 - D"}, {}, r"gamma = 1 - D is -3 at D = 4, which is outside its bounds"),
        ({}, {"bounds": {"gamma": [0, 0.1]}}, "outside its bounds, 0 to 0.1"),
        *(({"mu": text}, {}, "Leave units out") for text in ("1/day", "0.5 days", "2 per year")),
        ({"mu": "0.5 d", "d": 1}, {}, r"may be a unit.*0\.5\*d"),
        ({"k": 1}, {"total": "10k"}, "may be a unit"),
        ({}, {"initial": {"S": "N0 - I", "I": 1}}, "initial, S: It depends on a compartment"),
        ({}, {"initial": {"S": "N0 - 2", "I": 1}}, "S starts at -1"),
    ],
)
def test_a_fault_is_named(parameters, keys, message):
    with pytest.raises(em.InputError, match=message):
        sir(parameters, **keys)


def test_its_bounds_limit_the_parameters_that_it_follows():
    model = sir({"beta": "1 - p - q", "p": 0.25, "q": 0.25}, bounds={"gamma": [0.125, 2]})
    assert model.bounds["p"] == pytest.approx((0, 0.75))
    assert model.with_parameters(q=0.5).bounds["p"] == pytest.approx((0, 0.5))
    assert model.bounds["D"] == pytest.approx((0.5, 8))
    for attempt in (
        lambda: model.with_parameters(p=0.8),
        lambda: em.analyse(model, {"p": (0, 1)}),
        lambda: em.curves(model, {"p": (0, 0.7), "q": (0, 0.7)}),
        lambda: em.sweep(model, {"p": [0, 0.7], "q": [0, 0.7]}),
    ):
        with pytest.raises(em.InputError, match="beta = 1 - p - q is -.*outside its bounds"):
            attempt()


def test_varying_and_sweeping():
    assert em.analyse(sir(), {"D": (0, 10)}).threshold.value == pytest.approx(1 / 0.53)
    assert em.analyse(sir(), {"γ": (0.1, 1)}).threshold.value == pytest.approx(0.53)
    assert em.sweep(sir(), {"D": [2, 8], "N0": [3]}).r0[:, 0].tolist() == [r0(2, 3), r0(8, 3)]
    assert em.sweep(sir(), {"gamma": [0.5]}).r0.tolist() == [r0(2)]
    with pytest.raises(em.InputError, match=r"Use D, or .*with_parameters\(\{'gamma': 0.25\}\)"):
        em.threshold(sir(), "gamma")
    assert em.threshold(sir().with_parameters({"gamma": 0.25}), "gamma").value == pytest.approx(
        0.53
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"total": "N0"},
        {"initial": {"S": "N0 - 1", "I": 1, "R": 0}},
        {"initial": {"S(0)": "N0 - I0", "I(0)": "I0", "R(0)": 0}},
    ],
)
@pytest.mark.parametrize("deaths", [0, 1])
def test_a_total_and_a_start_follow_the_parameters(keys, deaths):
    model = em.Model(
        compartments="S I R",
        infected="I",
        parameters={"beta": 0.01, "N0": "100*size", "size": 2, "I0": "1% N0"},
        equations={"S": "-beta*S*I", "I": f"beta*S*I - (1 + {deaths})*I", "R": "I"},
        **keys,
    )
    larger = pickle.loads(pickle.dumps(model)).with_parameters(size=5)
    assert em.r0(larger) == pytest.approx(5 / (1 + deaths))
    assert larger.initial is None or sum(larger.initial.values()) == 500
    assert em.sweep(model, {"size": [3, 7]}).r0 * (1 + deaths) == pytest.approx([3, 7])
    assert em.threshold(model, "size").value == pytest.approx(1 + deaths)


def test_a_constant_compartment_follows_its_start():
    model = sir(
        compartments=["S", "I", "K"],
        equations={"S": "mu*K - beta*S*I - mu*S", "I": SIR["equations"]["I"], "K": 0},
        initial={"S": 1, "I": 0.1, "K": "2*N0"},
    )
    assert em.sweep(model, {"N0": [1, 3]}).r0.tolist() == [r0(N0=2), r0(N0=6)]


@pytest.mark.parametrize("ending", [None, ".yml", ".ode", ".xml"])
def test_a_start_follows_a_derived_parameter_that_is_given_a_value(ending, tmp_path):
    model = em.Model(
        compartments="S I",
        infected="I",
        parameters={"b": 1, "D": 5, "gamma": "1/D"},
        definitions={"few": "gamma/10"},
        equations={"S": "gamma*I - b*S*I", "I": "b*S*I - gamma*I"},
        initial={"S": "20*gamma", "I": "few"},
    )
    if ending:
        path = tmp_path / f"model{ending}"
        path.write_text(model_text(model, path), encoding="utf-8")
        model = em.load(path)
    for changes in ({"gamma": 1}, {"D": 1}):
        assert dict(model.with_parameters(changes).initial) == pytest.approx({"S": 20, "I": 0.1})
        assert em.r0(model.with_parameters(changes)) == pytest.approx(20.1)

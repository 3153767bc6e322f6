"""Parameters that are given in terms of others."""

import pickle

import pytest

import epimodels as em
from epimodels.analysis.preparation import prepared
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

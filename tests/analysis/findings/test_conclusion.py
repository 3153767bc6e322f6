"""The conclusion and its advice, on models for which one threshold is not the whole story."""

from math import sqrt

import numpy as np
import pytest
from pytest import approx

import epimodels as em
from epimodels.analysis import steps
from epimodels.analysis.findings import kinds, wording
from tests.models import by_equations
from tests.oscillators import normal_form


def test_a_control_that_backfires_has_a_range():
    model = by_equations(
        "I",
        {"v": 0.05},
        S="0.1 - (1 + 8*v^2)*S*I - (0.1 + v)*S",
        I="(1 + 8*v^2)*S*I - 0.6*I",
    )
    analysis = em.analyse(model, {"v": (0, 2)})
    assert analysis.clear == (approx(tuple(sorted(np.roots([0.8, -0.6, 0.04])))),)
    assert "v must rise by a factor of 1.4792, to above 0.0739601, but not above 0.67604." in (
        analysis.conclusion
    )
    inside = em.analyse(model.with_parameters(v=0.3), {"v": (0, 2)}).conclusion
    assert "while v stays above 0.0739601 and below 0.67604." in inside


@pytest.mark.parametrize("rate", ["(0.5 + (T - 25)^2/25)*S*I", "(0.5 + (T - 25)^2/25)*S*tanh(I)"])
@pytest.mark.parametrize(("T", "advice"), [(32, "fall by a factor of 1.1083"), (15, "rise")])
def test_the_nearest_range_is_advised_from_either_side(rate, T, advice):
    model = by_equations("I", {"T": T}, S=f"0.1 - {rate} + I - 0.1*S", I=f"{rate} - 1.1*I")
    analysis = em.analyse(model, {"T": (10, 40)})
    assert analysis.clear == (approx((25 - sqrt(15), 25 + sqrt(15))),)
    assert f"T must {advice}" in analysis.conclusion


def test_fewer_deaths_can_end_an_infection_that_more_would_not():
    model = by_equations(
        "I Y",
        {"d": 0.06},
        S="1 - 0.5*S*Y/(S + I) + 0.2*I - 0.01*S",
        I="0.5*S*Y/(S + I) - (0.21 + d)*I",
        X="5.4 - 0.5*X*I/(S + I) - 0.25*X",
        Y="0.5*X*I/(S + I) - 0.25*Y",
    )
    analysis = em.analyse(model, {"d": (0, 1)})
    assert analysis.clear == (approx((0.006, 0.0589399)),)
    assert "d must fall by a factor of 1.01799" in analysis.conclusion
    start = analysis.equilibria.endemic[-1].state
    assert em.simulate(model.with_parameters(d=0.058), 5e4, start).final["I"] < 1e-6


def test_an_unstable_endemic_state_is_not_persistence():
    model = by_equations(
        "I",
        {"b": 0.3},
        S="S*(1 - (S + I)/10) - b*S*I - 0.2*S*P",
        I="b*S*I - 0.5*I - 0.4*I*P",
        P="(0.1*S + 0.2*I - 0.4)*P",
    )
    text = em.analyse(model).conclusion
    assert "only endemic state is unstable" in text and "the infection ends" in text
    assert "must" not in text


def test_a_host_that_dies_out():
    model = by_equations("I", {"b": 2}, S="S*(1 - S)*(S - 0.2) - b*S*I", I="b*S*I - 0.3*I")
    analysis = em.analyse(model)
    assert analysis.clear == (approx((0, 0.3)), (approx(1.5), None))
    assert "the host (S + I) dies out" in analysis.conclusion
    assert "To keep the infection out" in analysis.conclusion and "must" not in analysis.conclusion
    assert "can die out" in em.analyse(model.with_parameters(b=0.4)).conclusion


def test_no_stable_equilibrium_is_not_safety():
    model = by_equations(
        "I",
        {"b": 0.3},
        X="X*(1 - X/4) - X*(S + I)/(1 + X)",
        S="0.5*X*(S + I)/(1 + X) - 0.2*S - b*X*S*I",
        I="b*X*S*I - 0.3*I",
    )
    text = em.analyse(model).conclusion
    assert "oscillating, between about 0.103 and 1.37" in text and "no endemic state" not in text
    late = em.simulate(model, np.append(0, np.linspace(1500, 2000, 5000)), (1, 1, 0.1))["I"][1:]
    assert (late.min(), late.max()) == approx((0.103, 1.37), rel=5e-3)


def test_a_population_that_grows():
    model = by_equations(
        "I",
        {"b": 2},
        S="0.03*(S + I + R) - b*S*I/(S + I + R) - 0.01*S",
        I="b*S*I/(S + I + R) - 0.51*I",
        R="0.5*I - 0.01*R",
    )
    share = 100 * 0.03 * (1 - 0.53 / 2) / 0.53
    assert f"grows without bound, and {share:.2g}% stay infected" in em.analyse(model).conclusion


def test_a_cycle_that_is_too_close_to_call_is_undecided():
    analysis = em.analyse(normal_form(a=-0.25), {"a": (-0.5, 0.5)}, cycles=True)
    assert [cycle.stable for cycle in analysis.cycles] == [None]
    assert "A cycle with period 6.28319 is undecided." in analysis.conclusion


def test_which_strain_prevails_and_where_the_other_takes_over():
    model = by_equations(
        "I J",
        {"b": 3, "c": 0.9},
        S="0.1 - b*S*I - c*S*J - 0.1*S",
        I="b*S*I - 1.1*I",
        J="c*S*J - 0.6*J",
    )
    analysis = em.analyse(model, {"c": (0.1, 3)})
    assert [(s.r0, s.invasion) for s in analysis.strains] == [
        approx((30 / 11, 20 / 11)),
        approx((1.5, 0.55)),
    ]
    assert "I prevails alone. As c rises past 1.63636, J takes over from I." in analysis.conclusion
    assert "No value of c" not in analysis.conclusion


def test_the_cause_of_a_backward_bifurcation_is_named():
    text = em.analyse(em.load("siddiqui2008.susceptible_recovered")).conclusion
    values = em.load("siddiqui2008.susceptible_recovered").parameters
    assert "backward, because of P" in text
    assert f"forward for P below {1 + values['mu'] / values['gamma']:.3g}" in text


@pytest.mark.parametrize(
    "part", ["equilibria", "threshold", "branches", "clear_ranges", "formulas"]
)
def test_a_failure_inside_numpy_leaves_the_rest_standing(part, monkeypatch):
    monkeypatch.setattr(steps, part, lambda *_, **__: np.linalg.inv(np.zeros((2, 2))))
    analysis = em.analyse(by_equations("I", {"b": 2}, S="1 - b*S*I - S", I="b*S*I - I"))
    (failure,) = analysis.failures
    assert "Singular matrix" in failure and analysis.r0 == approx(2)
    assert "not the whole picture" in analysis.conclusion
    assert "There is no endemic" not in analysis.conclusion


def test_every_finding_has_its_wording():
    assert set(kinds.Finding.__subclasses__()) <= set(wording._say.registry)


def test_a_predator_that_is_absent_without_infection_gets_its_chance():
    model = by_equations(
        "I",
        {"b": 0.03},
        S="3*S*(1 - (S + I)/45) - b*S*I",
        I="b*S*I - 0.5*I*P/(15 + I) - 0.24*I",
        P="0.4*I*P/(15 + I) - 0.09*P",
    )
    assert "oscillating, between about 1.5 and 9.98" in em.analyse(model).conclusion


def test_a_threshold_just_short_of_where_r0_is_undefined():
    values = {"p": 0.01}
    model = by_equations("I", values, S="1 - p - 50*S*I - S", V="p - V", I="50*S*I - I")
    analysis = em.analyse(model, {"p": (0, 0.9)})
    assert analysis.threshold.value == approx(0.98)
    assert "to above 0.98" in analysis.conclusion and "outside the range" in analysis.conclusion


def test_a_line_of_endemic_states_has_its_clear_range_too():
    model = by_equations(
        "I J",
        {"c": 3},
        {"initial": {"S": 0.98, "I": 0.01, "J": 0.01}},
        S="I + J - (3*I + c*J)*S/(S + I + J)",
        I="3*S*I/(S + I + J) - 2*I",
        J="c*S*J/(S + I + J) - J",
    )
    assert em.analyse(model, {"c": (0.5, 4)}).clear == (approx((0, 1)),)


def test_a_parameter_called_r0_is_not_confused_with_the_reproduction_number():
    model = em.Model(
        compartments=["S", "I"],
        infected=["I"],
        parameters={"R0": 6},
        equations={"S": "1/2 - R0*S*I - S", "I": "R0*S*I - I"},
    )
    conclusion = em.analyse(model).conclusion
    assert conclusion.startswith("R0 = 3,")
    assert "the parameter R0 must fall by a factor of 3, to below 2." in conclusion

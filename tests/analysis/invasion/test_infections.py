"""What R0 counts, on equations as people write them."""

import json
import re

import pytest
import yaml
from pytest import approx

import epimodels as em
from epimodels.model.model import redefined
from tests.models import by_equations, by_flows


def following(model, message):
    """The model with the new infections that a message suggests."""
    entry = re.search(r"'(new_infections: .*?)'", str(message))[1]
    return redefined(model, **yaml.safe_load(entry))


@pytest.mark.parametrize("beta", [3, 10])
@pytest.mark.parametrize("leak", ["(1 - e)*b*V*I", "b*V*I - e*b*V*I", "b*I*(V - e*V)"])
def test_a_leaky_vaccine(leak, beta):
    model = by_equations(
        "I",
        {"b": beta, "e": 0.8, "p": 0.8, "g": 1, "m": 0.05},
        S="(1 - p)*m - b*S*I - m*S",
        V=f"p*m - ({leak}) - m*V",
        I=f"b*S*I + {leak} - (g + m)*I",
    )
    assert em.r0(model) == approx(beta * (0.2 + 0.2 * 0.8) / 1.05)
    assert ("V", "I") in {(flow.source, flow.target) for flow in model.flows}


@pytest.mark.parametrize(
    ("loss", "gain", "expected"),
    [
        ("(1 - u)*b*S*I", "(1 - u)*b*S*I", 2.8),
        ("(1 - u)^2*b*S*I", "b*S*I*(1 - 2*u + u^2)", 1.96),
        ("b*S*I/(1 + I/u)", "b*u*S*I/(u + I)", 4),
        ("b*S*I*(1 - I)", "b*S*I - b*S*I^2", 4),
        ("b*S*I", "(1 - u)*b*S*I", 2.8),
        ("b*S*I/(S + I)", "(b*S*I + u*I*S + u*I^2)/(S + I) - u*I", 4),
        ("b*(b - 3)*(5 - b)*S*I", "b*(b - 3)*(5 - b)*S*I", 4),
    ],
)
def test_an_incidence_however_it_is_spelt(loss, gain, expected):
    model = by_equations("I", {"b": 4, "u": 0.3}, S=f"1 - S - ({loss})", I=f"{gain} - I")
    assert em.r0(model) == approx(expected)


def test_a_virus_that_is_used_up_in_entering_a_cell():
    values = {"b": 2, "a": 1, "n": 10, "c": 3}
    model = by_equations("Y W", values, T="1 - T - b*T*W", Y="b*T*W - a*Y", W="n*a*Y - c*W - b*T*W")
    assert em.r0(model) == approx(10 * 2 / (3 + 2))


def test_the_user_s_own_names_are_shown():
    model = by_equations(
        "I",
        {"b": 2, "g": 1, "m": 0.1},
        {"definitions": {"N": "S + I + R", "force": "b*I/N", "out": "g + m"}},
        S="m - (force + m)*S",
        I="force*S - out*I",
        R="g*I - m*R",
    )
    analysis = em.analyse(model)
    assert analysis.new_infections == {"I": "S*force"}
    assert ("I", "R") in {(flow.source, flow.target) for flow in model.flows}
    assert analysis.formulas.to_dict()["r0"] == "b/out"


@pytest.mark.parametrize("closed", [False, True])
def test_a_compartment_that_relapses_is_infected(closed):
    model = by_equations(
        "I",
        {"b": 0.8, "w": 0.05},
        {"total": 1} if closed else {},
        S="0.1 - b*S*I - 0.1*S",
        I="b*S*I + w*R - 1.1*I",
        R="I - (w + 0.1)*R",
    )
    analysis = em.analyse(model)
    assert analysis.infected == ("I", "R") and "R is counted as infected" in analysis.warnings[0]
    assert analysis.r0 == em.r0(model) == approx(24 / 23)
    assert (analysis.threshold.direction, analysis.threshold.value) == ("forward", approx(23 / 30))


def test_infection_from_outside_does_not_make_the_susceptible_infected():
    flows = [("S", "I", "2*S*I + 0.01*S"), ("I", "R", "I"), ("R", "S", "R/3")]
    analysis = em.analyse(by_flows("S I R", "I", {}, *flows, total=1))
    assert (analysis.infected, analysis.r0) == (("I",), None)
    assert "arriving from outside" in analysis.conclusion


def test_infected_births_are_left_out_with_a_line_that_counts_them():
    model = by_equations(
        "I",
        {"b": 2, "q": 0.6, "m": 0.5},
        S="m - q*m*I - b*S*I - m*S",
        I="b*S*I + q*m*I - (1 + m)*I",
    )
    analysis = em.analyse(model)
    (line,) = (warning for warning in analysis.warnings if "births" in warning)
    assert analysis.r0 == approx(2 / 1.2) and "R0 = 1.53333" in line
    assert em.r0(following(model, line)) == approx(2.3 / 1.5)


def test_a_share_that_does_not_recover_is_no_birth():
    values = {"b": 2, "p": 0.3, "g": 1}
    model = by_equations("I", values, S="1 - b*S*I - S + (1 - p)*g*I", I="b*S*I - (1 - p)*g*I - I")
    assert em.analyse(model).warnings == ()


def test_without_removal_r0_is_infinite():
    analysis = em.analyse(by_equations("I", {"b": 2}, {"total": 1}, S="-b*S*I", I="b*S*I"))
    assert analysis.r0 == float("inf") and "R0 is infinite" in analysis.conclusion
    assert [(e.state["I"], e.stable) for e in analysis.equilibria] == [(0, False), (1, True)]
    assert json.loads(analysis.to_json())["r0"] is None


def test_a_stage_that_nobody_leaves_but_that_infects_nobody_leaves_r0_finite():
    model = by_equations("I C", {"b": 3}, {"total": 1}, S="-b*S*I", I="b*S*I - 2*I", C="2*I")
    assert em.r0(model) == approx(1.5)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ({"i": "b*i*(1 - i) - (g + d)*i + d*i^2"}, 2 / 1.2),
        ({"i": "b*i - b*i^2 - g*i - d*i + d*i^2"}, 2 / 1.2),
        ({"i": "b*j*(1 - i) - g*i", "j": "d*i*(1 - j) - 0.1*j"}, 2),
        ({"i": "b*i*(1 - i - v) + d*b*v*i - g*i", "v": "1 - d*b*v*i - 2*v"}, 1.2),
    ],
)
def test_a_reduced_system_gets_a_suggestion_that_is_right(equations, expected):
    model = by_equations(
        [n for n in equations if n != "v"], {"b": 2, "g": 1, "d": 0.2}, **equations
    )
    with pytest.raises(em.InputError) as error:
        em.r0(model)
    assert "i^2" not in str(error.value).replace("**", "^")
    assert em.r0(following(model, error.value)) == approx(expected)


def test_every_function_leaves_out_a_counter():
    model = by_equations("I", {"b": 2}, S="1 - b*S*I - S", I="b*S*I - I", C="b*S*I")
    (state,) = em.equilibria(model).endemic
    assert state.state == em.analyse(model).equilibria.endemic[0].state == {"S": 0.5, "I": 0.5}
    assert em.branches(model, "b", (0.5, 2)).branches[1].states["I"].max() == approx(0.5)
    assert em.sweep(model, {"b": [0.5, 2, 3, 4, 5]}).endemic.tolist() == [0, 1, 1, 1, 1]
    assert em.routh_hurwitz(model, state.state).stable and em.threshold(model, "b").value == 1
    assert em.portrait(model, starts=[(1, 0.1, 0)]).trajectories[0].final == approx(
        state.state, 1e-3
    )
    assert em.portrait(model, "CI", starts=[(1, 0.1, 0)]).trajectories[0].final["C"] > 1


def test_a_huge_rate_of_infection_does_not_hide_the_births():
    model = by_equations("I", {"b": 1e17}, S="1 - b*S*I + I - S", I="b*S*I - 2*I")
    assert em.r0(model) == approx(5e16)


def test_tracing_that_splits_the_contacts_three_ways():
    model = by_equations(
        "I Q",
        {"b": 0.1, "c": 10, "q": 0.6},
        S="1 - (b*c + c*q*(1 - b))*S*(I + Q/5) + W - S",
        W="(1 - b)*c*q*S*(I + Q/5) - 2*W",
        I="b*c*(1 - q)*S*(I + Q/5) - I",
        Q="b*c*q*S*(I + Q/5) - Q",
    )
    assert em.r0(model) == approx(0.4 + 0.6 / 5)


def test_infected_births_are_suggested_with_their_crowding():
    values = {"a": 1, "b": 0.8, "c": 0.5}
    model = by_equations(
        "Y", values, X="a*X*(1 - X - Y) - 0.2*X - c*X*Y", Y="b*Y*(1 - X - Y) - 0.3*Y + c*X*Y"
    )
    (line,) = (warning for warning in em.analyse(model).warnings if "births" in warning)
    assert em.r0(following(model, line)) == approx((0.8 * 0.2 + 0.5 * 0.8) / 0.3)


def test_infected_births_may_be_a_share_of_a_fixed_number():
    model = by_equations(
        "I",
        {"b": 2, "q": 0.6, "m": 0.5},
        S="m*(S + I - q*I)/(S + I) - b*S*I - m*S",
        I="b*S*I + q*m*I/(S + I) - (1 + m)*I",
    )
    analysis = em.analyse(model)
    (line,) = (warning for warning in analysis.warnings if "births" in warning)
    assert analysis.r0 == approx(2 / 1.2) and f"R0 = {2.3 / 1.5:.6g}" in line

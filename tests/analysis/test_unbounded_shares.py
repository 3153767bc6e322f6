"""Models as other formats give them: with tallies, and with no bounds on their shares."""

import pytest

import epimodels as em
from tests.models import by_equations, by_flows


def test_a_campaign_that_stops_at_a_tally_has_the_r0_of_its_end():
    model = by_equations(
        "I",
        {"beta": 2, "gamma": 1, "r": 0.02, "A": 0.2},
        {"initial": {"S": 0.999, "V": 0, "C": 0, "I": 0.001, "R": 0}},
        S="-beta*S*I - r*(1 - C/A)",
        V="r*(1 - C/A) - beta*V*I/2",
        C="r*(1 - C/A)",
        I="beta*(S + V/2)*I - gamma*I",
        R="gamma*I",
    )
    found = em.analyse(model)
    assert found.r0 == pytest.approx(2 * (0.8 + 0.2 / 2), rel=1e-9)
    assert found.next_generation.elasticities["A"] == pytest.approx(-0.2 / 1.8, rel=1e-5)
    assert not found.failures


def test_a_state_that_depends_on_the_path_to_it_is_still_refused():
    rumour = by_equations(
        "I",
        {"beta": 2, "c": 3},
        {"initial": {"S": 0.9, "A": 0.09, "P": 0, "I": 0.01}},
        S="-beta*S*I - c*S*A + I",
        A="c*S*A - A",
        P="A - beta*P*I/2",
        I="beta*(S + P/2)*I - I",
    )
    with pytest.raises(em.InputError, match="line or a surface"):
        em.r0(rumour)


def test_a_right_formula_is_not_judged_at_a_share_above_one():
    model = by_flows(
        "S E I A",
        "E I A",
        {"b": 1, "mu": 0.1, "beta": 0.1, "w": 0.5, "g": 0.9, "h": 0.01, "p": 0.7},
        (None, "S", "b"),
        ("S", None, "mu*S"),
        ("S", "E", "beta*S*(I + A)"),
        ("E", "I", "p*w*E"),
        ("E", "A", "(1 - p)*w*E"),
        ("I", None, "g*I"),
        ("A", None, "h*A"),
    )
    formula = em.formulas(model).r0.subs({model.symbols[n]: v for n, v in model.parameters.items()})
    assert float(formula) == pytest.approx(0.7 / 0.9 + 0.3 / 0.01)


def test_the_conclusion_names_no_turn_at_which_births_are_negative():
    found = em.analyse(
        by_equations(
            "I",
            {"beta": 5, "mu": 0.02, "p": 0.9, "w": 0.02, "s": 0.3, "g": 0.15},
            S="(1 - p)*mu + w*V + g*I - beta*S*I - mu*S",
            V="p*mu - s*beta*V*I - (w + mu)*V",
            I="beta*(S + s*V)*I - (g + mu)*I",
        )
    )
    assert found.threshold.turns["p"] > 1
    assert "w below" in found.conclusion and "p above" not in found.conclusion

"""Rates that algebra cannot handle."""

import math

import pytest
from scipy.optimize import brentq

import epimodels as em
from tests.models import by_equations


def sis(force, **parameters):
    more = {"definitions": {"force": force}, "total": 1}
    return by_equations("I", parameters, more, S="I - force*S", I="force*S - I")


@pytest.mark.parametrize(
    ("force", "direction"), [("b*I + 4*I^1.5", "backward"), ("b*I/(1 + sqrt(I))", "forward")]
)
def test_a_term_that_outweighs_the_quadratic_ones_gives_the_direction(force, direction):
    # On the branch, b = 1/(1 - I) - 4 sqrt(I) falls at first, and (1 + sqrt(I))/(1 - I) rises.
    found = em.threshold(sis(force, b=0.9), "b")
    assert (found.value, found.direction) == (pytest.approx(1), direction)
    assert found.a is None


def test_a_closed_branch_through_the_listed_states_is_in_the_diagram():
    model = sis("4.04*b*exp(1 - b)*I^2*exp(-c*I)", b=1, c=1e-12)
    found = em.analyse(model, {"b": (0.05, 6)})
    # I (1 - I) is at most 1/4.
    ends = [brentq(lambda b: 1.01 * b * math.exp(1 - b) - 1, 1, far) for far in (0, 2)]
    assert [point.value for point in found.points] == pytest.approx(ends)
    assert found.clear == ((0, pytest.approx(ends[0])), (pytest.approx(ends[1]), None))

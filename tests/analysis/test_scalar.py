"""The root finder and the search for a dip, against SciPy and closed forms."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from epimodels.analysis.scalar import dip_below_zero, root_between


@pytest.mark.parametrize(
    ("function", "a", "b"),
    [
        (lambda x: x * x - 2, 0, 2),
        (lambda x: math.cos(x) - x, 1, 0),
        (lambda x: math.exp(40 * x) - 1e6, -1, 1),
        (lambda x: 1e-9 / x - 1, 1e-12, 1),
        (lambda x: math.atan(1e6 * (x + 0.3)), -5, 100),
        (lambda x: 1e300 * (x - 3e10), 2e10, 1e11 / 3),
    ],
)
def test_a_root_has_every_digit_and_costs_about_what_brents_does(function, a, b):
    calls = []
    found = root_between(lambda x: calls.append(x) or function(x), a, b)
    expected, record = brentq(function, a, b, xtol=1e-300, maxiter=500, full_output=True)
    assert found == pytest.approx(expected, rel=2e-15, abs=0)
    assert len(calls) <= 1.5 * record.function_calls + 3


def test_a_root_at_an_end_at_zero_or_at_a_jump_is_found():
    assert root_between(lambda x: x - 1, 1, 2) == 1
    assert root_between(lambda x: x - 2, 1, 2) == 2
    assert abs(root_between(math.sinh, -1, 2)) < 1e-30
    assert root_between(lambda x: 1 if x > 0.3 else -1, 0, 1) == pytest.approx(0.3, rel=1e-15)


def test_a_dip_is_found_only_if_it_goes_below_zero():
    for centre in np.random.default_rng(0).uniform(0.8, 1.9, 30):
        for depth in (-1e-3, 1e-3):

            def valley(x, centre=centre, depth=depth):
                return math.log(x / centre) ** 2 + depth

            found = dip_below_zero(valley, 0.4, 1.2, 4, looks=8)
            assert found is None if depth > 0 else valley(found) < 0

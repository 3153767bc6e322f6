"""Seeds for every branch, and the clear ranges, from few searches."""

import numpy as np
import pytest
from pytest import approx

import epimodels as em
from epimodels.analysis import clear
from epimodels.analysis.steady import roots
from tests.analysis.symmetric import crossings
from tests.generated import generated
from tests.models import by_equations


def counting(monkeypatch, module, name):
    calls, function = [], getattr(module, name)

    def counted(*given, **named):
        calls.append(given)
        return function(*given, **named)

    monkeypatch.setattr(module, name, counted)
    return calls


@pytest.mark.parametrize("size", [1, 1e6])
@pytest.mark.parametrize("closed", [False, True])
def test_an_isola_is_found_with_whole_searches_only_at_the_ends(size, closed, monkeypatch):
    new = "9*exp(-((T - 22)/5)**2)*S*I*sqrt(I/N)/N"
    births = "I" if closed else "N - S"
    more = {"total": "N"} if closed else {}
    model = by_equations("I", {"T": 4, "N": size}, more, S=f"{births} - {new}", I=f"{new} - I")
    searches = counting(monkeypatch, roots, "search")
    folds = em.branches(model, "T", (5, 40)).of_kind("fold")
    # (1 - i) sqrt(i) is greatest at i = 1/3.
    reach = 5 * np.sqrt(np.log(6 / np.sqrt(3)))
    assert [p.value for p in folds] == approx([22 - reach, 22 + reach], rel=1e-9)
    assert len(searches) == 2


def test_algebra_covers_standard_incidence():
    new = "b*S*I/(S + I + R)"
    rates = {"S": f"1 - {new} - S/10", "I": f"{new} - I", "R": "I/2 - R/10"}
    diagram = em.branches(by_equations("I", {"b": 2}, **rates), "b", (0.2, 3))
    assert diagram.complete and [p.value for p in diagram.points] == approx([1])
    assert clear.clear_ranges(diagram)[0] == ((0, approx(1)),)


@pytest.mark.parametrize("seed", range(12))
def test_branches_and_clear_ranges_match_the_equilibria(seed):
    model = generated(seed)
    diagram = em.branches(model, "beta", (0.05, 12))
    ranges, _ = clear.clear_ranges(diagram)
    for value in np.geomspace(0.0613, 11.3, 6):
        found = em.equilibria(model.with_parameters(beta=value))
        assert bool(found.endemic) != any(a <= value <= (b or np.inf) for a, b in ranges)
        assert not diagram.complete or crossings(diagram, value) == len(found)


def test_a_side_that_an_endemic_branch_crosses_is_not_searched(monkeypatch):
    model = by_equations("I", {"b": 2}, I="b*exp(-I)*(1 - I)*I - I")
    diagram, surveys = em.branches(model, "b", (0.5, 3)), counting(monkeypatch, clear, "branches")
    assert clear.clear_ranges(diagram)[0] == ((0, approx(1)),)
    assert [window for _, _, window in surveys] == [(0, 0.5)]


def test_a_gap_beyond_the_diagram_is_not_leapt():
    model = by_equations("I", {"b": 2}, I="(2 - 1.5*exp(-4*log(b/50)**2))*(1 - I)*I - I")
    ranges, _ = clear.clear_ranges(em.branches(model, "b", (1, 3)))
    reach = np.sqrt(np.log(1.5)) / 2
    assert ranges == (approx((50 * np.exp(-reach), 50 * np.exp(reach))),)

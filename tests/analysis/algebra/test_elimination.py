"""What elimination settles, and what it does not begin."""

import numpy as np
import pytest

import epimodels as em
from epimodels.analysis.algebra import elimination
from epimodels.analysis.algebra.polynomials import NoAlgebra
from epimodels.analysis.steady.search import search
from tests.benchmarks.models import STRAINS, groups
from tests.models import by_equations


def test_two_strains_with_a_vaccine_are_complete_and_the_search_finds_the_same():
    model = em.Model(**STRAINS)
    found = em.equilibria(model)
    searched = sorted(
        search(model, frozenset())[0], key=lambda x: x[model.system.is_infected].sum()
    )
    assert found.complete and len(found) == 4
    assert np.allclose([list(e.state.values()) for e in found], searched, rtol=1e-9, atol=0)


def test_many_groups_that_all_mix_are_not_attempted(monkeypatch):
    monkeypatch.setattr(elimination.Elimination, "_solve", None)
    with pytest.raises(NoAlgebra):
        elimination.Elimination(em.Model(**groups(7)))


def test_as_many_compartments_under_one_force_or_apart_are_still_solved():
    force = "b*(" + " + ".join(f"I{k}" for k in range(7)) + ")"
    shared, apart = {}, {}
    for k in range(7):
        for equations, rate in ((shared, force), (apart, f"b*I{k}")):
            equations[f"S{k}"] = f"1 - {k + 1}*{rate}*S{k} - S{k}"
            equations[f"I{k}"] = f"{k + 1}*{rate}*S{k} - 2*I{k}"
    infected = [f"I{k}" for k in range(7)]
    # Apart, only the last two groups have R0 > 1, and each may be infected or not.
    for equations, count in ((shared, 2), (apart, 4)):
        found = em.equilibria(by_equations(infected, {"b": 0.35}, **equations))
        assert found.complete and len(found) == count

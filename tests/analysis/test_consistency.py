"""The methods held against each other, on seeded random compartment models."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

import epimodels as em
from epimodels.analysis.steady.roots import distinct
from epimodels.analysis.steady.search import search
from epimodels.model.model import redefined
from tests.models import by_flows

SEEDS = range(12)
each_model = pytest.mark.parametrize("seed", SEEDS)


@cache
def random_model(seed):
    """An SIS model with a random choice of further stages and mechanisms, and R0 = 1."""
    random = np.random.default_rng(seed)

    def rate(low, high):
        return f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}"

    latent, immune, vaccinated, treated, closed = random.random(5) < [0.4, 0.6, 0.4, 0.4, 0.3]
    names = "S" + "V" * int(vaccinated) + "E" * int(latent) + "I" + "R" * int(immune)
    size, entry = 10 ** int(random.integers(7)), "E" if latent else "I"
    force = f"beta*I/{size}"
    flows = [("S", entry, f"{force}*S"), ("I", "R" if immune else "S", "gamma*I")]
    if latent:
        flows += [("E", "I", f"{rate(0.2, 5)}*E")]
    if immune:
        flows += [("R", "S", f"{rate(0.01, 0.3)}*R"), ("R", entry, f"{rate(0.2, 6)}*{force}*R")]
    if vaccinated:
        flows += [("S", "V", f"{rate(0.1, 2)}*S"), ("V", "S", f"{rate(0.01, 0.2)}*V")]
        flows += [("V", entry, f"{rate(0.05, 0.4)}*{force}*V")]
    if treated:
        flows += [("I", "S", f"{rate(0.3, 3)}*I/(1 + {rate(1, 50)}*I/{size})")]
    if closed:
        flows += [(name, "S", f"mu*{name}") for name in names[1:]]
    else:
        flows += [(None, "S", f"mu*{size}"), ("I", None, f"{rate(0.001, 0.1)}*I")]
        flows += [(name, None, f"mu*{name}") for name in names]
    values = {"beta": 1, "gamma": float(rate(0.3, 3)), "mu": float(rate(0.005, 0.1))}
    infected = [name for name in names if name in "EI"]
    model = by_flows(list(names), infected, values, *flows, total=size if closed else None)
    return em.with_r0(model, "beta", 1)


@cache
def threshold(seed):
    return em.threshold(random_model(seed), "beta")


def at_r0(seed, r0):
    model = random_model(seed)
    return model.with_parameters(beta=r0 * model.parameters["beta"])


def cases(seed):
    """The model well below its threshold, above it, and between it and any fold."""
    lowest = threshold(seed).critical / threshold(seed).value
    return [at_r0(seed, r0) for r0 in (0.6 * lowest, 0.999 * lowest**0.5, 1.02, 3)]


def states(found):
    return [np.array(list(equilibrium.state.values())) for equilibrium in found]


def searched(model):
    isolated, on_continuum = search(model, frozenset())
    assert not on_continuum
    return sorted(distinct(isolated), key=lambda state: state[model.system.is_infected].sum())


def test_the_models_are_varied_enough_to_tell_the_methods_apart():
    directions = [threshold(seed).direction for seed in SEEDS]
    assert min(directions.count("forward"), directions.count("backward")) >= 3
    assert {bool(random_model(seed).system.totals) for seed in SEEDS} == {True, False}
    assert {len(random_model(seed).infected) for seed in SEEDS} == {1, 2}


@each_model
def test_elimination_and_the_search_find_the_same_states(seed):
    for model in cases(seed):
        exact = em.equilibria(model)
        assert exact.complete
        assert np.array(searched(model)) == approx(np.array(states(exact)), rel=1e-9, abs=0)


@each_model
def test_the_corrector_lands_on_the_states_of_elimination_and_of_the_search(seed):
    model, crossing = random_model(seed), threshold(seed)
    diagram = em.branches(model, "beta", (0.5 * crossing.critical, 2 * crossing.value))
    special = np.array([point.value for point in diagram.points])
    assert {branch.kind for branch in diagram.branches} == {"disease-free", "endemic"}
    for branch in diagram.branches:
        distance = np.abs(branch.values[:-1, None] / special - 1).min(axis=1).clip(max=1)
        clear = np.flatnonzero(distance > 1e-4)
        for k in clear[[1, len(clear) // 2, -1]]:
            here = model.with_parameters(beta=branch.values[k])
            # The march leaves about 1e-10 in beta, which a special point magnifies in the state.
            state = [branch.states[name][k] for name in model.compartments]
            point = approx(state, rel=1e-9 / distance[k], abs=0)
            found = em.equilibria(here)
            matches = [e.stable for e in found if list(e.state.values()) == point]
            assert matches == [branch.stable[k]]
            assert sum(list(root) == point for root in searched(here)) == 1


@each_model
def test_the_branches_cross_each_value_as_often_as_there_are_equilibria(seed):
    model, crossing = random_model(seed), threshold(seed)
    diagram = em.branches(model, "beta", (0.5 * crossing.critical, 4 * crossing.value))
    for case in cases(seed):
        sides = [branch.values > case.parameters["beta"] for branch in diagram.branches]
        assert sum(np.diff(side).sum() for side in sides) == len(em.equilibria(case))


@each_model
def test_eigenvalues_and_routh_hurwitz_agree(seed):
    for model in cases(seed):
        for found in em.equilibria(model):
            test = em.routh_hurwitz(model, found.state)
            assert test.stable is found.stable
            assert test.coefficients == approx(np.poly(found.eigenvalues)[1:], rel=1e-8, abs=0)


@each_model
def test_the_disease_free_state_is_stable_just_when_r0_is_below_1(seed):
    for r0 in (0.3, 1 - 1e-5, 1 + 1e-5, 4):
        model = at_r0(seed, r0)
        assert em.r0(model) == approx(r0, rel=1e-10)
        assert [found.stable for found in em.equilibria(model).disease_free] == [r0 < 1]


@each_model
def test_the_direction_says_on_which_side_the_small_endemic_state_lies(seed):
    crossing, gap = threshold(seed), 1e-6
    below, above = (em.equilibria(at_r0(seed, 1 + side * gap)).endemic for side in (-1, 1))
    backward = crossing.direction == "backward"
    assert len(below) - len(above) == (1 if backward else -1)
    small = (below if backward else above)[0]
    assert small.stable is not backward
    infected = sum(small.state[name] for name in random_model(seed).infected)
    # The centre manifold's steady state, whose error is of the order of the gap.
    assert infected == approx(2 * crossing.b * gap * crossing.value / abs(crossing.a), rel=5e-3)


@each_model
def test_the_last_endemic_state_goes_at_the_critical_value(seed):
    model, critical = random_model(seed), threshold(seed).critical
    assert em.equilibria(model.with_parameters(beta=critical * (1 + 1e-7))).endemic
    assert not em.equilibria(model.with_parameters(beta=critical * (1 - 1e-7))).endemic


@each_model
def test_a_sweep_gives_each_point_the_answer_that_it_gets_alone(seed):
    model = random_model(seed)
    grid = {
        "beta": [case.parameters["beta"] for case in cases(seed)],
        "gamma": model.parameters["gamma"] * np.linspace(1, 1.5, 16),
    }
    result = em.sweep(model, grid)
    assert result.complete.all() and not result.note
    for i, j in np.ndindex(4, 2):
        place = i, -j
        here = model.with_parameters(beta=grid["beta"][i], gamma=grid["gamma"][-j])
        found = em.equilibria(here)
        stable = [e for e in found if e.stable]
        levels = [sum(e.state[name] for name in model.infected) for e in stable]
        assert result.r0[place] == approx(em.r0(here), rel=1e-10)
        assert result.endemic[place] == len(found.endemic)
        assert result.stable_endemic[place] == sum(e.kind == "endemic" for e in stable)
        assert result.bistable[place] == (len(stable) > 1)
        highest = max(levels, default=np.nan)
        assert result.prevalence[place] == approx(highest, rel=1e-8, abs=0, nan_ok=True)


@pytest.mark.parametrize(("beyond", "count"), [(-1e-6, 0), (-1e-10, 0), (1e-10, 2), (1e-6, 2)])
def test_states_beside_a_fold_keep_to_their_total(beyond, count):
    # A new system each time, since one that has been solved often is eliminated in another order.
    model = redefined(random_model(11), name="Afresh")
    beside = model.with_parameters(beta=threshold(11).critical * (1 + beyond))
    assert len(em.equilibria(beside).endemic) == count

"""Branches that cross within a face, in models of identical patches."""

import numpy as np
import pytest
from pytest import approx

import epimodels as em
from tests.analysis.symmetric import crossings, even_points, is_even, patches, turns_for_real


def assert_sound(model, diagram, values):
    assert all(turns_for_real(model, point) for point in diagram.of_kind("fold"))
    assert not diagram.of_kind("hopf")
    for value in values:
        assert crossings(diagram, value) == len(em.equilibria(model.with_parameters(b=value)))


@pytest.mark.parametrize("boost", ["linear", "exponential", "root"])
@pytest.mark.parametrize(("count", "windows"), [(2, [(0.1, 1.3), (0, 2)]), (3, [(0.1, 1.3)])])
def test_branch_points_of_identical_patches(count, windows, boost):
    random, general = np.random.default_rng(count), patches(count, boost)
    for window in windows:
        c, m = random.uniform(4, 8), 10 ** random.uniform(-2.7, -1.5)
        model = general.with_parameters(c=c, m=m)
        diagram = em.branches(model, "b", window)
        even = [point.value for point in diagram.of_kind("branch-point") if is_even(point)]
        assert even == approx(even_points(boost, c, count * m), rel=1e-9)
        assert len(even) == 2
        assert_sound(model, diagram, [random.uniform(*even)])


@pytest.mark.parametrize(("power", "window"), [(1, (1, 3.3)), (2, (0.7, 2.9))])
def test_two_branches_cross_without_any_symmetry(power, window):
    equations = {"x": f"(x - 2)*(p^{power} - x)"}
    model = em.Model(compartments=["x"], infected=["x"], parameters={"p": 1}, equations=equations)
    diagram = em.branches(model, "p", window)
    assert [(p.kind, p.value**power) for p in diagram.points] == [("branch-point", approx(2))]
    level, rising = sorted(diagram.branches, key=lambda branch: np.ptp(branch.states["x"]))
    assert level.states["x"] == approx(2) and rising.states["x"] == approx(rising.values**power)
    for branch in diagram.branches:
        assert (branch.values.min(), branch.values.max()) == approx(window)


def test_the_threshold_of_two_patches_is_that_of_one():
    found = em.threshold(patches(2), "b")
    assert (found.direction, found.critical) == ("backward", approx(4 * 5 / 6**2, rel=1e-10))


@pytest.mark.parametrize(("ring", "modes"), [(False, [4]), (True, [2, 4])])
def test_four_patches(ring, modes):
    model = patches(4, ring=ring, c=5.9, m=0.004)
    diagram = em.branches(model, "b", (0.05, 1.5))
    even = [point.value for point in diagram.of_kind("branch-point") if is_even(point)]
    expected = sorted(b for k in modes for b in even_points("linear", 5.9, k * 0.004))
    assert even == approx(expected, rel=1e-8)
    assert all(turns_for_real(model, point) for point in diagram.of_kind("fold"))
    # Each patch alone has three states at this value, and the coupling is weak.
    assert crossings(diagram, 0.55) == 3**4


def test_side_branches_are_entered_where_no_seed_lies_on_them():
    # Just below the coupling at which they vanish, they span a sliver of the window.
    model = patches(2, "root", m=0.0942)
    low, high = even_points("root", 5, 2 * 0.0942)
    assert high - low < 0.03
    diagram = em.branches(model, "b", (0.1, 9))
    assert [p.value for p in diagram.of_kind("branch-point")] == approx([low, high], rel=1e-8)
    assert crossings(diagram, (low + high) / 2) == 5


@pytest.mark.parametrize("gap", [1e-3, 1e-7])
def test_nearly_identical_patches_have_folds_in_place_of_branch_points(gap):
    model = patches(2, e=gap)
    diagram = em.branches(model, "b", (0.1, 1.3))
    assert not diagram.of_kind("branch-point") and len(diagram.of_kind("fold")) == 7
    assert_sound(model, diagram, [0.66, 0.82])


@pytest.mark.parametrize("gap", [1e-9, 3e-10, 1e-10, 1e-11, 1e-13])
def test_barely_different_patches_lose_no_branch(gap):
    diagram = em.branches(patches(2, e=gap), "b", (0.1, 1.3))
    assert [crossings(diagram, value) for value in (0.5, 0.6, 0.82)] == [1, 9, 5]


def test_uncoupled_patches_fold_together():
    diagram = em.branches(patches(2, m=0), "b", (0.1, 1.3))
    kinds = sorted(p.kind for p in diagram.points if is_even(p) and p.state["x0"])
    assert kinds == ["branch-point", "fold"] and crossings(diagram, 0.7) == 9


@pytest.mark.parametrize(("boost", "c"), [("root", 5), ("root", 7.5), ("exponential", 6)])
def test_a_window_may_end_at_branch_points(boost, c):
    model = patches(2, boost, c=c)
    diagram = em.branches(model, "b", even_points(boost, c, 0.03))
    assert_sound(model, diagram, [0.85])


def test_a_hopf_point_on_a_line_of_equilibria():
    # The predator and the infection both fix the prey, so they coexist only at b = 0.4.
    model = em.Model(
        compartments=["H", "Q", "J"],
        infected=["J"],
        parameters={"b": 0.3},
        equations={
            "H": "H*(1 - H/5) - H*Q/(1 + H) - b*H*J",
            "Q": "H*Q/(1 + H) - Q/3",
            "J": "b*H*J - J/5",
        },
    )
    (hopf,) = em.branches(model, "b", (0, 1)).of_kind("hopf")
    assert (hopf.value, hopf.criticality, hopf.lyapunov) == (approx(0.4), "degenerate", None)
    assert np.trace(model.with_parameters(b=0.4).jacobian(hopf.state)) == approx(0, abs=1e-10)

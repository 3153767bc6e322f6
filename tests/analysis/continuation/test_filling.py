"""Long steps, filled in afterwards, give what short steps give."""

import numpy as np
import pytest
from pytest import approx

import epimodels as em
from epimodels.analysis.continuation import branch_points, stepper
from epimodels.analysis.continuation.branch_equations import TooHasty
from tests.generated import generated
from tests.models import by_equations


def in_short_steps(monkeypatch):
    def refuse(curve, nodes):
        raise TooHasty

    monkeypatch.setattr(branch_points, "filled", refuse)


def outline(diagram):
    """The kind, extent and changes of stability of each branch."""
    return sorted(
        (b.kind, round(b.values.min(), 7), round(b.values.max(), 7), np.diff(b.stable).sum())
        for b in diagram.branches
    )


@pytest.mark.parametrize(
    ("make", "parameter", "window"),
    [
        (lambda: em.load("knipl2013.limit"), "beta", (0.2, 0.5)),
        (lambda: em.load("shim2004.svis").with_parameters(p=0.1, alpha=0.9), "phi", (0, 8)),
        # In these two a compartment runs empty, which a rough tangent would never show.
        (lambda: em.load("shim2004.soper"), "K", (0, 200)),
        (lambda: generated(10), "c", (0, 10.16)),
        *((lambda seed=seed: generated(seed), "beta", (0.1, 9)) for seed in range(6)),
    ],
)
def test_long_steps_and_short_steps_agree(make, parameter, window, monkeypatch):
    long = em.branches(make(), parameter, window)
    in_short_steps(monkeypatch)
    short = em.branches(make(), parameter, window)
    assert [(p.kind, p.value) for p in long.points] == [
        (p.kind, approx(p.value, rel=1e-10)) for p in short.points
    ]
    assert outline(long) == outline(short)


def test_a_plain_branch_takes_few_steps_and_has_many_exact_points(monkeypatch):
    model, steps, step = em.load("knipl2013.limit"), [], stepper._step
    monkeypatch.setattr(stepper, "_step", lambda *given: steps.append(1) or step(*given))
    _, endemic = em.branches(model, "beta", (0.2, 0.5)).branches
    assert len(steps) < 25 and len(endemic.values) > 50
    for value, *state in zip(endemic.values, *endemic.states.values(), strict=True):
        assert np.abs(model.with_parameters(beta=value).rhs(state)).max() < 1e-6


@pytest.mark.parametrize("step", [0.2, 0.04, 0.005])
def test_the_points_go_evenly_round_a_circle(step):
    model = by_equations("x", {"b": 1}, x="x*(0.16 - (x - 1)**2 - (b - 1)**2)")
    (ring,) = (
        b for b in em.branches(model, "b", (0.5, 1.5), step=step).branches if b.kind == "endemic"
    )
    offsets = ring.values - 1 + 1j * (ring.states["x"] - 1)
    assert np.abs(offsets) == approx(0.4, abs=1e-9)
    turns = np.angle(offsets[1:] / offsets[:-1])
    assert abs(turns.sum()) == approx(2 * np.pi) and np.abs(turns).max() < 4 * step


@pytest.mark.parametrize("middle", [0.77, 1.03, 1.21])
def test_a_narrow_s_that_a_long_step_passes_over_is_found(middle):
    model = by_equations("x", {"b": 1, "c": middle}, x="x*(b - x + 0.02*tanh((x - c)/0.01))")
    folds = em.branches(model, "b", (0.5, 1.5)).of_kind("fold")
    reach = 0.01 * np.arccosh(np.sqrt(2))
    assert [p.state["x"] for p in folds] == approx([middle + reach, middle - reach], rel=1e-8)


@pytest.mark.parametrize("gap", [1e-2, 1e-4])
def test_two_close_hopf_points_are_told_apart(gap):
    feed = "(2 + g**2 - (b - 0.83)**2)"  # the trace is this less 2
    model = by_equations(
        "x", {"b": 1, "g": gap}, x=f"1 - (1 + {feed})*x + x**2*y", y=f"{feed}*x - x**2*y"
    )
    points = em.branches(model, "b", (0.5, 1.5)).points
    assert [p.kind for p in points] == ["hopf", "hopf"]
    assert [p.value for p in points] == approx([0.83 - gap, 0.83 + gap], rel=1e-9)


@pytest.mark.parametrize("best", [21.3, 25.71927804982129, 29.729140396900593])
def test_a_double_zero_at_a_fold_is_no_hopf_point(best):
    new = "20*exp(-((T - c)/4)**2)*S*I**2"
    model = by_equations("I", {"T": 20, "c": best}, S=f"(1 - S)/2 - {new}", I=f"{new} - I")
    points, reach = em.branches(model, "T", (5, 40)).points, 4 * np.sqrt(np.log(20 / 8))
    assert [p.kind for p in points] == ["fold", "fold"]
    assert [p.value for p in points] == approx([best - reach, best + reach], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "parameter", "high", "kinds"),
    [
        ("knipl2013.limit", "d", 0.72, ["transcritical", "fold"]),
        ("shim2004.svis_planar", "mu", 0.4, ["fold", "fold"]),
    ],
)
def test_a_population_that_grows_huge_gives_no_false_crossings(name, parameter, high, kinds):
    diagram = em.branches(em.load(name), parameter, (0, high))
    assert [point.kind for point in diagram.points] == kinds

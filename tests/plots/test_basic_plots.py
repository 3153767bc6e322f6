from pytest import approx

import epimodels as em
from epimodels import plots
from tests.models import treated_sis


def lines(ax, label):
    return [line for line in ax.lines if line.get_label() == label]


def test_stable_is_solid_and_meets_dashed_at_the_marked_fold():
    ax = plots.bifurcation(em.branches(treated_sis(2), "b", (0.4, 1.5), axis="r0"), "1 - i")
    (stable,), (unstable,), (fold,) = (
        lines(ax, k) for k in ("stable endemic", "unstable endemic", "fold")
    )
    assert (stable.get_linestyle(), unstable.get_linestyle()) == ("-", "--")
    assert fold.get_xydata()[0] == approx([2.08248256 / 3, 1 - 0.209902], abs=1e-6)
    assert stable.get_ydata().max() == unstable.get_ydata().min() == approx(fold.get_ydata()[0])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$R_0$", "$1 - i$")


def test_a_large_family_gets_a_colour_bar():
    model = em.load("knipl2013.limit")
    diagrams = {
        w: em.branches(model.with_parameters(omega=w), "beta", (0.1, 0.5)) for w in range(1, 8)
    }
    ax = plots.family(diagrams, "omega")
    assert len(lines(ax, "fold")) == 7 and ax.figure.axes[1].get_ylabel() == r"$\omega$"


def test_a_portrait_draws_true_nullclines_and_open_unstable_states():
    model = em.load("knipl2013.limit")
    ax = plots.phase_portrait(em.portrait(model, ("I", "V"), starts=[(9, 120)], limit=153))
    (nullcline,) = lines(ax, "${V}' = 0$")
    I, V = nullcline.get_xydata().T
    assert approx((16 * (153.6165 - I) + 5) / (0.066 * I + 16.6), abs=0.01) == V
    assert lines(ax, "unstable endemic state")[0].get_markerfacecolor() == "white"
    assert len(lines(ax, "separatrix")) == 1

import numpy as np
import pytest
from matplotlib.colors import to_hex

from epimodels import InputError, plots, sweep, with_r0
from epimodels.plots.regimes import FAILED, TINTS
from epimodels.systems import knipl2013
from tests.models import ruan_wang

MODEL = knipl2013.limit


def colours_at(ax, *places):
    """The colours that a reader sees at points of the plane."""
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
    pixels = ax.transData.transform(places).astype(int)
    return [to_hex(image[y, x] / 255).upper() for x, y in pixels]


def labels(ax):
    plots.legend(ax.figure)
    return [text.get_text() for text in ax.figure.legends[0].get_texts()]


def test_regimes_lie_where_the_closed_forms_put_them_whatever_the_order_of_the_values():
    sigmas = np.random.default_rng(0).permutation(np.linspace(0, 0.2, 41))
    result = sweep(MODEL, {"sigma": sigmas, "c": [1], "beta": np.geomspace(3, 0.2, 80)})
    ax, line = plots.regime_map(result), MODEL.with_parameters(sigma=0.05)
    low, high = knipl2013.beta_c(line), knipl2013.beta_0(line)
    places = [(0.05, beta) for beta in (0.9 * low, (low + high) / 2, 1.1 * high)]
    assert colours_at(ax, *places) == [TINTS[0, 0], TINTS[2, 1], TINTS[1, 1]]
    assert (ax.get_xscale(), ax.get_yscale()) == ("linear", "log")
    assert ax.get_ylim() == pytest.approx((0.2, 3))
    assert labels(ax) == ["no endemic state", "1 endemic state", "2 endemic states"]


@pytest.mark.parametrize("order", [1, -1])
def test_r0_takes_the_place_of_either_parameter(order):
    grid = [("sigma", np.linspace(0, 0.2, 41)), ("beta", np.geomspace(0.1, 4, 80))]
    ax = plots.regime_map(sweep(MODEL, dict(grid[::order])), r0_for="β")
    (ax.set_ylim if order == 1 else ax.set_xlim)(0.5, 1.2)
    critical = knipl2013.r_c(with_r0(MODEL.with_parameters(sigma=0.05), "beta", 1))
    places = [(0.05, r0)[::order] for r0 in (0.93 * critical, 0.992, 1.008)]
    assert colours_at(ax, *places) == [TINTS[0, 0], TINTS[2, 1], TINTS[1, 1]]
    assert (ax.get_xlabel(), ax.get_ylabel())[::order][1] == "$R_0$"


def test_stability_is_shown_where_it_matters():
    result = sweep(ruan_wang(), {"A": np.linspace(9, 11, 30), "q": np.linspace(3.4, 3.8, 30)})
    ax = plots.regime_map(result)
    assert colours_at(ax, (9.6, 3.6), (10.2, 3.6)) == [TINTS[2, 0], TINTS[2, 1]]
    assert labels(ax)[1:] == ["2 endemic states, none stable", "2 endemic states, 1 stable"]
    assert labels(plots.regime_map(result, stability=False))[1:] == ["2 endemic states"]
    with pytest.raises(InputError, match="neither rises nor falls"):
        plots.regime_map(result, r0_for="A")


@pytest.mark.parametrize("r0_for", [None, "beta"])
def test_failed_points_are_visible(r0_for):
    result = sweep(MODEL, {"mu": [0, 0.1, 0.2], "beta": [0.2, 0.3, 0.4]})
    ax = plots.regime_map(result, r0_for=r0_for)
    assert colours_at(ax, (0.02, 0.8 if r0_for else 0.3)) == [FAILED]
    assert "failed" in labels(ax)


def test_a_map_needs_a_plane():
    with pytest.raises(InputError, match="two parameters"):
        plots.regime_map(sweep(MODEL, {"beta": [0.2, 0.3], "mu": [0.1]}))

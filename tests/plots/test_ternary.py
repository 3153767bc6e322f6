import numpy as np
import pytest
from matplotlib.colors import to_rgba
from matplotlib.patches import Polygon
from matplotlib.path import Path
from pytest import approx

import epimodels as em
from epimodels import basins, plots
from epimodels.plots import ternary_axes, ternary_contours, ternary_path, ternary_portrait
from epimodels.systems.safan2006_eradication import reinfection, vaccination
from tests.models import by_flows, closed_sir, sir_with_births


def sirs(total=1000):
    flows = ("S", "I", "beta*S*I/N"), ("I", "R", "gamma*I"), ("R", "S", "R/5")
    values, names = {"beta": 3, "gamma": 1}, {"N": "S + I + R"}
    return by_flows("S I R", "I", values, *flows, definitions=names, total=total)


def states(ax, points):
    """Points of the drawing as states, in the order top, left, right."""
    return ax.transProjection.inverted().transform(np.asarray(points))


def labelled(ax, label):
    return [line for line in ax.lines if line.get_label() == label]


def test_the_infected_are_on_top_and_the_first_class_is_at_the_right():
    ax = ternary_portrait(em.portrait(reinfection))
    assert (ax.get_tlabel(), ax.get_llabel(), ax.get_rlabel()) == ("$I$", "$S_{1}$", "$S_{0}$")
    (free,) = labelled(ax, "stable disease-free state")
    assert free.get_xydata()[0] == approx([1 / np.sqrt(3), 0])
    assert ternary_axes(reinfection).get_rlabel() == ax.get_rlabel()


def test_equilibria_and_separatrix_are_drawn_where_they_are():
    picture = em.portrait(reinfection)
    ax = ternary_portrait(picture)
    (saddle,), (separatrix,) = labelled(ax, "unstable endemic state"), labelled(ax, "separatrix")
    expected = [picture.equilibria[1].state[name] for name in ("I", "S1", "S0")]
    assert states(ax, saddle.get_xydata())[0] == approx(expected)
    assert to_rgba(saddle.get_markerfacecolor()) == to_rgba("white")
    assert np.abs(separatrix.get_xydata() - saddle.get_xydata()).sum(axis=1).min() < 1e-12


def test_a_total_other_than_one_keeps_its_units():
    ax = ternary_portrait(em.portrait(sirs(), starts=[(990, 10, 0)]))
    (endemic,) = labelled(ax, "stable endemic state")
    assert states(ax, endemic.get_xydata())[0] == approx([1000 / 9, 5000 / 9, 1000 / 3])


def test_arrows_point_along_the_path():
    rise = np.linspace(0.1, 0.9, 3)
    ax = ternary_path(sirs(1), {"I": rise, "S": (1 - rise) / 2, "R": (1 - rise) / 2}, arrows=2)
    assert [arrow.xy[1] for arrow in ax.texts] == approx([0.3, 0.7])
    assert all(arrow.xy[1] > arrow.xyann[1] for arrow in ax.texts)


def test_contours_lie_on_their_level_whether_given_as_text_or_as_a_function():
    for function in ["beta*S/(gamma*N)", lambda x: 3 * x["S"] / 1000]:
        ax = ternary_contours(sirs(), function, [1.5, 99], label="half", color="red")
        (path,) = ax.collections[0].get_paths()
        on_it = states(ax, path.vertices)
        assert on_it[:, 2] == approx(500)
        assert np.ptp(on_it[:, 0]) == approx(500, rel=0.02)
        assert ax.get_legend_handles_labels()[1] == ["half"]


def test_a_level_that_is_never_reached_gets_no_legend_entry():
    ax = ternary_contours(sirs(), "S", [2000], label="never")
    assert ax.get_legend_handles_labels()[1] == []


@pytest.mark.parametrize(
    "window", [{"S1": (0.7, 1)}, {"I": (0, 0.05)}, {"S0": (0.1, 0.4), "I": (0.1, 0.3)}]
)
def test_a_zoom_fills_its_frame(window):
    ax = ternary_axes(reinfection, window=window)
    ax.figure.canvas.draw()
    outline = ax.patch.get_xy()
    assert [*outline.min(axis=0), *outline.max(axis=0)] == approx([0, 0, 1, 1], abs=1e-9)
    assert ax.bbox.height / ax.bbox.width == approx(np.sqrt(3) / 2)


def test_a_zoom_leaves_out_the_equilibria_beyond_it():
    ax = ternary_portrait(em.portrait(reinfection, window={"S0": (0, 0.1)}))
    assert labelled(ax, "stable endemic state") and not labelled(ax, "stable disease-free state")


def test_a_panel_becomes_one_triangle_and_keeps_its_title():
    figure, (first, second) = plots.panels(["here", "there"])
    ax = ternary_contours(reinfection, "I", 4, first)
    assert ternary_portrait(em.portrait(reinfection), first) is ax
    assert set(figure.axes) == {ax, second}
    assert ax.get_title("left") == "(a) here"


@pytest.mark.parametrize("height", [2.5, 3.6, 5])
def test_titles_and_names_stay_inside_the_figure(height):
    figure, (first, second) = plots.panels(["whole", "zoom"], height=height)
    drawn = [
        ternary_axes(vaccination, first),
        ternary_axes(vaccination, second, window={"I": (0, 0.1)}),
    ]
    figure.canvas.draw()
    for ax in drawn:
        assert all(figure.bbox.contains(*corner) for corner in ax.get_tightbbox().corners())


def test_each_contour_is_numbered_once():
    ax = ternary_contours(sirs(), "S*I/1000", [20, 100, 200], numbered=True)
    assert [text.get_text() for text in ax.texts] == ["20", "100", "200"]


@pytest.mark.parametrize("model", [reinfection, vaccination])
def test_solutions_end_where_the_shading_says(model):
    picture = em.portrait(model)
    found = basins(picture)
    assert [basin.equilibrium.kind for basin in found] == ["disease-free", "endemic"]
    assert sum(basin.share for basin in found) == approx(1, abs=1e-4)
    ax = ternary_portrait(picture, basins=found)
    shaded = [Path(patch.get_xy()) for patch in ax.patches if isinstance(patch, Polygon)]
    outcomes = []
    for top, left, right in np.random.default_rng(1).dirichlet([0.3, 1, 1], 25):
        start = dict(zip(ax.compartments, (top, left, right), strict=True))
        outcomes.append(persists := em.simulate(model, 3000, start).final["I"] > 1e-3)
        place = ax.transProjection.transform([[top, left, right]])[0]
        assert [path.contains_point(place) for path in shaded] == [not persists, persists]
    assert set(outcomes) == {True, False}


def test_one_attractor_has_the_whole_triangle():
    (basin,) = basins(em.portrait(sirs()))
    assert (basin.equilibrium.kind, basin.share) == ("endemic", approx(1))


def test_two_strains_that_exclude_each_other_share_the_triangle_equally():
    flows = [("S", a, f"3*S*{a}") for a in "AB"]
    flows += [(a, "S", f"{a}*(1 + c*{b})") for a, b in ("AB", "BA")]
    found = basins(em.portrait(by_flows("S A B", "A B", {"c": 2}, *flows, total=1)))
    assert [basin.share for basin in found] == approx([0.5, 0.5], abs=1e-4)


@pytest.mark.parametrize(
    ("total", "stable"), [(10, [True, False, True]), (9.8, [True, False, False])]
)
def test_no_basin_is_claimed_wrongly_beside_a_cycle(total, stable):
    flows = (
        ("S", "I", "S*I^2/(1 + I^2/5)"),
        ("I", "R", "3.6*I"),
        ("I", "S", "0.4*I"),
        ("R", "S", "R"),
    )
    model = by_flows("S I R", "I", {}, *flows, total=total)
    picture = em.portrait(model)
    assert [found.stable for found in picture.equilibria] == stable
    found = basins(picture)
    if stable[-1]:  # an unstable cycle bounds the endemic basin
        assert found == ()
    else:
        assert [basin.equilibrium.kind for basin in found] == ["disease-free"]


def test_no_basin_is_claimed_for_a_line_of_equilibria():
    assert basins(em.portrait(closed_sir(total=1))) == ()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: ternary_portrait(em.portrait(em.load("knipl2013.limit"))), "this model has 2"),
        (lambda: ternary_axes(sir_with_births(3, 1, 0.1)), "add 'total'"),
        (lambda: ternary_axes(sirs(), corners=["S", "S", "I"]), "three corners"),
        (lambda: ternary_axes(sirs(1), window={"S": (0.6, 1), "I": (0.6, 1)}), "No state"),
        (lambda: ternary_path(sirs(), {"S": 0.5, "I": 0.2, "R": 0.3}), "total is 1000"),
        (lambda: ternary_path(sirs(), {"S": 500, "I": 500}), "each of I, R, S"),
        (lambda: ternary_contours(sirs(), "S*delta"), "delta"),
        (lambda: ternary_contours(sirs(), "S", 3, ternary_axes(reinfection)), "new axes"),
    ],
)
def test_bad_input_is_refused(draw, message):
    with pytest.raises(em.InputError, match=message):
        draw()

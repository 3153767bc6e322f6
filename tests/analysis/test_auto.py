"""Agreement with AUTO-07p. With `pytest -rP`, each test prints its largest relative differences."""

from pathlib import Path

import numpy as np
import pytest

from epimodels import branches, curves, cycles, equilibria, load
from tests.auto import MISSING, PERIOD, Auto, of_kind
from tests.models import ruan_wang
from tests.oscillators import boosted, shim_svir

pytestmark = pytest.mark.skipif(bool(MISSING), reason=MISSING)
RABIES = Path(__file__).parents[2] / "data" / "models" / "rabies.yml"


def built_in(name, **values):
    return lambda: load(name).with_parameters(values)


#: The model, the parameter, the end of its window at which AUTO starts and the other end, values
#: at which to compare cycles, and AUTO's longest step.
SYSTEMS = {
    "ruan-wang": (ruan_wang, "A", (12, 5), [9.95, 10.1], 0.1),
    "shim-svis": (built_in("shim2004.svis", p=0.1, alpha=0.9), "phi", (0.5, 8), [2, 3, 5], 0.5),
    "shim-no-import": (built_in("shim2004.svis", p=0, alpha=0.1), "phi", (1, 20), [8.77, 9], 0.3),
    "shim-svir": (lambda: shim_svir("3.3"), "phi", (0.05, 1.2), [0.2, 0.4], 0.05),
    "siddiqui-nonlinear": (
        built_in("siddiqui2008.nonlinear", mu=0.02, gamma=0.2, P=22),
        *("beta", (0.35, 0.15), [0.23, 0.264], 0.005),
    ),
    "siddiqui-seir": (
        built_in("siddiqui2008.seir", mu=0.02, gamma=0.5, nu=0.02, P=8),
        *("beta", (2, 0.9), [1.2, 1.8], 0.01),
    ),
    "boosted": (boosted, "nu", (1, 30), [5, 14.5], 0.1),
    "rabies": (lambda: load(RABIES), "K", (20, 0.5), [8.7, 9], 0.1),
}


def agree(what, ours, theirs, tolerance):
    ours, theirs = np.array(ours), np.array(theirs)
    assert ours.shape == theirs.shape, f"{what}: {ours} against {theirs}"
    if ours.size:
        difference = np.abs(theirs / ours - 1).max()
        print(f"{what}: {difference:.0e} ({ours.size} values)")
        assert difference < tolerance, f"{what}: {ours} against {theirs}"


def equilibrium_run(model, name, ends, folder, longest):
    """Follow the highest equilibrium from just inside one end of the window."""
    model = model.with_parameters({name: ends[0] + 1e-4 * (ends[1] - ends[0])})
    auto, first = Auto(model, folder), np.sign(ends[1] - ends[0]) * longest / 10
    start = equilibria(model)[-1].state
    return auto, auto.run(start, {name: sorted(ends)}, DS=first, DSMAX=longest / 3)


@pytest.mark.parametrize("system", SYSTEMS)
def test_folds_hopf_points_and_cycles(system, tmp_path):
    make, name, ends, values, longest = SYSTEMS[system]
    model, window = make(), {name: sorted(ends)}
    diagram = branches(model, name, window[name])
    auto, found = equilibrium_run(model, name, ends, tmp_path, longest)
    found = [s for s in found if s.states.min() > -1e-6]  # AUTO goes on past the threshold
    for kind, label in {"fold": "LP", "hopf": "HB", "transcritical": "BP"}.items():
        theirs = sorted(s.values[name] for s in of_kind(found, label))
        if kind != "transcritical" or theirs:
            agree(kind, [point.value for point in diagram.of_kind(kind)], theirs, 1e-7)

    ours = cycles(diagram)
    (branch,) = ours.branches
    hopf = min(of_kind(found, "HB"), key=lambda s: abs(s.values[name] - branch.hopf.value))
    agree("period at the Hopf point", branch.hopf.period, hopf.period, 1e-7)
    expected = [cycle for value in values for cycle in ours.at(value)]
    assert len(expected) >= len(values)
    last = {PERIOD: [1.05 * max(cycle.period for cycle in [*expected, *branch.folds])]}
    orbits = auto.run(
        *(hopf, window),
        **{"IPS": 2, "at": values, "DS": longest / 10, "DSMAX": longest, "NTST": 80, "NCOL": 5},
        UZSTOP=last,
        STOP=[f"UZ{len(expected)}"],
    )
    agree(
        "fold of cycles",
        [(cycle.value, cycle.period) for cycle in branch.folds],
        [(s.values[name], s.period) for s in of_kind(orbits, "LP")],
        1e-6,
    )
    expected.sort(key=lambda cycle: cycle.period)
    theirs = sorted(of_kind(orbits, "UZ"), key=lambda s: s.period)
    agree("period", [c.period for c in expected], [s.period for s in theirs], 1e-7)
    ranges = [[[ends[n] for n in auto.names] for ends in (c.min, c.max)] for c in expected]
    agree("extremes", ranges, [s.extremes() for s in theirs], 1e-6)
    # AUTO prints six digits of each multiplier, and includes the trivial one.
    for cycle, solution in zip(expected, theirs, strict=True):
        printed = np.sort(np.abs(solution.multipliers))
        assert np.sort(np.abs([1, *cycle.multipliers])) == pytest.approx(printed, 5e-6, 1e-6)


#: The model, both windows, the side on which AUTO starts, its longest step, and the special points.
PLANES = {
    "ruan-wang": (ruan_wang, {"A": (5, 12), "q": (0.5, 4)}, -1, 0.1, ["BT"]),
    "shim-cusp": (
        built_in("shim2004.svis", p=0.1, alpha=0),
        *({"phi": (1, 25), "p": (0.01, 1)}, 1, 0.2, ["CP"]),
    ),
    "shim-hopf": (
        built_in("shim2004.svis", p=0.1, alpha=0.05),
        *({"phi": (1, 20), "alpha": (0.001, 2.5)}, 1, 0.1, ["BT", "BT", "CP", "GH", "GH"]),
    ),
    "siddiqui-nonlinear": (
        built_in("siddiqui2008.nonlinear", mu=0.02, gamma=0.2, P=22),
        *({"beta": (0.1, 0.4), "P": (5, 60)}, -1, 0.05, ["BT", "GH"]),
    ),
    "siddiqui-carriers": (
        built_in("siddiqui2008.carrier2", P=1.8),
        *({"beta": (0.04, 0.16), "P": (0.5, 3)}, -1, 0.01, ["CP"]),
    ),
    "boosted": (boosted, {"nu": (1, 30), "kappa": (0.01, 0.5)}, 1, 0.05, ["GH", "GH"]),
}


@pytest.mark.parametrize("system", PLANES)
def test_curves_and_their_special_points(system, tmp_path):
    make, windows, side, longest, expected = PLANES[system]
    model, name = make(), next(iter(windows))
    plane = curves(model, windows)
    labels = {"bogdanov-takens": "BT", "cusp": "CP", "generalised-hopf": "GH"}
    ours = [point for point in plane.points if point.kind in labels]
    assert sorted(labels[point.kind] for point in ours) == expected
    assert not plane.notes

    auto, found = equilibrium_run(model, name, windows[name][::side], tmp_path, longest)
    theirs = [
        solution
        for start in of_kind(found, "LP")[:1] + of_kind(found, "HB")[:1]
        for first in (longest / 10, -longest / 10)
        for solution in auto.run(start, windows, ISW=2, DS=first, DSMAX=longest, NMX=1500)
    ]
    for point in ours:
        here = list(point.values.values())
        places = [[s.values[n] for n in windows] for s in of_kind(theirs, labels[point.kind])]
        nearest = min(places, key=lambda place: np.abs(np.divide(place, here) - 1).max())
        # Where the Lyapunov coefficient is flat, AUTO's zero of it is up to 1.3e-3 from ours.
        # test_curves.py settles that case to 1e-6 from the cycles themselves.
        rough = 2e-3 if system == "shim-hopf" else 1e-5
        agree(point.kind, here, nearest, rough if point.kind == "generalised-hopf" else 1e-6)

import numpy as np
from pytest import approx

import epimodels as em
from tests.models import by_flows


def test_a_run_starts_at_the_first_of_its_times():
    times = np.array([2020, 2021, 2023.5])
    run = em.simulate(by_flows("I", "I", {}, ("I", None, "2*I")), times, [5])
    assert list(run.times) == list(times)
    assert run["I"] == approx(5 * np.exp(-2 * (times - 2020)), rel=1e-8)


def test_a_start_on_a_slow_stiff_decline_does_not_stall_the_solver():
    flows = ("S", "I", "b*S*I/(S + I + R)"), ("I", "R", "I/10"), ("R", "S", "R/100")
    model = by_flows("S I R", "I", {"b": 0.3}, *flows, ("I", None, "I/10000"))
    for b in np.linspace(0.37, 0.44, 15):
        case = model.with_parameters(b=b)
        start = em.simulate(case, 2e6, [999, 1, 0]).final
        run = em.simulate(case, 6e6, start)
        # The shares are steady, so everybody declines at the rate of the deaths.
        decline = 1e-4 * start["I"] / sum(start.values())
        assert np.log(start["S"] / run.final["S"]) == approx(6e6 * decline, rel=1e-6)
        assert len(run.times) < 2000


def test_a_run_stops_where_a_compartment_is_empty_whichever_times_it_reports():
    model = by_flows("I", "I", {}, ("I", None, "1 + I"))
    steps = em.simulate(model, 5, [1], stop_at_zero=True)
    assert steps.stopped == "I" and steps.times[-1] == approx(np.log(2), rel=1e-6)
    grid = em.simulate(model, np.arange(50) / 10, [1], stop_at_zero=True)
    assert grid["I"] == approx(2 * np.exp(-np.arange(7) / 10) - 1, abs=1e-8)
    assert em.simulate(model, 0.6931, [1]).stopped is None


def test_a_run_may_end_just_before_the_solution_blows_up():
    run = em.simulate(by_flows("I", "I", {}, (None, "I", "I^2")), 0.9999, [1])
    assert run.final["I"] == approx(1e4, rel=1e-4)


def test_a_compartment_fills_from_next_to_nothing():
    model = by_flows("S I", "I", {}, ("S", "I", "S"))
    assert em.simulate(model, 1, [1, 1e-280]).final["I"] == approx(1 - np.exp(-1), rel=1e-7)

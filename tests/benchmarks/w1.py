"""W1: all branches and special points of a vaccination model, for beta from 0.2 to 0.5."""

import subprocess
import sys
import tempfile
import time
from statistics import median

from tests import auto

OURS = """
import epimodels as em

model = em.Model(
    compartments=["I", "V"],
    infected=["I"],
    parameters=dict(beta=0.2, K=153.6, mu=0.1, gamma=12, theta=0.5, sigma=0.2, phi=16, omega=5),
    equations={
        "I": "beta*(K - I - (1 - sigma)*V)*I - (mu + gamma)*I",
        "V": "phi*(K - I) - sigma*beta*V*I - (mu + theta + phi)*V + omega",
    },
)
points = [point.value for point in em.branches(model, "beta", (0.2, 0.5)).points]
"""
# With its default steps pycont-lite reports false points on this model; these are right.
PYCONT = """
import numpy as np
import pycont

def rates(u, beta):
    I, V = u
    return np.array([
        beta * (153.6 - I - 0.8 * V) * I - 12.1 * I,
        16 * (153.6 - I) - 0.2 * beta * V * I - 16.6 * V + 5,
    ])

start = np.array([0, (16 * 153.6 + 5) / 16.6])
options = {"tolerance": 1e-8, "param_min": 0.2, "param_max": 0.5}
result = pycont.arclengthContinuation(rates, start, 0.21, 1e-6, 0.2, 0.01, 2000, options, "off")
assert any(event.kind == "LP" and abs(event.p - 0.3189116) < 1e-4 for event in result.events)
"""
#: The fold and the transcritical point, from the closed forms.
EXACT = [0.318911578045939, 0.346501518078940]


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cold(code, repeats):
    def run():
        subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, timeout=300)

    return median(seconds(run) for _ in range(repeats))


def accurate(values):
    return all(any(abs(value / exact - 1) < 1e-8 for value in values) for exact in EXACT)


def rows():
    ours = {}
    exec(OURS, ours)
    assert accurate(ours["points"]) and len(ours["points"]) == 2
    started, theirs = cold(OURS, 5), cold(PYCONT, 3)
    times = f"{started:.2f} s against {theirs:.1f} s"
    yield "W1 cold, speed-up over pycont-lite", theirs / started, "≥", 5, times
    if auto.MISSING:
        yield "W1 beside AUTO-07p", None, "", None, auto.MISSING
        return
    with tempfile.TemporaryDirectory() as folder:
        model, begun = ours["model"], time.perf_counter()
        program = auto.Auto(model, folder)
        start = {"I": 0, "V": (16 * 153.6 + 5) / 16.6}
        program.prepare(start, {"beta": (0.1999, 0.5)}, JAC=0, MXBF=-2, DSMAX=1.0)
        program.execute()
        compiled = time.perf_counter() - begun
        assert accurate([point.values["beta"] for point in program.read()])
        # In turns, so that both meet the same machine.
        pairs = [
            (
                seconds(lambda: ours["em"].branches(model, "beta", (0.2, 0.5))),
                seconds(program.execute),
            )
            for _ in range(100)
        ]
    warm, theirs = map(median, zip(*pairs, strict=True))
    times = f"{1e3 * warm:.1f} ms against {1e3 * theirs:.1f} ms"
    yield "W1 warm, time over AUTO-07p's compiled run", warm / theirs, "≤", 1, times
    times = f"{started:.2f} s against {compiled:.2f} s"
    yield "W1 cold, time over AUTO-07p with compilation", started / compiled, "", None, times

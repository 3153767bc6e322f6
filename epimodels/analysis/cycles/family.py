"""One branch of periodic orbits, followed from a Hopf point to its end.

The method is that of `continuation/stepper.py`. The loop is its own, because the mesh changes
between steps, so that neighbouring points do not even have the same number of unknowns.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import ComputationError
from ...model.field import Array
from ..continuation.branch_points import SpecialPoint
from ..continuation.branches import Diagram
from ..continuation.curve import angle
from ..continuation.stepper import shortened
from .bifurcations import bifurcation
from .collocation import Collocation, in_phase
from .orbit import MIN_INTERVALS, Orbit, times

#: A branch is left once its period is this many times that at the Hopf point.
LONGEST = 200
#: It is unresolved after this many steps, or failed steps.
_MAX_STEPS, _MAX_FAILURES = 1500, 100
#: Lengths of steps. The first is short, as the linear mode is only a guess at a small cycle. Below
#: the second, one is taken at any strain; below the third, the branch is given up.
_FIRST_STEP, _CORNER, _SHORTEST_STEP = 1e-3, 1e-6, 1e-8
#: The most that the tangent may turn in a step, in radians.
_TURN = 0.4
#: A cycle this close to an end of the window, in the parameter's unit, is on it: rounding. A Hopf
#: point is located less finely.
ON_EDGE, HOPF_ON_EDGE = 1e-13, 1e-10
#: A compartment has gone negative, and not just by rounding, this far below 0 beside its level.
_BELOW_ZERO = 1e-10
#: A shrinking cycle is matched with a Hopf point below the first amplitude, and is taken to have
#: reached one outside the diagram below the second.
_SMALL, _VANISHED = 0.01, 1e-5
#: In logarithms, beside the Hopf point: a trough near underflow, and a peak that is out by 1e10.
_DEEPEST_TROUGH, _FURTHEST_PEAK = -500, 23
#: While the period grows by a factor of e towards a homoclinic orbit, the parameter moves by less
#: than the first, and the extremes by less than the second share of their range.
_SETTLED_PARAMETER, _SETTLED_SHAPE = 5e-7, 0.02
#: A drift below this is within the mesh's error, as it is all along the way to a homoclinic orbit.
_NO_DRIFT = 1e-7
#: A cubic only sketches the drift, so a dip to this share of its ends may really pass through 0.
_DIP = 0.7
#: At a fold a multiplier is 1. One this near may reach it within a step; one near 0 is ruled out.
_NEAR_ONE = 0.9


class Family:
    """The `orbits` born at `hopf`, in order, and the reason for the `end`.

    `kinds` names the bifurcation at each orbit that is one. `joined` is the Hopf point at the end.
    """

    def __init__(self, diagram: Diagram, hopf: SpecialPoint) -> None:
        self.diagram, self.hopf = diagram, hopf
        self.others = [point for point in diagram.of_kind("hopf") if point is not hopf]
        self.joined: SpecialPoint | None = None
        self.width = width = diagram.window[1] - diagram.window[0]
        # The unit of the parameter is the likely extent of the branch.
        near = 4 * abs(hopf.value) if diagram.window[0] >= 0 else width
        unit = max(min(width, near), 1e-3 * width)
        self.birth = self._free(hopf)
        self.problem = Collocation(diagram.model, diagram.parameter, unit, self.birth == 0)
        self.low, self.high = (end / unit for end in diagram.window)
        self.orbits = [self._first()]
        self.kinds = {self.orbits[0]: "hopf"}
        self.end = self._follow()

    def _free(self, point: SpecialPoint) -> Array:
        return np.array(list(point.state.values()))[self.diagram.model.system.kept]

    def _at_rest(self, point: SpecialPoint, like: Orbit) -> Orbit:
        """A Hopf point as a cycle of no amplitude, with the mesh and tangent of `like`."""
        assert point.period is not None
        u = np.broadcast_to(np.log(self._free(point) + like.shift), like.u.shape)
        z = np.append(u, [math.log(point.period), point.value / self.problem.unit])
        return Orbit(like.mesh, like.shift, z, like.unit(like.tangent))

    def _first(self) -> Orbit:
        """The Hopf point, with the oscillation of its critical eigenvector as the tangent."""
        model = self.diagram.model.unchecked(self.diagram.parameter, self.hopf.value)
        values, vectors = np.linalg.eig(self.problem.field.jacobian(self.birth, model.values))
        assert self.hopf.period is not None
        mode = vectors[:, np.abs(values - 2j * np.pi / self.hopf.period).argmin()]
        mesh, shift = np.linspace(0, 1, MIN_INTERVALS + 1), self.birth.max() * self.problem.empty
        wave = np.exp(2j * np.pi * times(mesh))[..., None] * mode / (self.birth + shift)
        tangent = np.append(wave.real, [0, 0])
        return self._at_rest(self.hopf, Orbit(mesh, shift, tangent, tangent))

    def _follow(self) -> str:
        """Step until the branch ends, and return why it does."""
        start, length, failures = self.orbits[0], _FIRST_STEP, 0
        ceiling = math.inf  # a failure is costly, so steps creep back to the length that failed
        with suppress(ComputationError):
            while len(self.orbits) < _MAX_STEPS and failures < _MAX_FAILURES:
                if length <= _SHORTEST_STEP:
                    break
                orbit, strain = self._step(start, length)
                if orbit is None:
                    failures, ceiling = failures + 1, length / 2
                if orbit is None or (strain > 1 and length > _CORNER):
                    length = shortened(length, strain)
                    continue
                if end := self._accept(orbit):
                    return end
                start = orbit.on(orbit.better_mesh(), self.problem.shifts(orbit))
                growth, ceiling = min(2.5, max(0.5, 0.8 / (strain + 1e-9))), 1.2 * ceiling
                length = min(growth * length, ceiling, self._longest(start))
        return "unresolved"

    def _longest(self, orbit: Orbit) -> float:
        """The longest step that keeps the picture smooth and does not pass a Hopf point."""
        n = len(orbit.shift)
        u, du = orbit.u.reshape(-1, n), orbit.shaped(orbit.tangent).reshape(-1, n)
        places = np.array([u.argmin(axis=0), u.argmax(axis=0)]), range(n)
        envelope = np.abs(du[places] * np.exp(u[places] - u.max(axis=0))).max()
        growth = orbit.dot(orbit.swing, orbit.tangent) / orbit.amplitude**2
        # Each is a rate of change along the branch, over the change allowed in a step.
        return 1 / max(
            envelope / 0.1,  # the extremes, beside the peak
            abs(orbit.tangent[-2]) / 0.2,  # the logarithm of the period
            abs(orbit.drift) * self.problem.unit / (0.03 * self.width),  # the parameter
            growth / 1.5,  # the amplitude as it grows
            -growth / 0.6,  # and as it shrinks, which must not take it through 0
            1 / 20,  # the length itself
        )

    def _step(self, start: Orbit, length: float) -> tuple[Orbit | None, float]:
        """Return the next cycle, and a strain that is above 1 if the step was too long."""
        normal = start.tangent
        if start.drift and not self.low <= start.coordinate + length * start.drift <= self.high:
            length = ((self.high if start.drift > 0 else self.low) - start.coordinate) / start.drift
            normal = np.append(np.zeros(len(normal) - 1), np.sign(start.drift))
        guess = Orbit(start.mesh, start.shift, start.z + length * start.tangent, normal)
        if normal is start.tangent:
            guess = replace(guess, z=guess.z + self._bend(start, length))
        if (orbit := self.problem.solve(guess)) is None:
            return None, 2
        before = start.on(orbit.mesh, orbit.shift)
        directions = orbit.tangent, orbit.unit(orbit.z - before.z)
        strain = angle(min(orbit.dot(before.tangent, v) for v in directions)) / _TURN
        if strain < 1 and length > _FIRST_STEP and self._may_hide_folds(before, orbit):
            return orbit, 1.4
        return orbit, strain

    def _bend(self, start: Orbit, length: float) -> Array | float:
        """How far a step leaves the tangent, if the branch curves as it did in the last one."""
        if len(self.orbits) < 2 or self.orbits[-2] in self.kinds:
            return 0.0
        before = self.orbits[-2].on(start.mesh, start.shift)
        back = before.z - start.z
        along = start.dot(back, start.tangent)
        return in_phase(start, back - along * start.tangent) * (length / along) ** 2

    def _may_hide_folds(self, before: Orbit, after: Orbit) -> bool:
        """Say whether the drift dips towards 0 inside a step, while a multiplier is near 1."""
        chord, a, b, f = after.z - before.z, before.drift, after.drift, np.linspace(0, 1, 41)
        mean = chord[-1] / math.sqrt(after.dot(chord, chord))
        # The slope of the cubic through the two ends.
        drifts = (a + f * (b - a) + 3 * f * (1 - f) * (2 * mean - a - b)) * np.sign(a)
        least = min(drifts[0], drifts[-1])
        dips = least > _NO_DRIFT and drifts.min() < _DIP * least
        return bool(dips and np.abs(self.problem.multipliers(after) - 1).min() < _NEAR_ONE)

    def _accept(self, orbit: Orbit) -> str | None:
        """Add a cycle, after any bifurcation on the way to it. Return the end, if it is reached."""
        last, new = self.orbits[-1], [orbit]
        if last.solved and (found := bifurcation(self.problem, last, orbit)):
            kind, special = found
            self.kinds[special] = kind
            if special is not last and special is not orbit:
                new.insert(0, special)
        for each in new:
            if end := self._append(each):
                return end
        return self._shrunk(orbit) or self._escaped(self.orbits[-3:])

    def _append(self, orbit: Orbit) -> str | None:
        """Add a cycle, or the last one before it that is in the window and has nothing negative."""
        last, end = self.orbits[-1], None
        if not self.low + ON_EDGE < orbit.coordinate < self.high - ON_EDGE:
            edge, end = min(self.low, self.high, key=lambda e: abs(e - orbit.coordinate)), "window"
            if not last.solved and abs(last.coordinate - edge) < HOPF_ON_EDGE:
                return end
            if abs(orbit.coordinate - edge) > 10 * ON_EDGE:
                orbit = self.problem.locate(last, orbit, lambda o: o.coordinate - edge)
        if self._clearance(orbit) < 0:
            orbit, end = self.problem.locate(last, orbit, self._clearance), "boundary"
        self.orbits.append(orbit)
        return end

    def _clearance(self, orbit: Orbit) -> float:
        """The lowest level of any compartment, relative to its level at the Hopf point."""
        if not orbit.shift.any() and not self.diagram.model.system.totals:
            return 1.0
        levels = np.array(list(self.hopf.state.values()))
        lowest = self.problem.extremes(orbit)[1][0]
        return float((lowest / levels)[levels > 0].min()) + _BELOW_ZERO

    def _shrunk(self, orbit: Orbit) -> str | None:
        """End the branch if it is small, heading straight inwards, and close to a Hopf point."""
        size = orbit.amplitude
        if size > _SMALL or orbit.dot(orbit.swing, orbit.tangent) > -0.9 * size:
            return None
        inwards = replace(orbit, tangent=-orbit.swing)
        for point in self.others:
            if ((self._free(point) == 0) == self.problem.empty).all():
                rest = self._at_rest(point, inwards)
                miss = orbit.z - orbit.swing - rest.z
                if orbit.dot(miss, miss) < (size / 5) ** 2:
                    self.orbits.append(rest)
                    self.kinds[rest], self.joined = "hopf", point
                    return "hopf"
        return "hopf" if size < _VANISHED else None

    def _escaped(self, latest: list[Orbit]) -> str | None:
        """End the branch if its period or a compartment is on the way to 0 or infinity."""
        orbit = latest[-1]
        level = orbit.u - np.log(self.birth + orbit.shift)
        if level.min() < _DEEPEST_TROUGH or level.max(axis=(0, 1)).min() < -_FURTHEST_PEAK:
            return "boundary"
        if level.max() > _FURTHEST_PEAK:
            return "unbounded"
        lately, in_all = (orbit.log_period - o.log_period for o in (latest[0], self.orbits[0]))
        if lately <= 0 or in_all < 0.5:
            return None
        moved = np.ptp([o.coordinate for o in latest])
        if moved < _SETTLED_PARAMETER * lately and self._settled(latest[0], orbit, lately):
            return "homoclinic"
        return "period" if in_all > math.log(LONGEST) else None

    def _settled(self, first: Orbit, second: Orbit, lengthening: float) -> bool:
        before, after = (self.problem.extremes(orbit)[1] for orbit in (first, second))
        allowed = _SETTLED_SHAPE * lengthening * np.ptp(after, axis=0)
        return bool((np.abs(after - before) <= allowed).all())

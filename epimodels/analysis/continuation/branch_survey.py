"""Finding every branch of a diagram: those through the seeds, and those that fork from them."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from ...errors import ComputationError
from ...model import Model
from ...model.field import Array, Mask
from ..tolerances import ROUNDING, UNDECIDED
from ..windows import Ruler, Window, just_inside
from .branch_equations import BranchEquations, TooHasty, TooStiff
from .branch_points import BranchTrace, Found, SpecialPoint, special_points
from .branch_seeds import Seeds, seeds
from .curve import Node, Place
from .face import reached
from .filling import filled
from .junctions import NearMiss, departures
from .stepper import follow

MAX_BRANCHES = 300
#: Two findings are one point if they agree this well, in the parameter and in the state. Near a
#: fold the state is the less certain.
_SAME_VALUE, _SAME_STATE = 1e-9, 2e-6
#: A junction is interpolated along each branch through it, and agrees this much less well.
_AT_JUNCTION = 30
#: The relative sizes at which to try entering a new branch. The first nearly always works.
_ENTRIES = (1e-5, 1e-7, 1e-3)
#: The branches entered at junctions, times the compartments. Each further identical group doubles
#: their number, so beyond this the rest are left out.
_SIDE_BRANCHES = 600
#: A ruler does not resolve what happens within this share of its unit from 0.
_UNRESOLVED = 1e-4
#: How often a branch is followed afresh, more carefully where it hopped to another.
_NEAR_MISSES = 12
#: The next time, its steps there are this many times shorter than the one that hopped.
_SHORTER = 8
#: A move of the parameter, in the ruler's unit: small, but with an effect far above rounding.
_SMALL_MOVE = 1e-3
#: Values are compared relatively, down to this share of the unit. Nearer 0 their error is absolute.
_SMALL_VALUE = 1e-3
#: A compartment's picture is at least this share of its size high, so a flat branch is quick.
#: One that is empty in every seed gets the second share of the highest, as a guess at an outbreak.
_LEAST_HEIGHT, _UNSEEN_HEIGHT = 0.2, 0.01


def survey(model: Model, parameter: str, window: Window, step: float) -> "BranchSurvey":
    """Return the survey of a window, on a ruler that resolves every threshold in it."""
    found = _from_the_rim(model, parameter, seeds(model, parameter, window), step)
    # Without algebra, a threshold far below the ruler's unit only shows once it has been crossed.
    thresholds = [point.value for point in found.points if point.kind == "transcritical"]
    if any(0 < abs(value) < _UNRESOLVED * found.ruler.unit for value in thresholds):
        with suppress(ComputationError):
            return _from_the_rim(
                model, parameter, seeds(model, parameter, window, thresholds), step
            )
        found.complete = False
    return found


def crosses(model: Model, parameter: str, start: Place, window: Window, step: float) -> bool:
    """Say whether the branch through an equilibrium at one end of a window reaches the other.

    It needs no seeds and no eigenvalues. A branch that is at all difficult gives False.
    """
    ruler, scale = Ruler.across(window), _scale([start.state])
    curve = BranchEquations(model, parameter, ruler, start.state > 0, scale, step)
    curve.hurried, upwards = True, start.values[parameter] == window[0]
    with np.errstate(all="ignore"), suppress(TooHasty):
        if (seed := curve.start(curve.point(*start))) and not curve.carefully:
            nodes = follow(curve, seed if upwards else seed.reversed()).nodes
            if abs(nodes[-1].z.item(-1) - (curve.high if upwards else curve.low)) < curve.exact:
                return bool(filled(curve, nodes))  # or a long step may have leapt a gap
    return False


def _from_the_rim(model: Model, parameter: str, found: Seeds, step: float) -> "BranchSurvey":
    """Survey a window or, if the equations degenerate where it starts at 0, all but its rim."""
    ruler = found.ruler
    low, high = ruler.window
    rims = sorted({ruler.just_inside()[0], just_inside(ruler.window)[0]}) if low == 0 else []
    while True:
        try:
            return BranchSurvey(model, parameter, found, step)
        except ComputationError:
            if not rims:
                raise
        start = rims.pop(0)
        found = seeds(model, parameter, (start, high))
        if ruler.wide and not rims:  # this rim is wide enough to hide something
            found = found._replace(complete=found.complete and start < ruler.unit)


class BranchSurvey:
    """The `traces` of all branches in a window, each once, and their special `points`.

    `complete` is true when algebra shows that the seeds suffice, and each was followed.
    """

    def __init__(self, model: Model, parameter: str, found: Seeds, step: float) -> None:
        self.model, self.parameter, self.step = model, parameter, step
        starts, self.complete, self.ruler = found
        self.traces: list[BranchTrace] = []
        self.points: list[SpecialPoint] = []
        self._visited: list[BranchTrace] = []
        self._forks: list[Found] = []
        self._junctions: list[tuple[BranchEquations, Node]] = []
        self._scale = _scale([state for state, _ in starts] or [np.ones(len(model.compartments))])
        with np.errstate(all="ignore"):
            for state, value in starts:
                self._follow_all(Place(state, {parameter: value}))
            most = min(len(self.traces) + _SIDE_BRANCHES // len(self._scale), MAX_BRANCHES - 1)
            for place in self._side_branches():
                if len(self.traces) >= most:
                    self.complete = False
                    break
                try:
                    self._follow_all(place)
                except ComputationError:  # no seed lies on it, and the other branches stand
                    self.complete = False
        # At a rate of 0, eigenvalues vanish with it, but nothing is crossed.
        self.points = [
            p
            for p in self.points
            if not self._on_rim(p.value) or (p.kind == "transcritical" and p.value > 0)
        ]

    def _on_rim(self, value: float) -> bool:
        """Say whether a value is the 0 at which the window starts, to within rounding."""
        return self.ruler.window[0] == 0 and value <= UNDECIDED * self.ruler.unit

    def _equations(self, support: Mask) -> BranchEquations:
        return BranchEquations(
            self.model, self.parameter, self.ruler, support, self._scale, self.step
        )

    def _side_branches(self) -> Iterator[Place]:
        """Yield equilibria on the branches that leave each junction."""
        for curve, junction in self._junctions:  # which grows meanwhile
            for node in departures(curve, junction):
                if curve.low <= node.z[-1] <= curve.high:
                    yield curve.place(node.z)

    def _follow_all(self, start: Place) -> None:
        """Add the branch through an equilibrium, and those that invade from it."""
        self._follow(start)
        while self._forks:
            if entry := self._enter(self._forks.pop()):
                self._follow(entry)

    def _follow(self, start: Place) -> None:
        """Add the branch through an equilibrium, if it is new, and note where others leave it."""
        support = start.state > 0
        if any(trace.passes(trace.curve.point(*start)) for trace in self._in_face(support)):
            return
        curve = self._equations(support)
        if not self._stays_in_face(curve, start):
            return
        if (seed := curve.start(curve.point(*start))) is None:
            self.complete = False
            return
        if len(self.traces) >= MAX_BRANCHES:
            raise ComputationError(
                f"There are more than {MAX_BRANCHES} branches. Narrow the window, or the model."
            )
        # Where branches cross, a long step is likely to land on the wrong one.
        curve.hurried = not (curve.carefully or self._junctions)
        self._visited.append(trace := _trace(curve, seed))
        if trace.lost:
            raise trace.lost[0]
        if len(trace.nodes) < 2:  # it only touches the window
            return
        if all(self._on_rim(curve.value(node.z)) for node in trace.nodes):
            return  # a line of equilibria that exists only while a rate is 0
        found = special_points(trace)
        if trace.missed:
            raise trace.missed[0]
        self.traces.append(trace)
        for point, node, _ in found:
            same_kind = (known for known in self.points if known.kind == point.kind)
            slack = _AT_JUNCTION if point.kind == "branch-point" else 1
            here = self._place(point)
            if not any(self._near(here, self._place(known), slack) for known in same_kind):
                self.points.append(point)
                if point.kind == "branch-point":
                    self._junctions.append((curve, node))
        self._forks += [each for each in found if each.group is not None]

    def _in_face(self, support: Mask) -> list[BranchTrace]:
        return [trace for trace in self._visited if (trace.curve.face.support == support).all()]

    def _stays_in_face(self, curve: BranchEquations, start: Place) -> bool:
        """Say whether the empty compartments stay empty when the parameter moves a little."""
        if curve.face.support.all():
            return True
        field, value = self.model.system.field, start.values[self.parameter]
        moved = self.model.unchecked(self.parameter, value + _SMALL_MOVE * self.ruler.unit).values
        still = np.abs(field.rhs(start.state, moved)) <= ROUNDING * field.turnover(
            start.state, moved
        )
        return bool(still[~curve.face.support].all())

    def _place(self, point: SpecialPoint) -> Place:
        return Place(np.array(list(point.state.values())), {self.parameter: point.value})

    def _near(self, first: Place, second: Place, slack: float = 1) -> bool:
        a, b = first.values[self.parameter], second.values[self.parameter]
        low, high = self.ruler.window
        size = max(abs(a), _SMALL_VALUE * min(self.ruler.unit, high - low))
        heights = first.state + self._scale * (first.state * second.state == 0)
        close = np.abs(first.state - second.state) <= slack * _SAME_STATE * heights
        return abs(a - b) <= slack * _SAME_VALUE * size and bool(close.all())

    def _enter(self, fork: Found) -> Place | None:
        """Return an equilibrium on the branch that begins at a transcritical point, if it is new.

        That branch leaves along the null vector of the Jacobian. It counts only if the vector is
        positive in all the compartments that it fills.
        """
        assert fork.group is not None
        place, jacobian = self._place(fork.point), fork.node.jacobian
        state, empty = place.state, place.state == 0
        invaded = reached(np.where(empty[:, None], jacobian, 0), fork.group)
        support = ~empty | invaded
        exits = (end for trace in self._in_face(support) for end in trace.exits if end)
        if any(self._near(place, end) for end in exits):
            return None
        matrix = np.vstack([jacobian[support], self.model.system.groups])[:, support]
        direction = np.zeros(len(state))
        direction[support] = np.linalg.svd(matrix)[2][-1]
        direction *= np.sign(direction[fork.group].sum())
        if not (direction[invaded] > 0).all():
            return None
        direction /= np.abs(direction / np.where(invaded, self._scale, state))[support].max()
        curve = self._equations(support)
        for carefully, size in product((False, True), _ENTRIES):
            curve.carefully = carefully
            z = curve.point(state + size * direction, place.values)
            if node := curve.correct(z, np.append(invaded[support], 0.0), curve.marching):
                inside = curve.low <= node.z[-1] <= curve.high
                return curve.place(node.z) if inside else None
        self.complete = False
        return None


def _trace(curve: BranchEquations, seed: Node) -> BranchTrace:
    """Return the branch through a seed, trying again with more care as often as it takes."""
    while len(curve.narrows) < _NEAR_MISSES:
        try:
            return BranchTrace(curve, seed)
        except TooHasty:
            curve.hurried = False
        except TooStiff:
            curve.carefully = True
            seed = curve.correct(seed.z, seed.tangent, curve.exact) or seed
        except NearMiss as miss:
            curve.narrows.append((miss.z, miss.length / _SHORTER))
    raise curve.lost(curve.narrows[-1][0])


def _scale(states: list[Array]) -> Array:
    """The height of each compartment's picture: its range among the seeds, or part of its size."""
    scale = np.maximum(np.ptp(states, axis=0), _LEAST_HEIGHT * np.max(states, axis=0))
    return np.where(scale > 0, scale, _UNSEEN_HEIGHT * scale.max() or 1)

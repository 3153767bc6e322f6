"""What the stepper follows: a curve on which n equations in n + 1 unknowns hold.

A curve of equilibria lies in one face of the orthant. Its points are

    z = (the logarithm of each occupied compartment, a coordinate for each varied parameter),

and its equations make the per-capita rates vanish. So counts and fractions take the same steps,
and an endemic curve cannot jump to the disease-free one that it meets: that lies at minus infinity.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...errors import ComputationError
from ...model import Model
from ...model.field import Array, Mask
from ..tolerances import TINY
from .face import face_of

#: Lengths are in logarithms, so the first step changes a compartment by about a tenth.
_FIRST_STEP = 0.1
#: From a fair guess Newton's method needs three or four; at a double root, a few more.
_ITERATIONS = 12
#: The longest first correction. A guess that is out by more than e^3 belongs to no nearby curve.
_LONGEST_CORRECTION = 3.0
#: Each correction must be shorter than the last, unless it is below the first of these (for the
#: second correction, which grows when rates are far apart) or the second (where rounding rules).
_SECOND_LEEWAY, _LEEWAY = 0.05, 1e-7
#: Corrections that stop shrinking below this size have reached the rounding error.
STALLED = 1e-8
#: The last coordinate is corrected relative to its own size, down to this size.
_SMALL_COORDINATE = 1e-5
#: That test is this much looser. It only keeps the digits of a parameter near 0, and should not
#: cost an iteration in the rest of the window, where the coordinate is above a tenth.
_LOOSER = 10
#: Points this close in every coordinate are one: far above their error, and far below any step.
_SAME_POINT = 1e-6
#: A compartment is emptying when its logarithm falls by more than this for each unit of length.
EMPTYING = 0.02


class Node(NamedTuple):
    """A point `z` of a curve, its unit `tangent`, and the model's `jacobian` there.

    On a Hopf curve `square` is the product of the critical pair of eigenvalues, which is the
    frequency squared. It tells the next point which pair that is. `slopes` are the derivatives of
    the curve's equations. Between two nodes that are `fenced`, branches cross (see `junctions.py`).
    """

    z: Array
    tangent: Array
    jacobian: Array
    square: float = 0.0
    slopes: Array | None = None
    fenced: bool = False

    def reversed(self) -> "Node":
        """Return the node facing the other way."""
        return Node(self.z, -self.tangent, *self[2:])


#: A function along a curve whose zeros are wanted.
Test = Callable[[Node], float]


class Place(NamedTuple):
    """A point in the model's own terms: the `state`, and the `values` of the varied parameters."""

    state: Array
    values: dict[str, float]


class Leg(NamedTuple):
    """The `nodes` from a seed to one end of a curve, and what kind of end it is.

    `exit` is where compartments run empty, just beyond the last node. A `closed` leg is back at its
    seed, and a `lost` one goes on but could not be followed.
    """

    nodes: list[Node]
    exit: Place | None = None
    closed: bool = False
    lost: bool = False


class Pace(NamedTuple):
    """The length of the first step, the most that one may `turn`, and its last correction."""

    first_step: float
    turn: float
    tolerance: float


class Curve(ABC):
    """The equations of one kind of curve, within a box of the parameters' coordinates.

    A subclass gives the equations and says what limits a step. This class solves them.
    """

    #: The last correction allowed: at each step, and at a point that is reported.
    marching: ClassVar[float]
    exact: ClassVar[float]
    #: How well a zero is located, as a fraction of a step.
    locating: ClassVar[float]
    #: The most that the tangent may turn in a step, in radians.
    turn: ClassVar[float]
    #: The curve is lost if it needs a shorter step than this, or more steps.
    shortest_step: ClassVar[float]
    most_steps: ClassVar[int]

    def __init__(self, model: Model, support: Mask, box: Sequence[tuple[float, float]]) -> None:
        self.model, self.face = model, face_of(model.system, tuple(support.tolist()))
        #: The lowest and highest value of each parameter's coordinate, by its index in z.
        self.box = dict(enumerate(box, self.face.size))
        #: Row k is the direction of coordinate k.
        self.axis = np.eye(self.face.size + len(box))
        self._targets = np.outer(self.axis[-1], [0, 1])

    @abstractmethod
    def point(self, state: Array, values: Mapping[str, float]) -> Array:
        """Return the point z for a state and the varied parameters."""

    @abstractmethod
    def place(self, z: Array) -> Place:
        """Return the state and the varied parameters at a point."""

    @abstractmethod
    def linearise(self, z: Array, square: float) -> tuple[Array, Array, float]:
        """Return the equations at a point, the model's Jacobian, and the new `Node.square`.

        The equations are a table [derivatives in z | values], with a spare last row.
        """

    @abstractmethod
    def longest_step(self, node: Node) -> float:
        """Return the longest step from a node that keeps the picture smooth."""

    @abstractmethod
    def strain(self, here: Node, there: Node, length: float) -> float:
        """Return a number above 1 if a step is too long for a reason of this curve's own."""

    @abstractmethod
    def end(self, nodes: list[Node]) -> Leg | None:
        """Return the finished leg, if the curve ends at its latest node though inside the box."""

    @abstractmethod
    def lost(self, z: Array) -> ComputationError:
        """Return the error for a curve that cannot be followed past a point."""

    def pace(self, node: Node) -> Pace:
        """Return how boldly to step from a node."""
        return Pace(_FIRST_STEP, self.turn, self.marching)

    def stuck(self, nodes: list[Node]) -> Leg:
        """Return the leg of a curve on which no further step succeeds."""
        return Leg(nodes, lost=True)

    def finished(self, nodes: list[Node]) -> list[Node]:
        """Return the nodes of a whole curve, made ready for the tests of its special points."""
        return nodes

    def at(self, z: Array) -> tuple[Model, Array]:
        """Return the model and the state at a point."""
        (state, values), model = self.place(z), self.model
        for name, value in values.items():
            model = model.unchecked(name, value)
        return model, state

    def correct(
        self, z: Array, normal: Array, tolerance: float, square: float = 0.0
    ) -> Node | None:
        """Return the point of the curve on the plane through `z`, or None if Newton's method fails.

        `tolerance` bounds the last correction, so the point's error is about its square. The
        tangent and the Jacobian are from before that correction, so theirs is about `tolerance`.
        One matrix gives both the correction and the tangent, which is on the side of `normal`:

            [ derivatives ] [ correction  tangent ]  =  [ values  0 ]
            [   normal    ]                             [   0     1 ]
        """
        limit, previous, targets = _LONGEST_CORRECTION, math.inf, self._targets
        for iteration in range(_ITERATIONS):
            try:
                table, jacobian, square = self.linearise(z, square)
                table[-1, :-1] = normal
                targets[:-1, 0] = table[:-1, -1]
                solved = np.linalg.solve(table[:, :-1], targets)
            except np.linalg.LinAlgError:
                return None
            correction, tangent = solved[:, 0], solved[:, 1]
            size = norm(correction)
            if not size < limit:
                return None
            z = z - correction
            done = converged(size, correction.item(-1), z.item(-1), tolerance)
            if done or previous / 2 < size < STALLED:
                return Node(z, tangent / norm(tangent), jacobian, square, table[:-1, :-1])
            limit, previous = max(size, _LEEWAY if iteration else _SECOND_LEEWAY), size
        return None

    def start(self, z: Array, square: float = 0.0) -> Node | None:
        """Return the node nearest to `z`, or None if no single curve passes there."""
        try:
            slopes = self.linearise(z, square)[0][:-1, :-1]
            rows = slopes / np.maximum(np.abs(slopes).max(axis=1, keepdims=True), TINY)
            if not np.isfinite(rows).all():
                return None
            along = np.linalg.svd(rows)[2][-1] if len(rows) else self.axis[-1]
        except np.linalg.LinAlgError:
            return None
        return self.correct(z, along if along[-1] >= 0 else -along, self.marching, square)

    def between(self, first: Node, second: Node, fraction: float) -> Node:
        """Return the point a fraction of the way between two nodes."""
        guess, normal = hermite(first, second, fraction)
        square = first.square + fraction * (second.square - first.square)
        if not (first.fenced and second.fenced):
            return self.settle(guess, normal, square)
        table, jacobian, square = self.linearise(guess, square)
        tangent = _direction(first, second, fraction)
        return Node(guess, tangent, jacobian, square, table[:-1, :-1], fenced=True)

    def settle(self, guess: Array, normal: Array, square: float = 0.0) -> Node:
        """Return the point of the curve on the plane through `guess`, as exactly as can be."""
        # Where two curves cross, or nearly do, the finer tolerance is out of reach.
        for tolerance in (self.exact, self.marching):
            if node := self.correct(guess, normal, tolerance, square):
                return node
        raise self.lost(guess)

    def locate(self, first: Node, second: Node, test: Test) -> Node:
        """Return the point between two nodes at which `test` changes sign.

        It takes secant steps, and bisects when they stall. SciPy's root finders would do, but
        importing them takes far longer than a whole diagram.
        """
        low = last = _Trial(0.0, test(first), first)
        high = latest = _Trial(1.0, test(second), second)
        moves = [math.inf, math.inf]
        while low.value and high.value and high.fraction - low.fraction > self.locating:
            rise = latest.value - last.value
            move = -latest.value * (latest.fraction - last.fraction) / rise if rise else math.inf
            if abs(move) < self.locating and len(moves) > 2:
                break
            bracketed = low.fraction < latest.fraction + move < high.fraction
            if not (bracketed and abs(move) < moves[-2] / 2):
                move = (low.fraction + high.fraction) / 2 - latest.fraction
            node = self.between(first, second, latest.fraction + move)
            last, latest = latest, _Trial(latest.fraction + move, test(node), node)
            low, high = (latest, high) if latest.value * low.value > 0 else (low, latest)
            moves.append(abs(move))
        return min(low, high, key=lambda trial: abs(trial.value)).node

    def passes(self, nodes: Sequence[Node], z: Array) -> bool:
        """Say whether the curve through `nodes` also runs through the solution `z`."""
        points = np.array([node.z for node in nodes])
        if _among(points, z):
            return True
        for guess, normal, square in _approaches(nodes, points, z):
            if _among(guess[None], z):
                return True
            node = self.correct(guess, normal, max(self.exact, _SAME_POINT / 1000), square)
            if node and _among(node.z[None], z):
                return True
        return False

    def beyond(self, node: Node, emptying: Mask) -> Array:
        """Return the point that a curve tends to as some of its compartments run empty.

        Near there, all else is linear in the one that empties slowest. The entries of the emptying
        compartments themselves mean nothing.
        """
        return node.z + node.tangent / -node.tangent[: self.face.size][emptying].max()

    def exit(self, node: Node, emptying: Mask) -> Place:
        """Return the place `beyond` a node, with the emptying compartments at exactly 0."""
        place = self.place(self.beyond(node, emptying))
        place.state[self.face.inside[emptying]] = 0
        return place


class _Trial(NamedTuple):
    fraction: float
    value: float
    node: Node


def converged(size: Any, last: Any, coordinate: Any, tolerance: float) -> Any:
    """Say whether a correction, or each of many, will do: by its size, and its `last` entry."""
    relative = abs(last) / (abs(coordinate) + _SMALL_COORDINATE)
    return (size < tolerance) & (relative < _LOOSER * tolerance)


def norm(vector: np.ndarray) -> float:
    """Return the length of a short vector, more quickly than NumPy does."""
    return math.hypot(*vector.tolist())


def angle(cosine: float) -> float:
    """Return the angle with a cosine that rounding may have taken past 1."""
    return math.acos(min(1.0, max(-1.0, cosine)))


def hermite(first: Node, second: Node, fraction: float) -> tuple[Array, Array]:
    """Return a point of the cubic through two nodes, and the direction of their chord."""
    chord, rest = second.z - first.z, 1 - fraction
    early, late = (norm(chord) * node.tangent - chord for node in (first, second))
    bend = fraction * rest * (rest * early - fraction * late)
    return first.z + fraction * chord + bend, chord / norm(chord)


def _direction(first: Node, second: Node, fraction: float) -> Array:
    """Return the unit tangent of the cubic through two nodes."""
    chord, rest = second.z - first.z, 1 - fraction
    early, late = (norm(chord) * node.tangent - chord for node in (first, second))
    slope = chord + rest * (1 - 3 * fraction) * early - fraction * (2 - 3 * fraction) * late
    return slope / norm(slope)


def _approaches(
    nodes: Sequence[Node], points: Array, z: Array
) -> Iterator[tuple[Array, Array, float]]:
    """Yield the point abreast of `z`, the direction and the `square` of each stretch near it."""
    chords, offsets = points[1:] - points[:-1], z - points[:-1]
    squares = np.maximum(np.vecdot(chords, chords), TINY)
    fractions = np.vecdot(chords, offsets) / squares
    misses = ((offsets - fractions[:, None] * chords) ** 2).sum(axis=1)
    # A stretch turns so little that it stays within a fifth of its length of its chord.
    near = (misses <= 0.2**2 * squares) & (fractions > -0.1) & (fractions < 1.1)
    for k in np.flatnonzero(near).tolist():
        guess, direction = hermite(nodes[k], nodes[k + 1], fractions[k])
        square = (nodes[k].square + nodes[k + 1].square) / 2
        yield guess + direction * (direction @ (z - guess)), direction, square


def _among(points: Array, z: Array) -> bool:
    return bool(np.abs(points - z).max(axis=1).min() < _SAME_POINT)

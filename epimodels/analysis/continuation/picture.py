"""How close together the nodes of a branch must be for its picture to look smooth."""

from typing import Any, NamedTuple

import numpy as np

from ...model.field import Array, Index
from ..tolerances import TINY
from ..windows import Ruler

#: In the picture a stretch may turn by this many times `step`, in radians. By default that is nine
#: degrees, which still looks round, and a finer `step` refines bends as it does straight stretches.
_BEND = 4
#: Below this share of `step`, about a pixel, a turn counts for less. Or else a corner that nobody
#: can see would take as many nodes as a wide bend.
_VISIBLE = 1 / 30
#: New nodes are spaced for this share of what is allowed, since they are placed from guesses.
_AIM = 0.88
#: The pieces in which the cubic between two nodes is measured.
_PIECES = 8


class Picture(NamedTuple):
    """A drawing in which the parameter is on a `ruler`, and nodes are at most `step` apart.

    `log_heights` has the logarithm of each compartment's height, and then a 0.
    """

    ruler: Ruler
    log_heights: Array
    step: float

    def weights(self, points: Array) -> Array:
        """Return how far the picture moves for each unit of each coordinate, at one point or many.

        Beyond a compartment's height, and in a window that spans decades, steps are relative.
        """
        (low, high), along = self.ruler.window, points.T[-1]
        weights = np.exp(np.minimum(points - self.log_heights, 0))
        relative = 2 * self.step * (1 if self.ruler.wide else 1 / along if low > 0 else 0)
        weights.T[-1] = np.maximum(self.ruler.slope(along) / (high - low), relative)
        return weights

    def bending(self, length: Any, turn: Any) -> Any:
        """Return a number above 1 where a stretch of some length in the picture turns too far."""
        return turn * np.minimum(1, length / (_VISIBLE * self.step)) / (_BEND * self.step)

    def smooth(self, points: Array, tangents: Array) -> bool:
        """Say whether no stretch between nodes is too long, or turns too far."""
        weights = self.weights(points)
        directions = unit(tangents * weights)
        spans = lengths((points[1:] - points[:-1]) * np.minimum(weights[1:], weights[:-1]))
        turns = lengths(directions[1:] - directions[:-1])
        return bool(np.maximum(spans / self.step, self.bending(spans, turns)).max() <= 1)

    def filled(self, points: Array, tangents: Array, turn: float) -> tuple[Array, Array]:
        """Return the points and tangents of nodes, with guesses at those that are missing.

        Even where nothing can be seen, no stretch is to `turn` further.
        """
        cubics = _cubics(points, tangents)
        samples = _SAMPLES @ cubics[:, None]
        velocities = samples[..., 1, :] * self.weights(samples[..., 0, :])
        speeds = lengths(velocities) + TINY
        directions = velocities / speeds[..., None]
        # How many stretches each piece of a cubic needs: for its length, and for its turn.
        straight = (speeds[:, 1:] + speeds[:, :-1]) / (2 * _PIECES * self.step)
        bent = lengths(directions[:, 1:] - directions[:, :-1]) / (_BEND * self.step)
        needs = np.maximum(straight, np.minimum(bent, np.sqrt(bent * straight / _VISIBLE))) / _AIM
        headings = unit(samples[..., 1, :])
        needs = np.maximum(needs, lengths(headings[:, 1:] - headings[:, :-1]) / (_AIM**2 * turn))
        # Each cubic is cut into a whole number of stretches, which all need the same.
        totals = needs.sum(axis=1, keepdims=True)
        marks = np.append(0, (needs * (np.ceil(totals) / totals)).cumsum())
        marks[::_PIECES] = marks[::_PIECES].round()
        places = np.interp(np.arange(marks[-1] + 1), marks, np.arange(len(marks)) / _PIECES)
        before: Index = np.minimum(places.astype(int), len(cubics) - 1)
        guesses = _powers(places - before) @ cubics[before]
        return guesses[:, 0], unit(guesses[:, 1])


def lengths(vectors: Array) -> Array:
    """Return the length of each vector in a stack."""
    return np.sqrt(np.vecdot(vectors, vectors))


def unit(vectors: Array) -> Array:
    """Return the direction of each vector in a stack."""
    return vectors / (lengths(vectors)[..., None] + TINY)


def _cubics(points: Array, tangents: Array) -> Array:
    """The cubic through each two neighbouring nodes, with axes (stretch, power, coordinate)."""
    chords = points[1:] - points[:-1]
    sizes = lengths(chords)[:, None]
    first, last = sizes * tangents[:-1], sizes * tangents[1:]
    cube = first + last - 2 * chords
    return np.array([points[:-1], first, chords - first - cube, cube]).swapaxes(0, 1)


def _powers(fractions: Array) -> Array:
    """For each fraction of the way, the matrix that takes a cubic to its point and derivative."""
    return fractions[:, None, None] ** _EXPONENTS * _FACTORS


_EXPONENTS = np.array([[0.0, 1, 2, 3], [0, 0, 1, 2]])
_FACTORS = np.array([[1.0, 1, 1, 1], [0, 1, 2, 3]])
_SAMPLES = _powers(np.linspace(0, 1, _PIECES + 1))

"""The stretch of a curve between two nodes, each a point `z` with its unit `tangent`."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import brentq

from ..model.field import Array

Node = TypeVar("Node")


def norm(vector: Array) -> float:
    """Return the length of a short vector, more quickly than NumPy does."""
    return math.hypot(*vector.tolist())


def hermite(first: Any, second: Any, fraction: float) -> tuple[Array, Array]:
    """Return a point of the cubic through two nodes, and the direction of their chord."""
    chord, rest = second.z - first.z, 1 - fraction
    early, late = (norm(chord) * node.tangent - chord for node in (first, second))
    bend = fraction * rest * (rest * early - fraction * late)
    return first.z + fraction * chord + bend, chord / norm(chord)


def locate(
    between: Callable[[Node, Node, float], Node],
    ends: tuple[Node, Node],
    test: Callable[[Node], float],
    tolerance: float,
) -> Node:
    """Return the node at which `test` changes sign, given a way to find nodes `between` two."""
    seen = {0.0: ends[0], 1.0: ends[1]}

    def value(fraction: float) -> float:
        if fraction not in seen:
            seen[fraction] = between(*ends, fraction)
        return test(seen[fraction])

    return seen[brentq(value, 0.0, 1.0, xtol=tolerance, maxiter=60, disp=False)]


def approaches(nodes: Sequence[Any], z: Array) -> Iterator[tuple[int, Array, Array]]:
    """Yield the index, the point abreast of `z` and the direction of each stretch near it."""
    points = np.array([node.z for node in nodes])
    chords, offsets = np.diff(points, axis=0), z - points[:-1]
    squares = np.maximum((chords * chords).sum(axis=1), 1e-300)
    fractions = (chords * offsets).sum(axis=1) / squares
    misses = ((offsets - fractions[:, None] * chords) ** 2).sum(axis=1)
    for k in np.flatnonzero((misses <= 0.04 * squares) & (np.abs(fractions - 0.5) < 0.6)).tolist():
        guess, direction = hermite(nodes[k], nodes[k + 1], fractions[k])
        yield k, guess + direction * (direction @ (z - guess)), direction


def among(nodes: Sequence[Any], z: Array) -> bool:
    """Say whether `z` is one of the nodes."""
    return bool(np.abs(np.array([node.z for node in nodes]) - z).max(axis=1).min() < 1e-6)

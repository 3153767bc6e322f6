"""Filling in a branch that was followed in a hurry.

A smooth picture needs far more nodes than it takes to stay on a branch, and so does a test whose
zeros are close together. Stepping to each in turn is slow, since NumPy spends its time on the calls
and not on the sums. So the march takes long, rough steps. The nodes between are guessed from the
cubic through each step, and all are corrected together, for about the cost of five steps.

The result must pass the tests that short steps would have passed one by one. If it does not, a long
step has missed something, and the branch is followed again in short ones.
"""

from itertools import repeat

import numpy as np

from ...model.field import Array
from .branch_equations import BranchEquations, TooHasty
from .curve import Node, converged
from .picture import lengths, unit

#: The nodes of one filling show bends that its cubics missed, so a second may be needed.
_FILLINGS = 3
#: From a fair guess Newton's method needs two.
_ITERATIONS = 5


def filled(curve: BranchEquations, nodes: list[Node]) -> list[Node]:
    """Return all the nodes of a branch, given those of a hurried march, or raise `TooHasty`."""
    points, tangents = np.array([n.z for n in nodes]), np.array([n.tangent for n in nodes])
    for _ in range(_FILLINGS):
        points, tangents, slopes = _corrected(
            curve, *curve.picture.filled(points, tangents, curve.turn)
        )
        # The stepper's tests: how far a stretch turns, and how far it departs from an arc.
        turns = lengths(tangents[1:] - tangents[:-1])
        departures = lengths(2 * unit(points[1:] - points[:-1]) - tangents[1:] - tangents[:-1])
        inside = (points[1:-1, -1] >= curve.low) & (points[1:-1, -1] <= curve.high)
        if not (np.maximum(turns, departures).max() < curve.turn and inside.all()):
            break
        if curve.picture.smooth(points, tangents):
            jacobians = curve.jacobians(*curve.arguments(points))
            return list(map(Node, points, tangents, jacobians, repeat(0.0), slopes))
    raise TooHasty


def _corrected(curve: BranchEquations, points: Array, normals: Array) -> tuple[Array, Array, Array]:
    """Do as `Curve.correct` does for each row, and return the points, tangents and slopes."""
    for k in (0, -1):
        if min(abs(points.item(k, -1) - end) for end in (curve.low, curve.high)) < curve.exact:
            normals[k] = np.sign(normals.item(k, -1)) * curve.axis[-1]  # it stays on the edge
    targets = np.zeros((*points.shape, 2))
    targets[:, -1, 1] = 1
    for _ in range(_ITERATIONS):
        tables = curve.linearise(points, 0)[0]
        tables[:, -1, :-1], targets[:, :-1, 0] = normals, tables[:, :-1, -1]
        try:
            solved: np.ndarray = np.linalg.solve(tables[..., :-1], targets)
        except np.linalg.LinAlgError:
            break
        corrections, tangents = solved[..., 0], solved[..., 1]
        points = points - corrections
        if converged(lengths(corrections), corrections[:, -1], points[:, -1], curve.marching).all():
            return points, unit(tangents), tables[:, :-1, :-1]
    raise TooHasty

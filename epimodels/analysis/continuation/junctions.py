"""Points at which branches cross within one face, as they do in a model with a symmetry.

There the equations' derivative loses rank, so Newton's method cannot find the point, and near it
may land on the wrong branch. The stepper hops over it. It is then fenced in by a node on either
side, and the short stretch between those is interpolated, never corrected.

The test needs no change of sign, which a double eigenvalue would not give. If A and B are the
derivatives at two nodes, each bordered by its tangent, then A^-1 B has a negative eigenvalue for
each rank that is lost between them.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, combinations, islice

import numpy as np

from ...errors import ComputationError
from ...model.field import Array
from .branch_equations import BranchEquations, TooHasty
from .curve import Curve, Node, hermite, norm

#: How far the fence is from the junction. A node there is out by the rounding over this, and the
#: cubic between two of them by its fourth power: both about 1e-13. Where the branches are nearly
#: degenerate a node is out by more, and the fence stays where the two errors balance.
_FENCE = 5e-4
#: Each round shortens the bracket about fourfold.
_CLOSER, _ROUNDS = 8, 12
#: Beside its value at the fence, an eigenvalue of the test is zero below this.
_LOST_RANK = 1e-3
#: The junction must solve the equations this well, beside the fence. Otherwise two branches only
#: pass close by each other, as when a symmetry is slightly broken.
_ON_CURVE = 5e-5
#: The distances from a junction at which to try entering another branch.
_ENTRIES = (1e-2, 2e-3)
#: The most directions to try, which is enough for every split of seven identical groups in two.
_DIRECTIONS = 140


class NearMiss(Exception):
    """A step of some `length` hopped to another branch, which passes close by at `z`."""

    def __init__(self, z: Array, length: float) -> None:
        self.z, self.length = z, length


def fence(curve: BranchEquations, nodes: list[Node]) -> list[Node]:
    """Put each junction on a curve, and its fence, among the `nodes`. Return the new ones."""
    found: list[Node] = []
    pending = [(nodes[k], nodes[k + 1]) for k in np.flatnonzero(_crossed(nodes)).tolist()]
    pending = [(first, last) for first, last in pending if not (first.fenced and last.fenced)]
    if pending and curve.hurried:
        raise TooHasty
    while pending:
        first, last = pending.pop()
        if (three := _close_in(curve, first, last)) is None:
            continue
        before, junction, after = three
        inside = all(low <= junction.z[k] <= high for k, (low, high) in curve.box.items())
        if inside and not any(_same_passage(junction, known) for known in found):
            found.append(junction)
            pending += [pair for pair in _insert(nodes, *three) if _crossed(pair)[0]]
    return found


def departures(curve: Curve, junction: Node) -> Iterator[Node]:
    """Yield points on the branches that leave a junction, many of them more than once.

    Where several ranks are lost, the branches leave along directions that keep part of the
    symmetry. Those are sums of the directions in which one compartment stands out from its likes.
    """
    nearby = curve.linearise(junction.z + _FENCE * junction.tangent, 0)[0][:-1, :-1]
    bordered = np.vstack([nearby, junction.tangent])
    _, sizes, vectors = np.linalg.svd(np.linalg.solve(bordered, _bordered(junction)))
    null = vectors[sizes <= max(sizes[-1], _LOST_RANK)]
    singles: list[Array] = []
    for shadow in sorted(null.T, key=lambda shadow: -round(norm(shadow), 6)):
        if norm(shadow) > _LOST_RANK:
            unit = shadow / norm(shadow)
            if all(abs(unit @ known) < 1 - _LOST_RANK for known in singles):
                singles.append(unit)
    counts = range(1, len(singles) + 1)
    # One sum of each length comes first, so that a large symmetry still shows each kind of branch.
    subsets = chain((singles[:n] for n in counts), *(combinations(singles, n) for n in counts))
    sums = [np.sum(subset, axis=0) for subset in islice(subsets, _DIRECTIONS)]
    others = np.random.default_rng(0).normal(size=(8 * (len(null) - 1), len(null)))
    tried: list[Array] = []
    for mixture in (*sums, *others):
        if norm(mixture) < _LOST_RANK:
            continue
        direction = mixture @ null / norm(mixture)
        if any(abs(direction @ known) > 1 - _LOST_RANK for known in tried):
            continue
        tried.append(direction)
        for side in (direction, -direction):
            entries = (curve.correct(junction.z + d * side, side, curve.exact) for d in _ENTRIES)
            if node := next(filter(None, entries), None):
                yield node


def _same_passage(first: Node, second: Node) -> bool:
    """A branch may pass through one junction twice, and needs a fence each time."""
    parallel = abs(first.tangent @ second.tangent) > 1 - _LOST_RANK
    return bool(parallel and norm(first.z - second.z) < _FENCE / 10)


def _bordered(node: Node) -> Array:
    assert node.slopes is not None
    return np.vstack([node.slopes, node.tangent])


def _crossed(nodes: "list[Node] | tuple[Node, ...]") -> np.ndarray:
    """Mark the stretches between nodes in which the derivative seems to lose rank."""
    tangents = np.array([node.tangent for node in nodes])[:, None]
    matrices = np.concatenate([np.array([node.slopes for node in nodes]), tangents], axis=1)
    with suppress(np.linalg.LinAlgError):
        steps = np.linalg.solve(matrices[:-1], matrices[1:])
        # Most are so near the identity that Gershgorin's circles rule out a negative eigenvalue.
        crossed = ~(2 * steps.diagonal(axis1=1, axis2=2) > np.abs(steps).sum(axis=2)).all(axis=1)
        ratios = np.linalg.eigvals(steps[crossed])
        crossed[crossed] = (ratios.real < -np.abs(ratios.imag)).any(axis=1)
        return crossed
    if len(nodes) == 2:
        return np.array([False])
    return np.array([_crossed(nodes[k : k + 2])[0] for k in range(len(nodes) - 1)])


def _close_in(curve: BranchEquations, first: Node, last: Node) -> tuple[Node, Node, Node] | None:
    """Return the first junction between two nodes, with its fence, or None if there is none."""
    step, fenced = norm(last.z - first.z), False
    for _ in range(_ROUNDS):
        inverse = np.linalg.inv(_bordered(first))

        def least(node: Node, inverse: np.ndarray = inverse) -> float:
            return float(np.linalg.eigvals(inverse @ _bordered(node)).real.min())

        junction = curve.locate(first._replace(fenced=True), last._replace(fenced=True), least)
        chord = last.z - first.z
        length = norm(chord)
        if abs(least(junction)) > _LOST_RANK:  # the derivative jumps, at a corner of the rates
            return None
        noise = norm(np.abs(inverse[:, :-1]) @ curve.rounding(junction.z))
        sides = norm(junction.z - first.z), norm(junction.z - last.z)
        narrow = max(sides) < 2 * _FENCE or (fenced and noise > (length / _CLOSER) ** 4)
        if narrow and min(sides) > length / 4 and length > _FENCE:
            error = inverse[:, :-1] @ curve.linearise(junction.z, 0)[0][:-1, -1]
            if norm(error) > _ON_CURVE * length + _CLOSER * noise:
                raise NearMiss(junction.z, step)
            return first._replace(fenced=True), junction, last._replace(fenced=True)
        at, reach = float((junction.z - first.z) @ chord) / length**2, max(length / _CLOSER, _FENCE)
        guesses = [hermite(first, last, at + side * reach / length) for side in (-1, 1)]
        before, after = (_polish(curve, *guess, reach) for guess in guesses)
        if before is None or after is None:
            raise NearMiss(junction.z, step)
        # The first part goes first. `fence` comes back for any junction in the others.
        brackets = [(first, before)] * (at * length > reach) + [(before, after)]
        brackets += [(after, last)] * ((1 - at) * length > reach)
        if not (bracket := next((pair for pair in brackets if _crossed(pair)[0]), None)):
            return None
        (first, last), fenced = bracket, bracket[0] is before and bracket[1] is after
    raise NearMiss(first.z, step)


def _polish(curve: Curve, guess: Array, normal: Array, reach: float) -> Node | None:
    """Return the point of the curve at a guess, unless it is too far off to be the same branch."""
    with suppress(ComputationError):
        node = curve.settle(guess, normal)
        return node if norm(node.z - guess) < reach / 2 else None
    return None


def _insert(nodes: list[Node], *three: Node) -> list[tuple[Node, Node]]:
    """Put a junction and its fence in their place, and return the stretches on either side."""
    before, junction, after = three
    points = np.array([node.z for node in nodes])
    distances = np.linalg.norm(points - junction.z, axis=1)
    # A branch may pass through one junction twice, but then in different directions.
    chords = np.diff(points, axis=0)
    detours = distances[:-1] + distances[1:] - chords @ junction.tangent
    lengths = np.linalg.norm(chords, axis=1)
    start = int((detours / lengths).argmin())
    stop = start + 1
    while start >= 0 and (points[start] - before.z) @ junction.tangent > -_FENCE / 10:
        start -= 1
    while stop < len(nodes) and (points[stop] - after.z) @ junction.tangent < _FENCE / 10:
        stop += 1
    # An end of the curve stays its end.
    head = nodes[: start + 1] + [before] if start >= 0 else [nodes[0]._replace(fenced=True)]
    tail = [after, *nodes[stop:]] if stop < len(nodes) else [nodes[-1]._replace(fenced=True)]
    nodes[:] = [*head, junction, *tail]
    return [(pair[0], pair[1]) for pair in (head[-2:], tail[:2]) if len(pair) == 2]

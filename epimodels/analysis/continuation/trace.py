"""A whole curve, and the event finder: the zeros of a test along it."""

import numpy as np
from numpy.typing import ArrayLike

from ...errors import ComputationError
from ...model.field import Array, Index
from .curve import Curve, Node, Test
from .stepper import follow

#: Halving a step this often tells apart two zeros that are a millionth of it from each other.
_HALVINGS = 20
#: At a true zero the test falls far below this share of its values at the nodes beside it.
_CONTINUOUS = 1e-3
#: A last correction this short leaves a tangent good to nine digits.
_SHARP = 1e-9


class Trace:
    """The curve through a seed, followed both ways. Each zero that is found becomes a node.

    Attributes
    ----------
    nodes
        The points in order, with their tangents all one way.
    exits
        For the first node and the last, the place just beyond at which compartments run empty.
    lost, missed
        Why the curve could not be followed to an end, and why a zero on it could not be located.
    """

    def __init__(self, curve: Curve, seed: Node) -> None:
        ahead = follow(curve, seed)
        behind = ahead._replace(nodes=[]) if ahead.closed else follow(curve, seed.reversed())
        self.curve = curve
        self.nodes = curve.finished([node.reversed() for node in behind.nodes[:0:-1]] + ahead.nodes)
        self.exits = behind.exit, ahead.exit
        self.lost = [curve.lost(leg.nodes[-1].z) for leg in (ahead, behind) if leg.lost]
        self.missed: list[ComputationError] = []

    def passes(self, z: Array) -> bool:
        """Say whether the curve runs through the solution `z`."""
        return self.curve.passes(self.nodes, z)

    def zeros(
        self,
        test: Test,
        values: ArrayLike | None = None,
        *,
        noise: float = 0,
        jumps: bool = False,
        judge: Test | None = None,
    ) -> list[Node]:
        """Return the points at which `test` changes sign, in order along the curve.

        Parameters
        ----------
        values
            The test at each node, if there is a quicker way to it. No zero is sought across a NaN.
        noise
            A value this small has no sign.
        jumps
            Whether a change of sign counts where the test jumps, as it may at a corner or a pole.
        judge
            In place of `noise`, the test as it gave `values`: exactly 0 where it has no sign.
        """
        known = [test(node) for node in self.nodes] if values is None else values
        heights = self._resolve_dips(judge or test, np.array(known, dtype=float), noise)
        signed = np.flatnonzero(~(np.abs(heights) <= noise))
        changes = np.flatnonzero(heights[signed[:-1]] * heights[signed[1:]] < 0)
        found = []
        # Going backwards, a new node leaves the places of the earlier ones as they are.
        for change in reversed(changes.tolist()):
            i, j = signed[change : change + 2].tolist()
            k = next(k for k in range(i, j) if heights[k] * heights[k + 1] <= 0)
            small = np.inf if jumps else _CONTINUOUS * np.abs(heights[[i, j]]).max()
            found.append(self.zero_after(k, test, small))
        return [node for node in reversed(found) if node is not None]

    def zero_after(self, k: int, test: Test, small: float) -> Node | None:
        """Return the zero of `test` between node `k` and the next, if it gets below `small`."""
        first, second = self.nodes[k : k + 2]
        if test(first) * test(second) > 0:  # the zero is at a node, to within rounding
            return min(first, second, key=lambda node: abs(test(node)))
        try:
            node = self.curve.locate(first, second, test)
        except ComputationError as error:
            self.missed.append(error)
            return None
        if not abs(test(node)) <= small:
            return None
        if node is not first and node is not second:
            self.nodes.insert(k + 1, node)
        return node

    def sharpened(self, test: Test) -> Array:
        """Return a test of the tangent at each node, correcting those beside a change of sign.

        The tangents of the march are rough, and could change its sign where it is nearly zero.
        """
        done: set[int] = set()
        values = np.array([test(node) for node in self.nodes])
        while True:
            changes = np.flatnonzero(values[:-1] * values[1:] <= 0)
            if not (rough := {*changes.tolist(), *(changes + 1).tolist()} - done):
                return values
            for k in rough:
                node = self.nodes[k]
                if not node.fenced and (sharp := self.curve.correct(node.z, node.tangent, _SHARP)):
                    self.nodes[k] = sharp._replace(jacobian=node.jacobian)  # it may be judged
                    values[k] = test(self.nodes[k])
            done |= rough

    def _resolve_dips(self, test: Test, values: Array, noise: float) -> Array:
        """Halve the steps in which two zeros may hide, and return the values at all the nodes."""
        for _ in range(_HALVINGS):
            lowest = _dips(values, noise)
            if not len(lowest):
                break
            for k in sorted({*lowest - 1, *lowest}, reverse=True):
                try:
                    middle = self.curve.between(self.nodes[k], self.nodes[k + 1], 0.5)
                except ComputationError as error:
                    self.missed.append(error)
                    return values
                self.nodes.insert(k + 1, middle)
                values = np.insert(values, k + 1, test(middle))
        return values


def _dips(values: Array, noise: float) -> Index:
    """Return where values come nearest to zero, if they bend enough there to have crossed it."""
    here, rises = values[1:-1], values[1:] - values[:-1]
    size, before, after = np.abs(here), rises[:-1], rises[1:]
    nearest = (here * before < 0) & (here * after >= 0)
    return np.flatnonzero(nearest & (size > noise) & (size < np.abs(after - before))) + 1

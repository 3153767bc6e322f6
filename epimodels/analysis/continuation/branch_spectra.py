"""The eigenvalues along a branch, judged by the rule of `steady/spectrum.py`."""

from contextlib import suppress

import numpy as np

from ...errors import ComputationError
from ...model.field import Array, Mask
from ...model.system import System, per_system
from ..steady.spectrum import Block, among, eigenvalues
from .branch_equations import BranchEquations
from .curve import Node
from .face import face_of, invaders

#: At a located zero, a real part is below this share of its size at the nodes on either side.
LOCATED = 1e-6
#: And above this share it has kept its sign. Rounding can leave a double zero between the two.
_KEPT = 1e-3


class Modes:
    """The eigenvalues of one block of the Jacobian along a branch, in order of real part."""

    def __init__(self, curve: BranchEquations, block: Block) -> None:
        self._curve, self._block = curve, block
        # By the id of the Jacobian, which is kept with its eigenvalues so that none can reuse it.
        self._known: dict[int, tuple[Array, np.ndarray]] = {}
        self._stiff = False

    def judged(self, nodes: list[Node]) -> np.ndarray:
        """Return the eigenvalues at each node, with 0 for a real part that has no sign."""
        if new := [node for node in nodes if id(node.jacobian) not in self._known]:
            jacobians = np.array([node.jacobian for node in new])
            found = self._block.spectra(*self._curve.many(new), jacobians)
            if not self._known:
                self._stiff = 2 * int(found.clear.sum()) < len(new)
            if self._stiff and not self._curve.carefully:  # the error of the march would show
                states, values = self._curve.many([self._exact(node) for node in new])
                found = self._block.spectra(states, values, self._curve.jacobians(states, values))
            rows = zip(new, np.sort_complex(found.judged), strict=True)
            self._known |= {id(node.jacobian): (node.jacobian, row) for node, row in rows}
        return np.array([self._known[id(node.jacobian)][1] for node in nodes])

    def along(self, nodes: list[Node]) -> np.ndarray:
        """Return `judged` for a whole branch, on which zeros may have been located meanwhile.

        Where all the real parts have signs on either side of such a node, there is nothing to
        judge. They keep them, or are the zero that was sought.
        """
        known = [self._known.get(id(node.jacobian)) for node in nodes]
        if all(known):
            return np.array([each[1] for each in known if each])
        for k in range(1, len(nodes) - 1) if self._known and not self._stiff else ():
            if known[k] is None and (before := known[k - 1]) and (after := known[k + 1]):
                sides, found = np.abs([before[1].real, after[1].real]), self.computed(nodes[k])
                size, beside = np.abs(found.real), sides.max(axis=0)
                zero = size <= LOCATED * beside
                if sides.all() and (zero | (size > _KEPT * beside)).all():
                    found.real[zero] = 0
                    self._known[id(nodes[k].jacobian)] = nodes[k].jacobian, found
        return self.judged(nodes)

    def computed(self, node: Node) -> np.ndarray:
        """Return the eigenvalues at a node as they come, to locate a zero by."""
        if not self._stiff:
            return np.sort_complex(eigenvalues(self._block.of(node.jacobian)))
        states, values = self._curve.many([node])
        found = self._block.spectra(states, values, self._curve.jacobians(states, values))
        return np.sort_complex(found.computed[0])

    def vanishes(self, node: Node, beside: list[Node]) -> bool:
        """Say whether an eigenvalue is small at a node, or far smaller than it is `beside` it."""
        field = self._curve.model.system.field
        states, values = self._curve.many([node, *beside])
        found = self._block.spectra(states, values, field.jacobian.many(states.T, values))
        least = np.abs(found.computed).min(axis=1)
        return bool(not found.clear[0] or least[0] < least[1:].max() / 2)

    def _exact(self, node: Node) -> Node:
        with suppress(ComputationError):
            return node if node.fenced else self._curve.settle(node.z, node.tangent)
        return node


class BranchSpectra:
    """The modes `within` a branch's face, and those of each group of `invaders`: all there are."""

    def __init__(self, curve: BranchEquations, nodes: list[Node]) -> None:
        system, empty = curve.model.system, ~curve.face.support
        self.within = Modes(curve, _within(system, tuple(curve.face.support.tolist())))
        self.invaders: list[tuple[Mask, Modes]] = []
        if empty.any():
            for group in invaders(
                np.asarray(np.array([node.jacobian for node in nodes]).any(axis=0)), empty
            ):
                block = among(system, tuple(np.flatnonzero(group).tolist()))
                self.invaders.append((group, Modes(curve, block)))

    def growth(self, nodes: list[Node]) -> np.ndarray:
        """Return the largest real part at each node."""
        every = (self.within, *(modes for _, modes in self.invaders))
        return np.hstack([modes.along(nodes).real for modes in every]).max(axis=1, initial=-np.inf)


@per_system
def _within(system: System, support: tuple[bool, ...]) -> Block:
    face = face_of(system, support)
    return Block(system, face.inside[face.kept], np.eye(len(support))[:, face.inside] @ face.basis)

"""The face of the orthant in which a curve of equilibria lies."""

import numpy as np

from ...model.field import Array, Mask
from ...model.system import System, per_system
from ..blocks import irreducible
from ..steady.spectrum import eigenvalues, finite


class Face:
    """The compartments in `support` are positive along a whole curve, and the others empty.

    Within each conserved total one equation is redundant, and the total takes its place. Those are
    `replaced` and the rest `kept`, counting only the compartments `inside` the face.
    """

    def __init__(self, system: System, support: Mask) -> None:
        self.support, self.inside, self.size = support, np.flatnonzero(support), int(support.sum())
        self.groups = system.groups[:, support]
        self.replaced = np.array([row.argmax() for row in self.groups], dtype=int)
        self.kept = np.delete(np.arange(self.size), self.replaced)
        # A change in a kept compartment is made up by the replaced one of its total.
        self.basis = np.eye(self.size)[:, self.kept]
        self.basis[self.replaced] = -self.groups[:, self.kept]

    def states(self, z: Array) -> Array:
        """Return the state at a point of a curve, or at each row of points."""
        if self.size == len(self.support):
            return np.exp(z[..., : self.size])
        states = np.zeros((*z.shape[:-1], len(self.support)))
        states[..., self.inside] = np.exp(z[..., : self.size])
        return states

    def restrict(self, jacobians: Array) -> Array:
        """Return the model's Jacobians within the face and the conserved totals."""
        return jacobians[..., self.inside[self.kept], :][..., self.inside] @ self.basis


@per_system
def face_of(system: System, support: tuple[bool, ...]) -> Face:
    """Return the face in which the marked compartments are positive."""
    return Face(system, np.array(support))


def spectrum(matrices: Array) -> np.ndarray:
    """Return the eigenvalues of a stack of matrices, in which an infinite slope is very steep."""
    return eigenvalues(finite(matrices))


def growth(jacobians: Array, group: Mask) -> Array:
    """Return the rate at which a few individuals in a group of empty compartments multiply."""
    return spectrum(jacobians[..., group, :][..., group]).real.max(axis=-1)


def reached(jacobian: Array, sources: Mask) -> Mask:
    """Mark `sources` and the compartments that they affect, directly or through others."""
    while ((grown := sources | (jacobian[:, sources] != 0).any(axis=1)) != sources).any():
        sources = grown
    return sources


def invaders(jacobian: np.ndarray, empty: Mask) -> list[Mask]:
    """Split the empty compartments into groups that feed one another, and so invade together."""
    blocks = sorted(irreducible((jacobian != 0) & np.outer(empty, empty)), key=min)
    return [np.isin(range(len(empty)), block) for block in blocks if empty[block[0]]]

"""Integration over age, with a polynomial on each of many panels."""

from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.linalg import solve_banded

from .profiles import Array, Profile

#: A relative difference this small, some thousands of units in the last place, is rounding.
ROUNDING = 1e-12
#: Nodes on a panel. Ten Gauss nodes integrate polynomials up to degree 19 exactly.
_ORDER = 10
#: The outer probes lie this share of a half panel inside its edges, where a profile may jump.
_PROBE_INSET = 1e-6
#: Splitting the first panel halves it this often, to close in on a singularity at birth quickly.
_HALVINGS_AT_BIRTH = 19

_ROOTS, _WEIGHTS = legendre.leggauss(_ORDER)
# Column j holds the Legendre coefficients of the polynomial that is 1 at node j and 0 at the rest.
_BASIS = np.linalg.inv(legendre.legvander(_ROOTS, _ORDER - 1))
_INTEGRAL = legendre.legval(_ROOTS, legendre.legint(_BASIS, lbnd=-1)).T
_SLOPE = legendre.legval(_ROOTS, legendre.legder(_BASIS)).T
_LEFT, _RIGHT = legendre.legval(np.array([-1.0, 1.0]), _BASIS).T
_TRANSPORT = _WEIGHTS[:, None] * _SLOPE + np.outer(_LEFT, _LEFT)
# The outer probes catch a jump that lies between a panel's edge and its first node.
_PROBES = np.array([-1 + _PROBE_INSET, 0.0, 1 - _PROBE_INSET])
_AT_PROBES = legendre.legval(_PROBES, _BASIS)


class Mesh:
    """Panels with Gauss nodes. A function is an array of shape (panels, nodes).

    No node lies on an edge, so a profile may jump there, or be infinite at age 0.
    """

    def __init__(self, edges: Array) -> None:
        self.edges = edges
        self.widths = np.diff(edges)
        self.ages = self._place(_ROOTS)
        self.weights = self.widths[:, None] / 2 * _WEIGHTS

    def _place(self, points: Array) -> Array:
        return self.edges[:-1, None] + self.widths[:, None] / 2 * (1 + points)

    def integral(self, values: Array) -> float:
        """Integrate over all ages."""
        return float(np.vdot(self.weights, values))

    def by_panel(self, values: Array) -> Array:
        """Integrate over each panel."""
        return values @ _WEIGHTS * self.widths / 2

    def to_edges(self, values: Array) -> Array:
        """Integrate from 0 to each edge."""
        return np.concatenate([[0.0], np.cumsum(self.by_panel(values))])

    def to_nodes(self, values: Array) -> Array:
        """Integrate from 0 to each node."""
        return self.to_edges(values)[:-1, None] + values @ _INTEGRAL.T * self.widths[:, None] / 2

    def misfit(self, profile: Profile, values: Array) -> Array:
        """Estimate, for each panel, the error in the integral of a profile; ignore rounding."""
        probes = np.minimum(self._place(_PROBES), np.nextafter(self.edges[1:, None], 0))
        gap = _highest(np.abs(values @ _AT_PROBES - profile(probes)))
        return np.where(gap > ROUNDING * _highest(values), gap * self.widths, 0)

    def split(self, chosen: NDArray[np.bool_]) -> "Mesh":
        """Cut the chosen panels in four, and the first, if chosen, ever finer towards age 0."""
        cuts = self._place(np.array([-0.5, 0.0, 0.5]))[chosen].ravel()
        graded = self.edges[1] * 0.5 ** np.arange(3, _HALVINGS_AT_BIRTH + 1 if chosen[0] else 3)
        return Mesh(np.unique(np.concatenate([self.edges, cuts, graded])))


def _highest(values: Array) -> Array:
    """The maximum on each panel. NumPy is slow to reduce a short last axis."""
    return np.ascontiguousarray(values.T).max(axis=0)


class Decay:
    """Solves y' = source - rate * y from y(0) = 0, by the discontinuous Galerkin method.

    The method is L-stable, so a panel may be far longer than 1 / rate.
    """

    def __init__(self, mesh: Mesh, rate: float) -> None:
        self._mesh = mesh
        self._rate = rate

    @cached_property
    def _inverse(self) -> Array:
        # Evenly spaced ages give thousands of panels, but few widths.
        widths, which = np.unique(self._mesh.widths, return_inverse=True)
        mass = widths[:, None, None] / 2 * np.diag(_WEIGHTS)
        return np.linalg.inv(_TRANSPORT + self._rate * mass)[which]

    @cached_property
    def _carried(self) -> Array:
        """The solution on each panel when 1 enters from the left and there is no source."""
        return self._inverse @ _LEFT

    def solve(self, source: Array) -> tuple[Array, Array]:
        """Return y at the nodes and at the edges."""
        local = np.einsum("pij,pj->pi", self._inverse, self._mesh.weights * source)
        bands = np.ones((2, len(local) + 1))
        bands[1, :-1] = -self._carried @ _RIGHT
        edges = solve_banded((1, 0), bands, np.append(0, local @ _RIGHT), check_finite=False)
        return local + self._carried * edges[:-1, None], edges

    def jumps(self, source: Array) -> Array:
        """Return the jump of y into each panel, relative to the largest y: the local error."""
        nodes, edges = self.solve(source)
        return np.abs(nodes @ _LEFT - edges[:-1]) / (np.abs(nodes).max() or 1)

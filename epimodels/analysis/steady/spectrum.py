"""The eigenvalues at steady states, and the one rule for when a real part has no sign.

Each entry of a Jacobian is a sum of terms. A real part has no sign if a small relative change in
those terms could bring it to zero. A term that leaves one compartment and enters another changes
in both alike, so a fast flow casts no doubt on a slow eigenvalue that does not depend on it.

`_exactly` is the rule. The other steps settle, far more quickly, the cases that are not close.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import flint
import numpy as np

from ...model.field import Array, Index, Mask
from ...model.system import System, per_system
from ..blocks import irreducible
from ..tolerances import CLEAR, UNDECIDED
from .shared_terms import of_jacobian

#: The change in the terms that decides whether an oscillation is damped: about a hundred roundings.
#: It is below `UNDECIDED` because slow births damp a fast infection by the mere ratio of the rates.
_DAMPING = 2e-14
#: Rounding splits a double eigenvalue by about 1e-8, possibly into a complex pair.
_REAL = 1e-7
#: An estimate of the doubt is trusted where a real part exceeds it this many times.
_MARGIN = 10
#: And its error is a few roundings. A real part that has fewer digits than this is found exactly.
_EPSILON, _ACCURATE = float(np.finfo(float).eps), 1e-3
#: A real part above this share of the fastest rate keeps its sign even as a fourfold eigenvalue.
_PLAIN = 1e-3
#: The rule looks at this share of the way to an eigenvalue: about half, and no ratio of two rates.
_PART_WAY = (3 - 5**0.5) / 2
#: Binary digits: enough to invert a matrix whose rates span thirty orders of magnitude.
_BITS = 320
#: Stands in for an infinite slope, such as that of sqrt(I) at 0.
_STEEP = 1e100


class Spectra(NamedTuple):
    """The eigenvalues at some states, with axes (state, eigenvalue), in no order.

    In `judged`, what has no sign is exactly 0; in `computed` it is left as it came. A state is
    `clear` if no real part is small beside the fastest rate.
    """

    judged: np.ndarray
    computed: np.ndarray
    clear: Mask


class _Terms(NamedTuple):
    """Term p adds `left[i, p] * values[p] * right[p, j]` to entry (i, j) of a matrix.

    `exact` is `left` in fractions. `values` has a first axis for the states.
    """

    left: Array
    exact: np.ndarray
    values: Array
    right: Array

    def within(self, block: Index, states: Any = slice(None)) -> "_Terms":
        """Return the terms of the rows and columns in `block`, at some of the states."""
        left, right = self.left[block], self.right[:, block]
        used = left.any(axis=0) & right.any(axis=1)
        exact, values = self.exact[block][:, used], self.values[states][:, used]
        return _Terms(left[:, used], exact, values, right[used])


class Block:
    """The part J[rows] @ basis of a system's Jacobian, which acts on the columns of `basis`."""

    def __init__(self, system: System, rows: Index, basis: Array) -> None:
        self.rows, self._moved = rows, np.flatnonzero(basis.any(axis=1))
        self._basis = basis[self._moved]
        self._function, left, exact, columns = of_jacobian(system)
        self._left, self._exact, self._right = left[rows], exact[rows], basis[columns]
        self._diagonal = np.abs(self._left.T * self._right)

    def of(self, jacobians: Array) -> Array:
        """Return this part of whole Jacobians, in which an infinite slope is very steep."""
        return finite(jacobians[..., self.rows[:, None], self._moved]) @ self._basis

    def spectra(self, states: Array, values: Sequence[Any], jacobians: Array) -> Spectra:
        """Return the eigenvalues at states, one in each row, given their whole `jacobians`."""
        matrices = self.of(jacobians)
        if len(states) == 1 and not any(np.ndim(value) for value in values):
            sizes = finite(self._function(states[0], values))[None]
        else:
            sizes = finite(self._function.many(states.T, values))
        computed = eigenvalues(matrices).astype(complex)
        clear = np.asarray(self._clear(computed, sizes).all(axis=1))
        judged = computed.copy()
        if not clear.all():
            close = np.flatnonzero(~clear)
            parts = _Terms(self._left, self._exact, sizes[close], self._right)
            links = (self._left * parts.values.any(axis=0) != 0) @ (self._right != 0)
            for block in irreducible(links):
                where = close[:, None], block
                square = matrices[close[:, None, None], block[:, None], block]
                judged[where], computed[where] = _closely(square, parts.within(block))
        judged.imag[np.abs(judged.imag) < _REAL * np.abs(judged)] = 0
        return Spectra(judged, computed, clear)

    def small(self, state: Array, values: Sequence[float], jacobian: Array) -> int:
        """Count the real parts at one state that are small beside the fastest rate."""
        sizes = finite(self._function(state, values))
        return int((~self._clear(eigenvalues(self.of(jacobian)), sizes)).sum())

    def _clear(self, computed: np.ndarray, sizes: Array) -> Mask:
        fastest = (np.abs(sizes) @ self._diagonal).max(axis=-1, initial=0, keepdims=True)
        return np.abs(computed.real) > CLEAR * fastest

    def at(self, state: Array, values: Sequence[float], jacobian: Array) -> np.ndarray:
        """Return the judged eigenvalues at one state."""
        return self.spectra(state[None], values, jacobian[None]).judged[0]


@per_system
def whole(system: System) -> Block:
    """Return the Jacobian within the conserved totals."""
    return Block(system, system.kept, system.embedding)


@per_system
def uninfected(system: System) -> Block:
    """Return the part that says whether a state is stable while infection is absent."""
    healthy = ~system.is_infected[system.kept]
    basis = system.embedding[:, healthy] * ~system.is_infected[:, None]
    return Block(system, system.kept[healthy], basis)


@per_system
def among(system: System, compartments: tuple[int, ...]) -> Block:
    """Return the part that says whether a few individuals multiply in some empty compartments."""
    rows = np.array(compartments, dtype=int)
    return Block(system, rows, np.eye(len(system.compartments))[:, rows])


def finite(slopes: Array) -> Array:
    """Return slopes in which an infinite one is very steep, and an undefined one is 0."""
    if np.isfinite(slopes).all():
        return slopes
    return np.nan_to_num(slopes, nan=0, posinf=_STEEP, neginf=-_STEEP)


def eigenvalues(matrices: Array) -> np.ndarray:
    """Return the eigenvalues of a stack of matrices, unjudged."""
    return matrices[..., 0] if matrices.shape[-1] == 1 else np.linalg.eigvals(matrices)


def _closely(matrices: Array, parts: _Terms) -> tuple[np.ndarray, np.ndarray]:
    """Return the judged and the computed eigenvalues of an irreducible block."""
    if matrices.shape[-1] == 1:
        shares = parts.values * (parts.left[0] * parts.right[:, 0])
        found = shares.sum(axis=1, keepdims=True)
        doubt = UNDECIDED * np.abs(shares).sum(axis=1, keepdims=True)
        return np.where(np.abs(found) <= doubt, 0, found), found
    computed, right = np.linalg.eig(matrices)
    computed, sure = computed.astype(complex), np.zeros(len(matrices), dtype=bool)
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        # To first order, a change D moves an eigenvalue by w D v. This bounds that from above.
        left = np.linalg.inv(right)
        pushes = np.abs(parts.values)[..., None] * (np.abs(parts.right) @ np.abs(right))
        reach = (np.abs(left) * (np.abs(parts.left) @ pushes).mT).sum(axis=2)
        residuals = (matrices @ right - right * computed[:, None]).mT
        error = np.abs(left * residuals).sum(axis=2) + _EPSILON * reach
        rate, size = np.abs(computed.real), np.abs(computed)
        settled = (
            (size > _MARGIN * UNDECIDED * reach)
            & (rate > _MARGIN * (_DAMPING * reach + UNDECIDED * size))
            & (error < _ACCURATE * rate)
        )
        computed[settled] += (left * residuals).sum(axis=2)[settled]
        # A chain of like stages has all but multiple eigenvalues, for which no estimate vouches.
        fastest = (np.abs(parts.values) @ np.abs(parts.left.T * parts.right)).max(axis=1)
        sure = (settled | (rate > _PLAIN * fastest[:, None])).all(axis=1)
    judged = computed.copy()
    for k in np.flatnonzero(~sure).tolist():
        judged[k], computed[k] = _exactly(parts._replace(values=parts.values[k]))
    return judged, computed


def _exactly(parts: _Terms) -> tuple[list[complex], list[complex]]:
    """Return the judged and the computed eigenvalues at one state, adding the terms exactly.

    A change in the terms can make z an eigenvalue if it can cancel det(J - z). Unlike a test by
    eigenvectors, that also holds for multiple eigenvalues. It is tried part of the way from 0, and
    then from the imaginary axis, to each eigenvalue.
    """
    size = len(parts.left)
    left, right = flint.fmpq_mat(parts.exact.tolist()), parts.right.astype(int)
    fractions = np.array([flint.fmpq(*v.as_integer_ratio()) for v in parts.values.tolist()])
    matrix = left * flint.fmpq_mat((fractions[:, None] * right).tolist())
    roots = matrix.charpoly().complex_roots()
    computed = [complex(root) for root, count in roots for _ in range(count)]
    fastest = (np.abs(parts.values) @ np.abs(parts.left.T * parts.right)).max()

    def within_reach(z: complex, change: float) -> bool:
        with flint.ctx.workprec(_BITS):
            shifted = flint.acb_mat(matrix) - flint.acb_mat((z * np.eye(size)).tolist())
            solved = shifted.solve(flint.acb_mat(left), nonstop=True, algorithm="approx")
        responses = np.array(solved.tolist(), dtype=complex)
        return not change * np.abs(parts.values * (responses.T * right).sum(axis=1)).sum() < 1

    def judge(root: complex) -> complex:
        if abs(root.real) > CLEAR * fastest:
            return root
        if not root or within_reach(_PART_WAY * root, UNDECIDED):
            return 0j
        undamped = abs(root.real) <= UNDECIDED * abs(root) or (
            root.imag and within_reach(complex(_PART_WAY * root.real, root.imag), _DAMPING)
        )
        return complex(0, root.imag) if undamped else root

    verdicts = {root: judge(root) for root in set(computed)}
    return [verdicts[root] for root in computed], computed

"""The equations of a branch of equilibria in one parameter."""

import math
from collections.abc import Mapping
from typing import Any

import flint
import numpy as np

from ...errors import ComputationError
from ...model import Model
from ...model.field import Array, Mask
from ..steady.shared_terms import of_bordered, of_rates
from ..tolerances import TINY
from ..windows import Ruler
from .curve import EMPTYING, STALLED, Curve, Leg, Node, Pace, Place, angle, norm
from .picture import Picture

#: The step of a difference in the parameter's coordinate: about the root of the rounding error.
_NUDGE = 1e-7
#: No step changes a compartment by more than e^2.5, even one too small to see.
_LONGEST_STEP = 2.5
#: A hurried march crosses a window in one step if the branch is straight. It turns twice as far as
#: another, and its nodes have about four digits.
_HURRY = Pace(first_step=1.1, turn=0.6, tolerance=1e-2)
#: Whether a compartment has run empty is read from the tangent, which must then be true.
_ARRIVING = _HURRY._replace(tolerance=1e-9)
#: A hurried march that has taken this many steps is crawling.
_CRAWL = 300
#: Beside its scale, a compartment above the first is on its way to infinity. Below the second it
#: may be running empty, and below the third it has.
_HUGE, _SMALL, _GONE = 1e9, 1e-6, 1e-100
#: A branch that cannot be followed this close to an end of the window has reached it.
_AT_END = 1e-6
#: The cubic through two nodes this close is out by about 1e-10.
_SHORT = 1e-2
#: A compartment has also run empty once all else changes by less than this for each unit of length.
#: What is left of the way is then extrapolated, with an error of about the square.
_ARRIVED = 2e-9
#: Where rounding moves a point by more than this, the equations are solved `carefully`. That is
#: slow, so it takes more to justify it in a model of more than a few dozen compartments.
_NOISY, _VERY_NOISY, _LARGE = 1e-11, 1e-8, 24
#: Care must also shrink that error this many times, which takes rates that are decades apart.
#: Rounding is magnified where branches cross, too, but there more digits do not help.
_WORTHWHILE = 1e3
#: A branch is lost after this many careful iterations over `step`. That bounds a crawl to
#: seconds in a small model, and a smooth branch needs about a hundredth of them.
_PATIENCE = 800
#: The march looks for such rounding once in this many steps, with and without a hurry.
_CHECK_EVERY = {True: 10, False: 30}
#: The binary digits of careful arithmetic, and its most iterations.
_BITS, _ITERATIONS = 256, 12


class TooStiff(Exception):
    """Rounding has begun to matter along a branch, which must be followed again `carefully`."""


class TooHasty(Exception):
    """A `hurried` march may have missed something, so the branch must be followed again."""


class BranchEquations(Curve):
    """The equilibria in one face, as one parameter runs through a window.

    The last coordinate is the parameter's place on a `ruler`. In the `picture` that the steps must
    keep smooth, each compartment is measured by its `scale`, and no step is longer than `step`.
    A `hurried` march pays no heed to the picture, and leaves that to `filling.py`.
    `narrows` holds points where another branch passes close by, each with the step to take there.

    Where fast flows back and forth hide a slow change, as infection and recovery can hide births,
    the equations are nearly dependent. They are then solved `carefully`, in many digits.
    """

    # The march is rough for speed: a last correction of 1e-5 still leaves a node ten digits. Only
    # special points are solved for in full, and located, to a little above a logarithm's rounding.
    marching, exact, locating = 1e-5, 1e-12, 1e-13
    # The turn is generous, since `strain` keeps the picture smooth. A step shorter than ten times
    # `exact` has no direction. The finest `step` crosses the picture twice in the most steps.
    turn, shortest_step, most_steps = 0.3, 1e-11, 20_000

    def __init__(
        self, model: Model, parameter: str, ruler: Ruler, support: Mask, scale: Array, step: float
    ) -> None:
        self.parameter, self.ruler = parameter, ruler
        self.picture = Picture(ruler, np.append(np.log(scale[support]), 0), step)
        self.low, self.high = map(ruler.coordinate, ruler.window)
        self.narrows: list[tuple[Array, float]] = []
        self.hurried, self.carefully, self._patience = False, False, _PATIENCE / step
        # Each row is divided by its rate at the seed, or pivots would depend on the unit of time.
        self._rates = self._sizes = np.ones(support.sum())
        self._measured: tuple[Node | None, Any] = None, None
        super().__init__(model, support, [(self.low, self.high)])
        self._index = model.system.parameters.index(parameter)
        self._bordered = model.system.field.bordered(self._index)
        # Where the face's rows and columns are in the flattened [df/dx, df/dp, f]. That has n + 2
        # columns, so entry (i, j) is at i*(n + 2) + j, with df/dp at j = n and f at j = n + 1.
        # Row 0 is taken once more, to be the spare one.
        inside, n = self.face.inside, len(support)
        self._entries = np.add.outer(np.append(inside, 0) * (n + 2), [*inside, n, n + 1])

    def point(self, state: Array, values: Mapping[str, float]) -> Array:
        along = self.ruler.coordinate(values[self.parameter])
        return np.append(np.log(state[self.face.support]), along)

    def place(self, z: Array) -> Place:
        return Place(self.face.states(z), {self.parameter: self.value(z)})

    def value(self, z: Array) -> float:
        """Return the parameter at a point."""
        return self.ruler.value(z.item(-1))

    def drift(self, node: Node) -> float:
        """Return the relative change in the parameter along a branch, which is zero at a fold."""
        along = node.z.item(-1)
        size = abs(math.tanh(along) if self.ruler.wide else along)
        return node.tangent.item(-1) / (size + _NUDGE)

    def linearise(self, z: Array, square: float) -> tuple[Array, Array, float]:
        """This also takes many points, one in each row."""
        face, m, (states, values) = self.face, self.face.size, self.arguments(z)
        if z.ndim == 1:
            full = self._bordered(states, values)
            table = full.take(self._entries)
        else:
            full = self._bordered.many(states.T, values)
            table = full.reshape(len(z), -1).take(self._entries, axis=1)
        # With u = log x, the rate f_i/x_i has the slope (df_i/dx_j) x_j/x_i in u_j, less itself
        # where j = i.
        units = self._units(z)
        table[..., :-1] *= units[..., None, :]
        rates = table[..., :m, :]
        rates /= self._divisors(units[..., :m])[..., None]
        if not self.carefully:
            # In rows of m + 2 entries, one row down and one column on is m + 3 entries further.
            diagonal = table.reshape(*z.shape[:-1], -1)[..., : m * (m + 3) : m + 3]
            diagonal -= rates[..., -1]
        if len(face.replaced):
            table[..., face.replaced, :] = self._totals(units, values)
        return table, full[..., :-2], square

    def arguments(self, z: Array) -> tuple[Array, list[Any]]:
        """Return the state and all the parameters at a point, or at each row of points."""
        values: list[Any] = list(self.model.values)
        values[self._index] = self.value(z) if z.ndim == 1 else self.ruler.values(z[:, -1])
        return self.face.states(z), values

    def _units(self, z: Array) -> Array:
        """The slope of each compartment, and of the parameter, in its own coordinate."""
        units = np.exp(z)
        units[..., -1] = self.ruler.slope(z[..., -1])
        return units

    def _divisors(self, x: Array) -> Array:
        """What each rate is divided by. A constant lets flows cancel between the rows."""
        return self._rates * (self._sizes if self.carefully else x)

    def start(self, z: Array, square: float = 0.0) -> Node | None:
        model, state = self.at(z)
        self._sizes = state[self.face.inside]
        rates = model.system.field.turnover(state, model.values)[self.face.inside] / self._sizes
        self._rates = np.where((rates > 0) & (rates < np.inf), rates, 1)
        node = super().start(z)
        if not self.carefully and (node is None or self._needs_care(node)):
            self.carefully = True
            return super().start(z)
        return node

    def _needs_care(self, node: Node) -> bool:
        """Say whether rounding moves a node too far, and would not if flows cancelled exactly."""
        assert node.slopes is not None
        try:
            inverse = np.linalg.inv(np.vstack([node.slopes, node.tangent]))[:, :-1]
        except np.linalg.LinAlgError:
            return False
        noise = norm(np.abs(inverse) @ self.rounding(node.z))
        if not noise > (_NOISY if self.face.size <= _LARGE else _VERY_NOISY):
            return False
        (model, state), inside = self.at(node.z), self.face.inside
        function, multiples, _, _ = of_rates(model.system)
        flows = multiples[inside] * function(state, model.values)
        flows /= self._divisors(state[inside])[:, None]
        flows[self.face.replaced] = 0
        return noise > _WORTHWHILE * math.ulp(1) * norm(np.abs(inverse @ flows).sum(axis=1))

    def correct(
        self, z: Array, normal: Array, tolerance: float, square: float = 0.0
    ) -> Node | None:
        if not self.carefully:
            return super().correct(z, normal, tolerance)
        limit, previous = 1.0, math.inf
        for _ in range(_ITERATIONS if self._patience > 0 else 0):
            self._patience -= 1
            correction, tangent = self._solve_carefully(z, normal)
            if not (size := norm(correction)) < limit:
                return None
            z, limit = z - correction, max(size, _SHORT)
            if size < self.exact or previous / 2 < size < STALLED:
                table, jacobian, _ = self.linearise(z, 0)
                return Node(z, tangent / norm(tangent), jacobian, 0.0, table[:-1, :-1])
            previous = size
        return None

    def _solve_carefully(self, z: Array, normal: Array) -> Array:
        """Return Newton's correction and the tangent, which are NaN if there are none.

        These equations are the rates themselves, not per capita, so that flows cancel exactly.
        """
        (model, state), face, m = self.at(z), self.face, self.face.size
        function, _, multiples, columns = of_bordered(model.system, self._index)
        units, wanted = self._units(z), np.append(face.inside, [len(state), len(state) + 1])
        parts = np.where(columns[:, None] == wanted, function(state, model.values)[:, None], 0)
        if not np.isfinite(parts).all():
            return np.full((2, m + 1), np.nan)
        with flint.ctx.workprec(_BITS):
            adder = flint.arb_mat(multiples[face.inside].tolist())
            rows = (adder * flint.arb_mat((parts * np.append(units, 1)).tolist())).tolist()
            if len(face.replaced):
                totals = self._totals(units, list(model.values))
                for k, row in zip(face.replaced, totals, strict=True):
                    rows[k] = row.tolist()
            matrix = flint.arb_mat([*(row[:-1] for row in rows), normal.tolist()])
            targets = flint.arb_mat([*([row[-1], 0] for row in rows), [0, 1]])
            solved = matrix.solve(targets, nonstop=True, algorithm="approx")
        return np.array(solved.tolist(), dtype=float).T

    def rounding(self, z: Array) -> Array:
        """Return the rounding error of each equation at a point."""
        model, state = self.at(z)
        inside = self.face.inside
        sizes = model.system.field.turnover(state, model.values)[inside]
        sizes /= self._divisors(state[inside])
        sizes[self.face.replaced] = 1
        return math.ulp(1) * sizes

    def _totals(self, units: Array, values: list[Any]) -> Array:
        """The rows of the equations sum/total - 1 = 0."""
        sizes, nudged = self.model.system.group_sizes, list(values)
        nudged[self._index] = values[self._index] + _NUDGE * units[..., -1]
        total, moved = map(sizes if units.ndim == 1 else sizes.many, (values, nudged))
        shares = self.face.groups * units[..., None, :-1] / total[..., None]
        in_parameter = (1 - moved / total)[..., None] / _NUDGE
        return np.concatenate([shares, in_parameter, shares.sum(-1, keepdims=True) - 1], axis=-1)

    def many(self, nodes: list[Node]) -> tuple[Array, list[Any]]:
        """Return the states at nodes, one in each row, and the values of the parameters."""
        return self.arguments(np.array([node.z for node in nodes]))

    def finished(self, nodes: list[Node]) -> list[Node]:
        """Give nodes their own Jacobians, in place of those from before the last correction."""
        if self.hurried:  # they are yet to be corrected
            return nodes
        jacobians = self.jacobians(*self.many(nodes))
        return [
            Node(n.z, n.tangent, own, 0.0, n.slopes)
            for n, own in zip(nodes, jacobians, strict=True)
        ]

    def jacobians(self, states: Array, values: list[Any]) -> Array:
        """Return the Jacobians at many states that may be slightly off the branch.

        Each per-capita rate should be 0. Taking what is left of it from the diagonal keeps the
        error of a fast rate out of the slow eigenvalues.
        """
        full, inside = self._bordered.many(states.T, values), self.face.inside
        if not self.carefully:
            full[:, inside, inside] -= full[:, inside, -1] / states[:, inside]
        return full[..., :-2]

    def pace(self, node: Node) -> Pace:
        if not self.hurried:
            return super().pace(node)
        return _HURRY if min(self._shares(node), default=1) >= _SMALL else _ARRIVING

    def _shares(self, node: Node) -> list[float]:
        """Each compartment over its scale."""
        return np.exp(node.z - self.picture.log_heights).tolist()[:-1]

    def _measure(self, node: Node) -> tuple[Array, float]:
        """The picture's weights at a node, and the node's speed in the picture."""
        if node is not self._measured[0]:  # each step asks twice
            weights = self.picture.weights(node.z)
            self._measured = node, (weights, norm(node.tangent * weights))
        return self._measured[1]

    def longest_step(self, node: Node) -> float:
        if self.hurried:
            return _LONGEST_STEP
        smooth = self.picture.step / (self._measure(node)[1] + TINY)
        for z, shortest in self.narrows:
            smooth = min(smooth, norm(node.z - z) / 4 + shortest)
        return min(smooth, _LONGEST_STEP)

    def strain(self, here: Node, there: Node, length: float) -> float:
        """A step may turn only so far in the picture, unless it is too short to see."""
        if self.hurried:
            return 0.0
        weights, speed = self._measure(here)
        before, after = here.tangent * weights, there.tangent * weights
        turn = angle(float(after.dot(before)) / (speed * norm(after) + TINY))
        return float(self.picture.bending(length * speed, turn))

    def end(self, nodes: list[Node]) -> Leg | None:
        node, due = nodes[-1], not len(nodes) % _CHECK_EVERY[self.hurried]
        if due and not self.carefully and self._needs_care(node):
            raise TooHasty if self.hurried else TooStiff
        if self.hurried and len(nodes) > _CRAWL:
            raise TooHasty
        sizes = self._shares(node)
        if max(sizes, default=0) > _HUGE:
            return Leg(nodes)
        if min(sizes, default=1) >= _SMALL:
            return None
        if abs(self.drift(node)) > _ARRIVED and min(sizes) > _GONE:
            return None
        emptying = (node.tangent[:-1] < -EMPTYING) & (np.array(sizes) < _SMALL)
        rest = np.abs(node.tangent[:-1][~emptying]).max(initial=0)
        if emptying.any() and (rest <= _ARRIVED or min(sizes) <= _GONE):
            return Leg(nodes, self.exit(node, emptying))
        return None

    def between(self, first: Node, second: Node, fraction: float) -> Node:
        """Beside another branch Newton's method can fail, but a short stretch is nearly a cubic."""
        try:
            return super().between(first, second, fraction)
        except ComputationError:
            if norm(second.z - first.z) > _SHORT:
                raise
        return super().between(first._replace(fenced=True), second._replace(fenced=True), fraction)

    def stuck(self, nodes: list[Node]) -> Leg:
        """Where the window ends exactly at a crossing of branches, its end cannot be solved for."""
        if self.hurried:
            raise TooHasty
        if not self.carefully and self._needs_care(nodes[-1]):
            raise TooStiff
        along, slope = nodes[-1].z.item(-1), nodes[-1].tangent.item(-1)
        end = self.high if slope > 0 else self.low
        return Leg(nodes, lost=not abs(along - end) < _AT_END * min(abs(end), self.high - self.low))

    def lost(self, z: Array) -> ComputationError:
        return ComputationError(
            f"The branch of equilibria could not be followed past {self.parameter} = "
            f"{self.value(z):.8g}. Look for a corner or a pole in the rates there, and "
            "choose a window that avoids it."
        )

"""Phase portraits as data: the field, nullclines, trajectories and separatrices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ComputationError, InputError, public
from ...model import Model
from ...model.field import Array
from ...model.names import resolve
from ...model.system import State
from ..preparation import prepared, without_dropped
from ..steady.equilibria import Equilibria, equilibria
from ..steady.stability import Equilibrium
from ..steady.totals import totals
from .lsoda import Failure, integrate
from .simulation import FOR_PICTURES, Trajectory, simulate

#: A curve in the plane, as an array for each compartment.
Line = dict[str, Array]
#: The points along each axis, enough for a nullcline to look smooth.
_GRID = 141
#: Twelve of the slowest time constants leave 6e-6 of a perturbation; 400 radians are 64 turns.
_TIME_CONSTANTS, _RADIANS = 12, 400
#: A separatrix starts this near its saddle, so its departure from the eigenvector is 1e-12.
_OFFSET = 1e-6


@dataclass(frozen=True, eq=False)
class Portrait:
    """What a phase portrait shows, in the plane of two compartments.

    A model with more than two free compartments is projected, and has only `equilibria` and
    `trajectories`.

    Attributes
    ----------
    axes, window
        The horizontal and vertical compartments, and the range of each.
    limit
        The bound on their sum, if the feasible region is a triangle.
    field
        Grid values x and y, and the two rates of change with axes (y, x); NaN where infeasible.
    nullclines
        For each of the two compartments, the curves on which it does not change.
    separatrices
        The stable manifold of each saddle. Like a nullcline, it maps compartments to arrays.
    """

    model: Model
    axes: tuple[str, str]
    window: tuple[tuple[float, float], tuple[float, float]]
    limit: float | None
    equilibria: Equilibria
    trajectories: tuple[Trajectory, ...]
    field: tuple[Array, Array, Array, Array] | None
    nullclines: dict[str, tuple[Line, ...]]
    separatrices: tuple[Line, ...]


@public
def portrait(
    model: Model,
    axes: Sequence[str] | None = None,
    *,
    starts: Iterable[State] = (),
    until: float | None = None,
    limit: float | None = None,
    window: Mapping[str, Sequence[float]] | None = None,
) -> Portrait:
    """Return the phase portrait of a model.

    Parameters
    ----------
    axes
        The horizontal and vertical compartments. By default, the first uninfected and the last
        infected one.
    starts, until
        Where trajectories begin, and how long they run: by default, until they have settled.
    limit
        A bound on the sum of the two compartments. A conserved total sets it by itself.
    window
        The range of either compartment. By default it holds the triangle, or else the equilibria
        and the trajectories.
    """
    ready = prepared(model)
    # A counter can be an axis, but then there is nothing steady to show.
    counting = any(
        name in model.compartments and name not in ready.compartments for name in axes or ()
    )
    if not counting:
        starts, model = [without_dropped(model, ready, start) for start in starts], ready
    if len(model.compartments) < 2:
        raise InputError("A phase portrait needs two compartments. Plot a time series instead.")
    if axes is None:
        upright = model.infected[-1]
        others = [name for name in model.compartments if name != upright]
        axes = (min(others, key=lambda name: name in model.infected), upright)
    names = tuple(resolve(name, model.compartments, "compartment") for name in axes)
    if len(names) != 2 or names[0] == names[1]:
        raise InputError("A phase portrait has two axes. Name two different compartments.")
    system, found = model.system, equilibria(model)
    indices = [model.compartments.index(name) for name in names]
    for group, size in zip(system.groups, totals(model), strict=True):
        if limit is None and group[indices].all():
            limit = float(size)
    until = settling_time(found) if until is None else until
    found = Equilibria((), complete=False) if counting else found
    runs = tuple(
        simulate(model, until, s, tolerance=FOR_PICTURES, stop_at_zero=True) for s in starts
    )
    given = {resolve(name, names, "axis"): ends for name, ends in (window or {}).items()}
    ranges = []
    for name in names:
        reach = max([e.state[name] for e in found] + [run[name].max() for run in runs], default=0)
        low, high = given.get(name, (0, limit or 1.15 * reach or 1))
        ranges.append((float(low), float(high)))
    box = (ranges[0], ranges[1])
    field, nullclines, separatrices = None, {}, []
    if len(system.kept) == 2 and abs(np.linalg.det(system.embedding[indices])) > 0.5:
        plane = _Plane(model, indices, limit)
        field = plane.field(box)
        nullclines = {name: plane.nullclines(field, k) for k, name in enumerate(names)}
        paths = [plane.separatrix(e, box) for e in found if e.type == "saddle"]
        separatrices = [path for path in paths if path is not None]
    return Portrait(
        model, (names[0], names[1]), box, limit, found, runs, field, nullclines, tuple(separatrices)
    )


def settling_time(found: Equilibria) -> float:
    """Return a time long enough for solutions to approach their limits."""
    # Solutions also linger near unstable states, so every slow rate counts.
    rates = [abs(value.real) or abs(value) for e in found for value in e.eigenvalues if value]
    if not rates:
        return 100.0
    slowest = min(rates)
    # A barely damped focus would take thousands of turns, which no picture can show.
    turning = max((abs(e.eigenvalues[0].imag) for e in found if e.eigenvalues), default=0)
    return min(_TIME_CONSTANTS / slowest, _RADIANS / turning if turning else np.inf)


class _Plane:
    """A planar model in the coordinates of any two of its compartments."""

    def __init__(self, model: Model, indices: list[int], limit: float | None) -> None:
        system = model.system
        self.model, self.indices, self.limit = model, indices, limit
        self.basis = system.embedding @ np.linalg.inv(system.embedding[indices])
        origin = system.lift([0.0, 0.0], model.values)
        self.origin = origin - self.basis @ origin[indices]

    def states(self, points: Array) -> Array:
        return self.origin + points @ self.basis.T

    def path(self, points: Array) -> Line:
        return dict(zip(self.model.compartments, self.states(points).T, strict=True))

    def margin(self, points: Array) -> Array:
        """How far inside the feasible region the points are."""
        room = np.inf if self.limit is None else self.limit - points.sum(axis=-1)
        return np.minimum(self.states(points).min(axis=-1), room)

    def field(self, box: Sequence[tuple[float, float]]) -> tuple[Array, Array, Array, Array]:
        x, y = (np.linspace(low, high, _GRID) for low, high in box)
        # Just inside the axes, so that an axis which is invariant is not drawn as a nullcline.
        points = np.stack(np.meshgrid(x + 1e-12 * np.ptp(x), y + 1e-12 * np.ptp(y)), axis=-1)
        states = np.moveaxis(self.states(points), -1, 0)
        rates = self.model.system.field.rhs.many(states, self.model.values)[..., self.indices]
        rates[self.margin(points) < -1e-9 * max(x[-1], y[-1])] = np.nan
        return x, y, rates[..., 0], rates[..., 1]

    def nullclines(self, field: tuple[Array, Array, Array, Array], k: int) -> tuple[Line, ...]:
        from contourpy import contour_generator  # like SciPy, imported only if needed

        lines = contour_generator(field[0], field[1], field[2 + k], line_type="Separate").lines(0)
        return tuple(self.path(np.asarray(line)) for line in lines)

    def separatrix(self, saddle: Equilibrium, box: Sequence[tuple[float, float]]) -> Line | None:
        """Run time backwards from the saddle, both ways along its stable eigenvector."""
        model, state = self.model, self.model.system.vector(saddle.state)
        centre, size = state[self.indices], np.array([high for _, high in box])
        if self.margin(centre) <= 0:
            return None  # its stable manifold is an edge of the region
        eigenvalues, vectors = np.linalg.eig(model.jacobian(state)[self.indices] @ self.basis)
        direction = vectors[:, eigenvalues.real.argmin()].real
        direction *= _OFFSET / np.abs(direction / centre).max()
        rhs, values, (i, j) = model.system.field.rhs, model.values, self.indices
        rows = np.column_stack([self.origin, self.basis]).tolist()
        limit = np.inf if self.limit is None else self.limit
        far = float(3 * max(*size, self.limit or 0))

        def backwards(_: float, point: Array) -> list[float]:
            x, y = point.tolist()
            rates = rhs([a + b * x + c * y for a, b, c in rows], values).tolist()
            return [-rates[i], -rates[j]]

        def room(point: list[float]) -> float:
            x, y = point
            return min(limit - x - y, far - x, far - y, *[a + b * x + c * y for a, b, c in rows])

        try:
            left, right = (
                integrate(
                    backwards,
                    centre + side * direction,
                    400 / float(np.abs(eigenvalues).min()),
                    report=3,
                    margin=room,
                    rtol=1e-10,
                    atol=1e-14 * centre,
                    first_step=1e-3 / np.abs(eigenvalues).max(),
                ).states
                for side in (-1, 1)
            )
        except Failure as failure:
            raise ComputationError(f"The separatrix could not be followed: {failure}") from None
        return self.path(np.vstack([left[::-1], centre, right]))

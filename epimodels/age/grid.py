"""A model laid out on a mesh that fits it, and refinement until results stop changing."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import ComputationError, InputError
from .mesh import ROUNDING, Decay, Mesh
from .model import AgeModel
from .profiles import NO_AGES, Array, Profile

T = TypeVar("T")

# Refining until the results settle.
#: The relative change at which two grids agree: the one part in 1e7 that `analyse` promises.
_TOLERANCE = 1e-7
#: Smaller results are judged as if this large, so a result of 0 has to settle only to 1e-12.
_SMALL = 1e-5
#: Grids to try. Each starts from twice the panels of the one before, so the last from 64 times.
_LEVELS = 7

# The mesh that level 0 starts from.
#: The hazard to which a cohort is followed. It leaves 1e-11 alive, far below `_TOLERANCE`.
_DEPTH = 25
#: Panels of equal width. They are only a start, since any that is too coarse is split.
_EVEN_PANELS = 64
#: Further edges, four to each halving, run down to 6e-8 of the last age: rates are steep at birth.
_GRADED_PANELS, _GRADED_HALVINGS = 96, 24

# Splitting panels.
#: The error allowed on a panel at level 0, a tenth of that allowed in the results.
_PANEL_TOLERANCE = 1e-8
#: So many levels each tighten that tenfold, which takes it down to `ROUNDING`.
_TIGHTENINGS = 4
#: The infected class may jump by this many panel tolerances, which is `_TOLERANCE` at level 0.
_JUMP_ALLOWANCE = 10
#: The most hazard on a panel. The panel's polynomial follows a fall by exp(-3) to about 1e-7.
_PANEL_HAZARD = 3
#: A panel this narrow, relative to its age, pins down a jump far within `_TOLERANCE`.
_NARROWEST = 1e-9
#: Splitting stops here, where `Decay` needs 80 MB for the 10 by 10 matrices of the panels.
_MAX_PANELS = 100_000
#: The first panel is not split below this age, which keeps its nodes clear of underflow at 1e-308.
_YOUNGEST_EDGE = 1e-250

# The range of ages.
#: The search for the last age multiplies the age by a factor, so it has to start above 0.
_FIRST_AGE = 1e-2
#: That factor. The search overshoots by at most a fifth, and takes 13 steps to a power of ten.
_AGE_FACTOR = 1.2
#: An age that counts as for ever. It ends the search after at most 140 steps.
_FOR_EVER = 1e9
#: An age with more hazard is refused: survival to it is 0 in floating point, as it is from 746.
_MAX_HAZARD = 10_000
#: exp overflows above 709. This cap leaves a factor of 1e47 for the sums that follow.
_MAX_EXPONENT = 600


class Grid:
    """The profiles of a model at the nodes of a mesh.

    `exposure` is the susceptibility or the force of infection, whichever the model gives.
    """

    def __init__(self, model: AgeModel, mesh: Mesh) -> None:
        self.model = model
        self.mesh = mesh
        self.mortality, self.fertility, self.fatality, self.exposure = (
            profile(mesh.ages) for profile in model.profiles
        )
        self.hazard = mesh.to_nodes(self.mortality)
        self.recovery = Decay(mesh, model.gamma)

    def cases(self, infections: Array) -> Array:
        """Return y for a given flow into the infected class.

        In the limit it is the y at which the flows in and out balance at every age.
        """
        if self.model.limit:
            return infections / self.model.gamma
        return self.recovery.solve(infections)[0]

    def discount(self, growth: float) -> Array:
        """Return exp(-growth * age) times survival from other causes."""
        return np.exp(np.minimum(-growth * self.mesh.ages - self.hazard, _MAX_EXPONENT))


def fit(
    model: AgeModel, level: int = 0, ages: Array = NO_AGES, extra: Sequence[Profile] = ()
) -> Grid:
    """Lay out a model, with edges at `ages`. Each level is finer and reaches older ages."""
    if not isinstance(model, AgeModel):
        raise InputError(f"Expected an AgeModel, not {type(model).__name__}.")
    mortality = model.profiles.mortality
    oldest, depth = ages.max(initial=0), _DEPTH * 2**level
    end = _horizon(mortality, oldest, depth, model.max_age)
    mesh = Mesh(np.union1d(_first_edges(end, level, (*model.profiles, *extra)), [oldest]))
    tolerance = _PANEL_TOLERANCE * 0.1 ** min(level, _TIGHTENINGS)
    while len(mesh.widths) <= _MAX_PANELS:
        mesh = _trimmed(mesh, mortality, oldest, depth)
        grid = Grid(model, mesh)
        coarse = _coarse(grid, extra, tolerance)
        if not coarse.any():
            _check_births_and_exposure(grid)
            # A resolved mesh stays so with more edges, and testing thousands would be slow.
            return Grid(model, Mesh(np.union1d(mesh.edges, ages))) if ages.size > 1 else grid
        if mesh.edges[1] < _YOUNGEST_EDGE:
            raise InputError(
                "A profile rises too steeply towards age 0 to be integrated. "
                "It may grow like a**-p for p up to 0.9."
            )
        mesh = mesh.split(coarse)
    raise ComputationError(
        f"The profiles are not resolved by {_MAX_PANELS} panels of age. "
        "Smooth them, or give them as arrays."
    )


def _horizon(mortality: Profile, start: float, depth: float, max_age: float) -> float:
    """Find an age that about exp(-depth) of those aged `start`, or fewer, live to see."""
    age, hazard = max(start, _FIRST_AGE), 0.0
    while hazard < depth and age < max_age:
        if age > _FOR_EVER:
            raise InputError("mortality lets some people live for ever. Raise it or set max_age.")
        span = Mesh(np.array([age, min(_AGE_FACTOR * age, max_age)]))
        hazard += span.integral(mortality(span.ages))
        age = span.edges[1]
    return min(age, max_age)


def _first_edges(end: float, level: int, profiles: Sequence[Profile]) -> Array:
    """Return edges up to `end`: evenly spaced, crowded towards birth, and at every knot."""
    even = np.linspace(0, end, _EVEN_PANELS * 2**level + 1)
    graded = end * 0.5 ** np.linspace(0, _GRADED_HALVINGS, _GRADED_PANELS * 2**level + 1)
    edges = np.concatenate([even, graded, *(profile.knots for profile in profiles)])
    edges = np.unique(edges[edges <= end])
    # Edges that differ by rounding alone would leave panels with no room for nodes.
    return edges[np.append(np.diff(edges) > ROUNDING * edges[1:], True)]


def _trimmed(mesh: Mesh, mortality: Profile, oldest: float, depth: float) -> Mesh:
    """Drop the panels that fewer than exp(-depth) of those aged `oldest` live to enter."""
    hazard = mesh.to_edges(mortality(mesh.ages))
    reach = np.interp(oldest, mesh.edges, hazard) + depth
    if reach > depth + _MAX_HAZARD:
        raise InputError(f"Nobody lives to age {oldest:.6g}. Ask for younger ages.")
    return Mesh(mesh.edges[: np.searchsorted(hazard, reach) + 1])


def _check_births_and_exposure(grid: Grid) -> None:
    """Refuse a model in which nobody has children, or nobody can be infected."""
    profiles = grid.model.profiles
    for profile, values in (
        (profiles.fertility, grid.fertility),
        (profiles.exposure, grid.exposure),
    ):
        if not values.any():
            raise InputError(f"{profile.name} is 0 at every age that people reach. Raise it.")


def _coarse(grid: Grid, extra: Sequence[Profile], tolerance: float) -> NDArray[np.bool_]:
    """Mark the panels on which a profile, survival or the infected class is not resolved."""
    mesh = grid.mesh
    mortality, *others = grid.model.profiles
    coarse = mesh.misfit(mortality, grid.mortality) > tolerance
    coarse |= mesh.by_panel(grid.mortality) > _PANEL_HAZARD
    survival = np.exp(-np.maximum(grid.hazard, 0))
    sampled = [grid.fertility, grid.fatality, grid.exposure, *(p(mesh.ages) for p in extra)]
    for profile, values in zip([*others, *extra], sampled, strict=True):
        coarse |= mesh.misfit(profile, values) > tolerance * mesh.integral(values * survival)
    if not coarse.any() and not grid.model.limit:
        coarse = grid.recovery.jumps(grid.exposure) > _JUMP_ALLOWANCE * tolerance
    return coarse & (mesh.widths > _NARROWEST * mesh.edges[1:])


def converge(
    model: AgeModel,
    compute: Callable[[Grid], T],
    numbers: Callable[[T], ArrayLike],
    ages: Array = NO_AGES,
    extra: Sequence[Profile] = (),
    small: float = _SMALL,
) -> tuple[T, float]:
    """Compute on ever finer grids until two agree; return the result and its last change.

    The change is relative, but values below `small` are judged as if they were that large.
    """
    previous, change = None, math.inf
    for level in range(_LEVELS):
        grid = fit(model, level, ages, extra)
        # A coarse grid may overflow. What is not finite never passes the comparison below.
        with np.errstate(all="ignore"):
            result = compute(grid)
            current = np.asarray(numbers(result), dtype=float)
            if previous is not None and previous.shape == current.shape:
                scale = np.maximum(np.abs(current), small)
                change = float((np.abs(current - previous) / scale).max(initial=0))
                if change < _TOLERANCE:
                    return result, change
        previous = current
    raise ComputationError(
        f"The results still change by {change:.1g} on the finest grid of ages. There may be no "
        "stable age distribution, as when the population shrinks as fast as its oldest members "
        "die. Set max_age, or keep the case fatality below 1."
    )

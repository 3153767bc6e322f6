"""Birth cohorts one step apart, and the step that ages them."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import exprel, hyp1f1

from ..errors import ComputationError, InputError
from .grid import Grid
from .mesh import Mesh
from .model import AgeModel
from .persistent import PersistentSolution
from .profiles import Array, Profile

#: A prevalence this close to underflow, at 1e-308, counts as none.
EXTINCT = 1e-280
#: A share of a step that is put down to rounding, which is about 1e-10 in a million steps.
_SLIVER = 1e-9
#: Each step passes over every cohort several times, so this bounds its cost: 7 MB for a state.
_MAX_COHORTS = 300_000
#: With fewer cells than this, one step takes up a third of the longest life or more.
_MIN_CELLS = 4
#: The weight of newborns in their own births. Births are divided by 1 minus it, so it stays small.
_MAX_OWN_BIRTHS = 0.25
#: A cell of this share of a step is whole, despite rounding. Only the last can be cut short.
_WHOLE_CELL = 0.999
#: The share who may outlive the lattice. They drop out of the totals, which are off by as much.
_OUTLIVING = 1e-6
#: A step over which the force of infection doubles or halves is too long for the trapezoid rule.
_MAX_FORCE_RATIO = 2
#: The share of a cohort that the explicit half step may infect. Above 1, fewer than none are left.
_MAX_INFECTED = 0.5
#: The relative accuracy of the implicit force, so that 1000 steps lose at most about 1e-6 by it.
_FORCE_TOLERANCE = 1e-9
#: The secant method converges faster than linearly, so one that needs more steps has failed.
_SECANT_STEPS = 50


def steps_to_cover(length: float, step: float) -> int:
    """Return the number of steps that cover `length`, without an extra one for rounding."""
    return math.ceil(length / step - _SLIVER)


class _HalfStep(NamedTuple):
    """The cohorts after the half of a step's infections that the old force of infection causes."""

    #: The susceptible who have escaped so far.
    waiting: Array
    #: Of the cases so far, those who are still infected when the step ends.
    carried: Array
    #: The immune, with the cases so far who recover before the step ends.
    recovered: Array
    #: kappa times the total of `carried`.
    pressure: float
    #: The total of `carried` and `recovered`, with their newborn.
    reached: float


class Lattice:
    """Cohorts one step apart. A state holds their densities divided by survival from other causes.

    What remains is smooth, and is joined by straight lines. Survival enters only the weights,
    which are integrated on the fitted mesh, so an infinite mortality at birth costs no accuracy.
    """

    def __init__(self, model: AgeModel, fitted: Mesh, step: float) -> None:
        end = fitted.edges[-1]
        cells = steps_to_cover(end, step)
        if cells > _MAX_COHORTS:
            raise InputError(
                f"Ages up to {end:.6g} need over {_MAX_COHORTS} cohorts. Raise step or set max_age."
            )
        self.model, self.step = model, step
        self.ages = step * np.arange(cells + 1.0)
        self._cut_short = end < model.max_age
        self._grid = grid = Grid(model, Mesh(np.union1d(fitted.edges, self.ages[:-1])))
        self._cell = np.searchsorted(self.ages, grid.mesh.edges[:-1], side="right") - 1
        self._offset = grid.mesh.ages / step - self._cell[:, None]
        hazard = grid.mesh.to_edges(grid.mortality)
        self.survival = np.exp(-np.interp(self.ages, grid.mesh.edges, hazard))
        self.people = self._weights(grid.discount(0))
        self._births = self._birth_weights()

        widths = np.add(*self._moments(np.ones_like(grid.fatality)))
        self._spared = np.maximum(1 - np.add(*self._moments(grid.fatality)) / widths, 0)
        self._enter, self._leave = self._exposure_weights(widths)
        self._most = self._enter.max()
        self._old, self._early, self._late = _still_infected(model.gamma * step)
        #: What each cohort adds to the total after a step, with its newborn.
        self._counts = self.people[1:] + self._births * self.people[0]
        #: Takes those left susceptible to their own total, and to two sums for each unit of force:
        #: the total of the late cases who live, and kappa times those of them still infected.
        living = self._late + (1 - self._late) * self._spared
        self._late_sums = np.array(
            [
                self._counts,
                self._counts * living * self._leave,
                model.kappa * self._late * self._leave * self.people[1:],
            ]
        )

    def _birth_weights(self) -> Array:
        """Return the weights that give the newborn cohort from all the older ones."""
        grid = self._grid
        births = self._weights(grid.fertility * grid.discount(0))
        if len(self.ages) - 1 < _MIN_CELLS or births[0] > _MAX_OWN_BIRTHS:
            raise InputError(f"A step of {self.step:.6g} is as long as a generation. Lower it.")
        # The newborn cohort is on both sides of the birth law, which is solved for it.
        return births[1:] / (1 - births[0])

    def _exposure_weights(self, widths: Array) -> tuple[Array, Array]:
        """Return half a step times the susceptibility, on entering and on leaving each cell.

        They come from the line that best fits it on the cell, kept from going negative.
        """
        left, right = (moment / widths for moment in self._moments(self._grid.exposure))
        mean = left + right
        tilt = np.clip(3 * (right - left), -mean, mean) * (widths > _WHOLE_CELL * self.step)
        return self.step / 2 * (mean - tilt), self.step / 2 * (mean + tilt)

    def _moments(self, values: Array) -> tuple[Array, Array]:
        """Integrate over each cell against the lines that fall from 1 to 0 and rise from 0 to 1."""
        by_panel = self._grid.mesh.by_panel
        return (
            np.bincount(self._cell, by_panel(values * (1 - self._offset))).astype(float),
            np.bincount(self._cell, by_panel(values * self._offset)).astype(float),
        )

    def _weights(self, values: Array) -> Array:
        left, right = self._moments(values)
        return np.append(left, 0) + np.append(0, right)

    def from_profiles(self, profiles: list[Profile]) -> Array:
        """Return the state that has these densities, and exactly their totals."""
        ages = self._grid.mesh.ages
        return np.array([self._weights(profile(ages)) for profile in profiles]) / self.people

    def from_solution(self, solution: PersistentSolution) -> Array:
        """Return the state of a persistent solution, with a total of 1."""
        oldest = min(self._grid.mesh.edges[-1], solution.max_age)
        table = solution.by_age(np.minimum(self.ages, oldest))
        shares = np.array([table.susceptible, table.infected, table.immune])
        state = shares * table.density * (self.ages < oldest + self.step) / self.survival
        return state / (state @ self.people).sum()

    def joined(self, state: Array) -> Array:
        """Return `state` with the cohort born at time 0 set to the mean of its two sides.

        Initial data need not obey the birth law, and then a jump travels with that cohort.
        """
        state = state.copy()
        state[:, 0] /= 2
        state[0, 0] += state[:, 1:].sum(axis=0) @ self._births / 2
        return state

    def too_short(self, state: Array) -> bool:
        """Tell whether the people who outlive the lattice matter."""
        outliving = state[:, -1].sum() * self.survival[-1] * self.ages[-1]
        return self._cut_short and outliving > _OUTLIVING

    def supports_outbreak(self, state: Array) -> bool:
        """Tell whether there are enough susceptible people for the prevalence to rise."""
        exposed = (self._enter + self._leave) * state[0, :-1] @ self.people[:-1] / self.step
        return bool(self.model.kappa * exposed > self.model.gamma)

    def advance(self, state: Array, prevalence: float, time: float) -> Array:
        """Take one step. Infection follows the trapezoid rule, so the new force is implicit."""
        force = self.model.kappa * prevalence
        half = self._first_half(state, force)
        if force == 0 or prevalence < EXTINCT or not (half.reached or half.waiting.any()):
            new = self._second_half(half, force, half.waiting / (1 + force * self._leave))
            new[1] = 0
            return new
        guess, last_guess, last_miss = force, math.nan, math.nan
        for _ in range(_SECANT_STEPS):
            escaped = half.waiting / (1 + guess * self._leave)
            implied = self._implied_force(half, guess, escaped)
            gradual = 1 / _MAX_FORCE_RATIO < implied / force < _MAX_FORCE_RATIO
            if not gradual or force * self._most > _MAX_INFECTED:
                break
            miss = implied - guess
            if abs(miss) < _FORCE_TOLERANCE * implied:
                return self._second_half(half, guess, escaped)
            # The secant method, after one plain substitution.
            slope = (miss - last_miss) / (guess - last_guess)
            guess, last_guess, last_miss = guess - miss / (slope if slope < 0 else -1), guess, miss
        raise ComputationError(
            f"At time {time:.6g} the epidemic moves too fast for a step of {self.step:.6g}. "
            "Lower step."
        )

    def _first_half(self, state: Array, force: float) -> _HalfStep:
        """Apply the force at the start of the step. The oldest cohort leaves the lattice."""
        x, y, z = state[:, :-1]
        early = force * self._enter * x
        carried = self._old * y + self._early * early
        recovered = z + self._spared * (y + early - carried)
        return _HalfStep(
            waiting=x - early,
            carried=carried,
            recovered=recovered,
            pressure=self.model.kappa * (carried @ self.people[1:]),
            reached=carried @ self._counts + recovered @ self._counts,
        )

    def _second_half(self, half: _HalfStep, force: float, escaped: Array) -> Array:
        """Apply a force at the end of the step, which some have `escaped`, and add the newborn."""
        new, exposed = np.zeros((3, len(self.ages))), self._leave * escaped
        new[0, 1:] = escaped
        new[1, 1:] = half.carried + force * self._late * exposed
        new[2, 1:] = half.recovered + force * (1 - self._late) * self._spared * exposed
        new[0, 0] = (new[:, 1:] @ self._births).sum()
        return new

    def _implied_force(self, half: _HalfStep, force: float, escaped: Array) -> float:
        """Solve force = kappa * prevalence, given the susceptible and the total under `force`.

        The late cases are proportional to the force, so they move to the left side.
        """
        susceptible, late, infectious = self._late_sums @ escaped
        return float(half.pressure / (half.reached + susceptible + force * late - infectious))


def _still_infected(exits: float) -> tuple[float, float, float]:
    """Return the shares still infected after a step: of old cases, and of early and late new ones.

    `exits` is gamma times the step. They are exact when incidence is linear in time, however
    large it is.
    """
    late = hyp1f1(1, 3, -exits)
    return math.exp(-exits), 2 * exprel(-exits) - late, late

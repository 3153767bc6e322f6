"""All the equilibria of a model."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from ...errors import InputError, public
from ...model import Model
from ...model.field import Array
from ..preparation import prepared
from .roots import Roots, distinct, steady_states
from .stability import Equilibrium, classify, equilibrium_table
from .untouched import never_infected


@dataclass(frozen=True)
class Equilibria:
    """A sequence of `Equilibrium`, in order of the number infected.

    `complete` is true only when algebra shows that none is missing. If the equilibria form a line
    or a surface, `continuum` is true and one of them stands for the rest.
    """

    equilibria: tuple[Equilibrium, ...]
    complete: bool
    continuum: bool = False

    def __len__(self) -> int:
        return len(self.equilibria)

    def __iter__(self) -> Iterator[Equilibrium]:
        return iter(self.equilibria)

    def __getitem__(self, index: int) -> Equilibrium:
        return self.equilibria[index]

    @property
    def endemic(self) -> tuple[Equilibrium, ...]:
        """Those with infection, lowest first."""
        return tuple(found for found in self if found.kind == "endemic")

    @property
    def disease_free(self) -> tuple[Equilibrium, ...]:
        """Those without infection."""
        return tuple(found for found in self if found.kind == "disease-free")

    @property
    def note(self) -> str:
        """Why the list may not be complete; empty if it is."""
        if self.continuum:
            return "The equilibria form a line or a surface, of which one point is listed."
        return (
            ""
            if self.complete
            else "The equilibria come from a numerical search; others may exist."
        )

    def _repr_markdown_(self) -> str:
        table = equilibrium_table(self.equilibria) if self else "There is no equilibrium."
        return f"{table}\n\n{self.note}".strip()


@public
def equilibria(model: Model) -> Equilibria:
    """Return every equilibrium with no negative compartment, without a starting guess.

    Rational rates are solved by exact elimination. Other rates, and systems that exceed the
    budget for algebra, are searched numerically and marked as not `complete`.

    Examples
    --------
    >>> from epimodels import load
    >>> [found.type for found in equilibria(load("knipl2013.limit"))]
    ['node', 'saddle', 'node']
    """
    return within_budget(model, None)


def within_budget(model: Model, budget: int | None) -> Equilibria:
    """Return `equilibria`, with a budget for elimination as in `steady_states`."""
    model = prepared(model)
    roots = steady_states(model, budget=budget)
    continuum = bool(roots.on_continuum)
    found = tuple(classify(model, state) for state in listed(model, roots))
    return Equilibria(found, roots.exact and not continuum, continuum)


def listed(model: Model, roots: Roots) -> list[Array]:
    """Return the isolated states and one for each kind of continuum, least infected first."""
    infected, states = model.system.is_infected, list(roots.states)
    if uninfected := [state for state in roots.on_continuum if not state[infected].any()]:
        # Elimination also lists the ends of a line; they are not isolated.
        states = [
            s for s in states if s[infected].any() or classify(model, s).type != "non-hyperbolic"
        ]
        chosen = uninfected[:1]
        with suppress(InputError):  # only R0 needs to know which is meant
            chosen = never_infected(model) or chosen
        states = distinct(states + chosen)
    states += [state for state in roots.on_continuum if state[infected].any()][:1]
    return sorted(states, key=lambda state: (state[infected].sum(), state.sum()))

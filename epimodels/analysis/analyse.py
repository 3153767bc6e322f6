"""The whole analysis of one model, and its result. `steps.py` has the order of the work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from ..errors import public
from ..model import Model
from ..model.field import Array
from ..model.printing import to_text
from ..model.tables import escape
from ..progress import Progress
from .as_json import to_json
from .clear import Range
from .continuation.branch_points import SpecialPoint
from .continuation.branches import Diagram
from .dynamics.portrait import Portrait, portrait, settling_time
from .dynamics.simulation import FOR_PICTURES, Trajectory, simulate
from .dynamics.starts import starts as choose_starts
from .findings.judge import findings
from .findings.wording import conclusion
from .formulas.results import Formulas
from .invasion.infections import counted
from .invasion.reproduction import NextGeneration
from .invasion.strains import Strain
from .invasion.threshold import Threshold
from .steady.equilibria import Equilibria
from .steady.totals import on_totals
from .windows import Window

# Most analyses need none of these, and importing them would lengthen every command.
if TYPE_CHECKING:
    from .continuation.plane import Plane
    from .cycles.results import Cycle, Cycles
    from .dynamics.outbreak import Outbreak


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that `analyse` found. A part that does not apply, or was not asked for, is None.

    Attributes
    ----------
    model
        The model as analysed: without counters, and with any total or infected compartment added.
    next_generation, equilibria, strains, formulas
        At the model's own parameter values.
    outbreak
        What follows from the model's `initial` state.
    threshold, diagram
        In the first parameter varied.
    clear
        Each range of that parameter without an endemic state. An unbounded end is None.
    cycle_branches
        The periodic orbits that start at the diagram's Hopf points; `cycles` holds those at the
        model's own values.
    plane
        The curves in two parameters.
    warnings
        Doubts about the model, and limits of the result.
    failures
        The parts that a solver could not finish, and why.
    """

    model: Model
    next_generation: NextGeneration | None
    equilibria: Equilibria
    threshold: Threshold | None
    diagram: Diagram | None
    cycle_branches: "Cycles | None"
    cycles: "tuple[Cycle, ...] | None"
    plane: "Plane | None"
    warnings: tuple[str, ...]
    failures: tuple[str, ...]
    outbreak: "Outbreak | None" = None
    strains: tuple[Strain, ...] | None = None
    formulas: Formulas | None = None
    clear: tuple[Range, ...] | None = None
    # The rest serve the conclusion: the model before it was `prepared`, what was varied, the
    # threshold's turns, and where `clear` was sought.
    #: :meta private:
    given: Model | None = field(default=None, repr=False)
    #: :meta private:
    parameter: str | None = field(default=None, repr=False)
    #: :meta private:
    turns: dict[str, float] | None = field(default=None, repr=False)
    #: :meta private:
    searched: Window | None = field(default=None, repr=False)

    @property
    def r0(self) -> float | None:
        """The basic reproduction number."""
        return None if self.next_generation is None else self.next_generation.r0

    @property
    def points(self) -> tuple[SpecialPoint, ...]:
        """The special points of the diagram."""
        return () if self.diagram is None else self.diagram.points

    @property
    def infected(self) -> tuple[str, ...]:
        """The compartments that R0 counts as infected."""
        return self.model.infected

    @property
    def new_infections(self) -> dict[str, str] | None:
        """What R0 counts as new in each infected compartment, in the syntax of model files."""
        if self.next_generation is None:
            return None
        return {name: to_text(rate) for name, rate in counted(self.model.system).items()}

    @cached_property
    def conclusion(self) -> str:
        """What the analysis means, in plain words."""
        return conclusion(findings(self))

    @cached_property
    def trajectories(self) -> dict[str, Trajectory]:
        """Solutions that show the possible outcomes, each under a description of its start."""
        return {
            title: simulate(
                self.model, self._until, start, tolerance=FOR_PICTURES, stop_at_zero=True
            )
            for title, start in self._starts.items()
        }

    @cached_property
    def portrait(self) -> Portrait | None:
        """A phase portrait, if the model has two or three free compartments."""
        system, starts = self.model.system, list(self._starts.values())
        if len(system.kept) not in (2, 3):
            return None
        centre = np.mean(
            [*starts, *(self.model.system.vector(e.state) for e in self.equilibria)], axis=0
        )
        for low, high in product((0.2, 1.8), (0.1, 1, 2.5)):
            starts.append(on_totals(self.model, centre * np.where(system.is_infected, high, low)))
        return portrait(self.model, starts=starts, until=self._until)

    @property
    def transient(self) -> bool:
        """Whether there are only outbreaks to speak of, and no bifurcation.

        :meta private:
        """
        branches = self.diagram.branches if self.diagram else ()
        endemic = self.equilibria.endemic or any(b.kind == "endemic" for b in branches)
        return self.equilibria.continuum and not endemic

    @property
    def _until(self) -> float:
        # In a closed epidemic no eigenvalue tells how long the outbreak lasts.
        settling = settling_time(self.equilibria) * (5 if self.equilibria.continuum else 1)
        return max(settling, 4 * (self.outbreak and self.outbreak.peak_time or 0))

    @cached_property
    def _starts(self) -> dict[str, Array]:
        generation = self.next_generation
        return choose_starts(self.model, self.equilibria, generation.state if generation else None)

    def to_json(self) -> str:
        """Return the results as JSON, as ``epimodels analyse --json`` prints them."""
        return to_json(self)

    def _repr_markdown_(self) -> str:
        notes = [f"- {escape(note)}" for note in (*self.failures, *self.warnings)]
        return "\n".join([escape(self.conclusion), "", *notes]).strip()


@public
def analyse(
    model: Model, vary: Mapping[str, Sequence[float]] | None = None, *, cycles: bool = False
) -> Analysis:
    """Return R0, the equilibria, the threshold and the bifurcation diagram of a model.

    Parameters
    ----------
    vary
        One or two parameters, each with its (low, high). A second adds the curves in their plane.
        By default the transmission rate varies, over a window that holds the threshold.
    cycles
        Whether to follow periodic orbits from the Hopf points.

    Examples
    --------
    >>> from epimodels import load
    >>> analyse(load("knipl2013.limit")).threshold.direction
    'backward'
    """
    from .steps import Steps  # which builds the `Analysis` defined here

    with Progress() as progress:
        return Steps(model, progress).run(vary or {}, cycles)

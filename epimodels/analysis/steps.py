"""The parts of an analysis in turn, with every choice that the reader left open made for them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ..errors import ComputationError, InputError, public
from ..model import Model
from ..model.model import freed
from ..progress import Progress
from .analyse import Analysis
from .clear import clear_ranges
from .continuation.branches import Diagram, branches
from .defaults import transmission_rate, window_around
from .formulas.results import formulas
from .invasion.reproduction import NextGeneration, next_generation
from .invasion.strains import strains
from .invasion.threshold import threshold
from .preparation import prepared
from .steady.disease_free import disease_free
from .steady.equilibria import Equilibria, equilibria
from .steady.totals import check_totals
from .warnings import conventions, model_warnings
from .windows import Window, check_window

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Steps:
    """Runs the parts, so that one which fails or is interrupted leaves the others standing.

    `ready` is given the analysis so far, each time that a part of it is final.
    """

    #: The analysis so far. It exists once `ready` has been called.
    so_far: Analysis

    def __init__(
        self, model: Model, progress: Progress, ready: Callable[[Analysis], object] = lambda _: None
    ) -> None:
        self.given, self.progress, self.ready = model, progress, ready
        self.warnings: list[str] = []
        self.failures: list[str] = []

    def run(self, vary: Mapping[str, Sequence[float]], cycles: bool) -> Analysis:
        """Return the whole analysis, as `analyse` describes it."""
        self.given = freed(self.given, vary)
        given, windows = self.given, _windows(self.given, vary)
        self.progress.doing = "Checking the model"
        model = prepared(given)
        check_totals(model)
        self.warnings += model_warnings(given, model)
        found = self._attempt("Finding the equilibria", equilibria, model)
        generation = self._invasion(model, found)
        found = Equilibria((), complete=False) if found is None else found
        self.so_far = Analysis(model, generation, found, None, None, None, None, None, (), ())
        self._add(given=given)
        if generation:
            self._add(strains=self._attempt("The strains", strains, model) or None)
        if given.initial:
            from .dynamics.outbreak import outbreak

            self._add(outbreak=self._attempt("The outbreak", outbreak, given, found.equilibria))
        if parameter := next(iter(windows), None) or transmission_rate(model, generation):
            self._vary(parameter, windows.get(parameter))
        self._add(formulas=self._attempt("The formulas", formulas, model))
        if cycles and self.so_far.diagram:
            self._cycles(self.so_far.diagram)
        if len(windows) == 2:
            from .continuation.plane import curves

            plane = self._attempt("Following the curves", curves, given, windows)
            self.warnings += plane.notes if plane else ()
            self._add(plane=plane)
        return self.so_far

    def _attempt(
        self,
        what: str,
        part: Callable[Arguments, Result],
        *given: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Result | None:
        self.progress.doing = what
        try:
            return public(part)(*given, **named)
        except ComputationError as error:
            self.failures.append(f"{what} failed. {error}")
            return None

    def _add(self, **parts: Any) -> None:
        notes: dict[str, Any] = {"warnings": tuple(self.warnings), "failures": tuple(self.failures)}
        self.so_far = replace(self.so_far, **parts, **notes)
        self.ready(self.so_far)

    def _invasion(self, model: Model, found: Equilibria | None) -> NextGeneration | None:
        """R0, with a warning on whatever limits it."""
        self.progress.doing = "Finding R0"
        self.warnings += filter(None, [found.note if found is not None else ""])
        try:
            generation = next_generation(model)
        except ComputationError as error:
            self.warnings.append(str(error))
            return None
        if found is not None and not found.disease_free:
            self.warnings.append(
                "There is no disease-free state. Unless infection is imported or the population "
                "never settles, check the list under 'infected'."
            )
        if generation is None:
            return None
        if len(disease_free(model)) > 1:
            self.warnings.append(
                "Several disease-free states are stable. R0 is the largest of their values."
            )
        self.warnings += conventions(model)
        return generation

    def _vary(self, parameter: str, window: Window | None) -> None:
        """Add the threshold, the diagram and the clear ranges in one parameter."""
        model, crossing = prepared(self.given, [parameter]), None
        if self.so_far.next_generation:
            near = float(np.clip(model.parameters[parameter], *window)) if window else None
            crossing = self._attempt("The threshold", threshold, model, parameter, near=near)
        self._add(parameter=parameter, threshold=crossing)
        if crossing:
            self._add(turns=self._attempt("The search for turns", lambda: crossing.turns))
        window = window or window_around(model, parameter, crossing)
        if window[0] == window[1]:  # the bounds allow no other value
            return
        self._add(diagram=self._attempt("The diagram", branches, model, parameter, window))
        diagram = self.so_far.diagram
        ranges = diagram and self._attempt("The search for clear ranges", clear_ranges, diagram)
        clear, searched = ranges or (None, None)
        if searched and searched != model.bounds[parameter]:
            self.warnings.append(
                f"Ranges without an endemic state were sought only for {parameter} from "
                f"{searched[0]:g} to {searched[1]:g}, as the branches could not be followed "
                "further."
            )
        self._add(clear=clear, searched=searched)

    def _cycles(self, diagram: Diagram) -> None:
        """Add the orbits from the Hopf points, followed as far as the model's own value."""
        from .cycles.results import Cycles, cycles

        model, name, (low, high) = diagram.model, diagram.parameter, diagram.window
        value, margin = model.parameters[name], 0.02 * (high - low)

        def follow() -> Cycles:
            if low < value < high:
                return cycles(diagram)
            ends = np.clip([value - margin, value + margin], *model.bounds[name])
            return cycles(branches(model, name, (min(low, ends[0]), max(high, ends[1]))))

        here = None
        if (orbits := self._attempt("Following the cycles", follow)) is not None:
            self.warnings += [each.note for each in orbits.branches if each.end == "unresolved"]
            here = self._attempt("Finding the cycles", lambda: tuple(orbits.at(value)))
        self._add(cycle_branches=orbits, cycles=here)


def _windows(model: Model, vary: Mapping[str, Sequence[float]]) -> dict[str, Window]:
    names = [model.parameter_named(name) for name in vary]
    if len(names) > 2 or len(set(names)) < len(names):
        raise InputError("At most two different parameters can vary. For more, use a sweep.")
    ranges = zip(names, vary.values(), strict=True)
    return {name: check_window(model, name, window) for name, window in ranges}

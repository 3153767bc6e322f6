"""The `analyse` command, which prints each part when it is ready and keeps it if interrupted."""

import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..analysis.analyse import Analysis
from ..analysis.as_json import to_json
from ..analysis.preparation import prepared
from ..analysis.steps import Steps
from ..errors import ComputationError, InputError, public
from ..model import Model
from ..model.definition import read_formula
from ..model.formats import omissions
from ..progress import Progress
from ..replacing import replacing
from ..report.terminal import closing, sections
from ..systems import load
from .convert import changed, with_advice

#: The shells' exit status for Ctrl-C.
INTERRUPTED = 130


def print_analysis(
    source: str,
    infected: str | None,
    pairs: Sequence[tuple[str, str]],
    vary: Sequence[tuple[str, Any, Any]],
    cycles: bool,
    show: str | None,
    as_json: bool,
    output: Path | None,
) -> None:
    """Print the summary or the JSON of a model's analysis, and write its report to `output`."""
    if output and output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report is a web page. End the name {output} in .html.")
    windows = {name: ends for name, *ends in vary}
    if len(windows) < len(vary):
        raise InputError("--vary names a parameter twice. Give each one once.")
    printer = _Printer(as_json, lambda message: with_advice(message, source, infected))
    try:
        with replacing(output) if output else nullcontext() as scratch, printer.progress:
            printer.progress.doing = "Reading the model"
            with omissions.collected() as omitted:
                model = load(source, infected)
            model = changed(model, pairs, source, infected)
            if as_json and (echo := model.system.echo()):
                with printer.progress.aside():
                    click.echo(echo, err=True)
            if show is not None:
                _check_shown(model, show, drawn=output is not None)
            steps = Steps(model, printer.progress, printer.add)
            steps.warnings += omitted
            try:
                analysis = public(steps.run)(windows, cycles)
            except InputError as error:
                raise InputError(printer.advised(f"{source}: {error}")) from None
            printer.finish(analysis)
            if scratch:
                printer.progress.doing = "Drawing the report"
                from ..report.page import report

                scratch.write_text(report(analysis, show), encoding="utf-8")
    except KeyboardInterrupt:
        printer.interrupted(f" {output} was not written." if output else "")
        sys.exit(INTERRUPTED)
    if analysis.failures:
        raise ComputationError(" ".join(analysis.failures))


class _Printer:
    """Prints the warnings and the sections that are new. JSON is printed whole, at the end."""

    def __init__(self, as_json: bool, advised: Callable[[str], str]) -> None:
        self.as_json, self.advised, self.progress = as_json, advised, Progress()
        self.unfinished: Analysis | None = None
        self.warnings = self.sections = 0

    def add(self, so_far: Analysis) -> None:
        self.unfinished = so_far
        texts = [] if self.as_json else list(sections(so_far))
        with self.progress.aside():
            for warning in so_far.warnings[self.warnings :]:
                click.echo(f"Warning: {self.advised(warning)}", err=True)
            for text in texts[self.sections :]:
                click.echo(f"{text}\n")
        self.warnings, self.sections = len(so_far.warnings), len(texts)

    def finish(self, analysis: Analysis) -> None:
        self.progress.doing = "The conclusion"
        text = analysis.to_json() if self.as_json else closing(analysis)
        with self.progress.aside():
            self.unfinished = None
            click.echo(text)

    def interrupted(self, remark: str) -> None:
        """Say what is missing. There is no conclusion, as one from a few parts could mislead."""
        failures = self.unfinished.failures if self.unfinished else ()
        failures += (f"{self.progress.doing} was interrupted, and nothing after it was done.",)
        if self.as_json and self.unfinished:
            click.echo(to_json(replace(self.unfinished, failures=failures), finished=False))
        click.echo(f"\n{' '.join(failures)}{remark}", err=True)


def _check_shown(model: Model, show: str, drawn: bool) -> None:
    try:
        formula = read_formula(model.system, show)
    except InputError as error:
        raise InputError(f"--show: {error}") from None
    ready = prepared(model)
    counters = set(model.compartments) - {*ready.compartments, *ready.parameters, *ready.derived}
    if used := sorted(counters & {name.name for name in formula.free_symbols}):
        raise InputError(
            f"--show: {used[0]} only counts events, so it has no steady level. Show the rate at "
            "which it grows, or another compartment."
        )
    if not drawn:
        click.echo("Warning: --show only affects the report. Add -o report.html.", err=True)

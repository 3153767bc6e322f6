"""The `sweep` command: a grid from the command line, and its rows as a CSV file."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..analysis.sweep.grid import Sweep, check_size, sweep
from ..analysis.warnings import parameter_warnings
from ..errors import ComputationError, InputError
from ..model import Model
from ..model.entries import at
from ..model.expressions import number
from ..model.field import Array
from ..model.model import freed
from ..replacing import replacing_all
from ..systems import load

COLUMNS = ("r0", "endemic", "stable_endemic", "bistable", "prevalence", "error")
_PICTURES = (".png", ".svg", ".pdf")
_BLOCK = 20_000


def sweep_table(
    source: str,
    grid: Sequence[tuple[str, str, str, str]],
    pairs: Sequence[tuple[str, str]],
    output: Path,
    plot: Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    infected: str | None = None,
) -> str:
    """Sweep a model over (name, low, high, count) axes, write the table, and return its note."""
    model = load(source, infected)
    model = freed(model, (entry[0] for entry in (*grid, *pairs)))
    names = [model.parameter_named(entry[0]) for entry in (*grid, *pairs)]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"'{name}' is given twice. Keep one --grid or one -p for it.")
    model = model.with_parameters(dict(pairs))
    axes = _axes(model, grid)
    if output.suffix.lower() != ".csv":
        raise InputError(f"A sweep is written as CSV, so {output} would mislead. End it in .csv.")
    if plot and plot.suffix.lower() not in _PICTURES:
        raise InputError(f"Cannot tell what to draw in {plot}. End it in .png, .svg or .pdf.")
    if plot and sum(len(values) > 1 for values in axes.values()) != 2:
        raise InputError("--plot draws a plane. Give --grid twice, each with a COUNT above 1.")
    if echo := model.system.echo():
        click.echo(echo, err=True)
    for warning in parameter_warnings(model):
        click.echo(f"Warning: {warning}", err=True)
    with replacing_all([output, plot] if plot else [output]) as scratch:
        result = sweep(model, axes, jobs=jobs, scheduler=scheduler)
        try:
            write_csv(result, scratch[0])
            if plot:
                _draw(result, scratch[1])
        except OSError as error:
            raise ComputationError(
                f"Cannot write the sweep: {error.strerror}. Make room, or choose another place."
            ) from None
    return result.note


def _axes(model: Model, grid: Sequence[tuple[str, str, str, str]]) -> dict[str, Array]:
    if not grid:
        raise InputError("There is nothing to sweep. Add an axis, as in --grid beta 0.1 0.5 100.")
    spans = {}
    for name, *texts in grid:
        with at(f"--grid {name}"):
            low, high, count = map(number, texts)
            if count < 1 or count % 1:
                raise InputError(f"COUNT is {count:g}. Give a whole number, at least 1.")
            if low > high:
                raise InputError(f"LOW, {low:g}, is above HIGH, {high:g}. Swap them.")
            if (low == high) != (count == 1):
                raise InputError(
                    "The values run from LOW to HIGH. Give LOW below HIGH and a COUNT above 1, "
                    "or make them equal with a COUNT of 1."
                )
        spans[name] = low, high, int(count)
    check_size(count for *_, count in spans.values())
    return {name: _evenly(*span) for name, span in spans.items()}


def _evenly(low: float, high: float, count: int) -> Array:
    """Evenly spaced values, with 0.3 where `linspace` gives 0.30000000000000004."""
    values = np.linspace(low, high, count)
    decimals = 14 - int(np.floor(np.log10(max(abs(low), abs(high)) or 1)))
    if 0 <= decimals <= 22 and (high - low) / count > 10.0 ** (2 - decimals):
        values[1:-1] = values[1:-1].round(decimals)
    return values


def write_csv(result: Sweep, path: Path) -> None:
    """Write a row for each point, with the last parameter changing fastest."""
    header = [f"{name} (parameter)" if name in COLUMNS else name for name in result.grid]
    size, axes = result.r0.size, result.grid.values()
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*header, *COLUMNS])
        for start in range(0, size, _BLOCK):
            places = np.unravel_index(np.arange(start, min(start + _BLOCK, size)), result.r0.shape)
            r0, endemic, stable, bistable, prevalence, error = (
                getattr(result, name)[places] for name in COLUMNS
            )
            failed = endemic < 0
            columns = [
                *(_numbers(axis[place]) for axis, place in zip(axes, places, strict=True)),
                _cells(r0, np.isnan(r0)),
                _cells(endemic, failed),
                _cells(stable, failed),
                _cells(np.where(bistable, "true", "false"), failed),
                _cells(prevalence, np.isnan(prevalence)),
                [text and _as_text(text) for text in error],
            ]
            writer.writerows(zip(*columns, strict=True))


def _numbers(values: Array) -> list[str]:
    """Print each of many repeated values once."""
    distinct, places = np.unique(values, return_inverse=True)
    return np.array([repr(value) for value in distinct.tolist()], dtype=object)[places].tolist()


def _cells(values: Any, missing: Any) -> list[Any]:
    return np.where(missing, "", values.astype(object)).tolist()


def _as_text(text: str) -> str:
    """Keep a spreadsheet from taking text for a formula. A name never looks like one."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _draw(result: Sweep, path: Path) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure

    from ..plots.regimes import regime_map
    from ..plots.style import STYLE, legend

    with style.context(STYLE):
        figure = Figure(figsize=(6.5, 4.8))
        regime_map(result, figure.subplots())
        legend(figure, columns=3)
        figure.savefig(path)

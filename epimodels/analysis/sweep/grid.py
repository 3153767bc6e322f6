"""R0, the number of endemic states and their stability over a grid of parameters."""

import os
import pickle
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from math import ceil, prod
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors import InputError, public
from ...model import Model
from ...model.entries import at
from ...model.expressions import number
from ...model.field import Array
from ...model.model import freed
from ...model.tables import escape, markdown_table
from ..preparation import prepared
from ..windows import check_corners
from .points import Points
from .rows import Rows, Solver, blank

MAX_POINTS = 20_000_000
_MAX_AXES = 24


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The analysis at each point of a grid. Each array has one axis for each name in `grid`.

    Attributes
    ----------
    grid
        The values of each parameter.
    r0
        NaN where there is no stable disease-free state, or where R0 could not be computed.
    endemic, stable_endemic
        How many endemic states there are, and how many of them are stable; -1 where the
        equilibria could not be computed.
    bistable
        Whether at least two equilibria are stable, counting disease-free ones.
    prevalence
        The sum of the infected compartments at the highest stable state; NaN if none is stable.
    error
        Why a point failed, or empty text.
    complete
        Whether algebra shows that no equilibrium is missing, as in `Equilibria`.
    """

    grid: dict[str, Array]
    r0: Array
    endemic: NDArray[np.int32]
    stable_endemic: NDArray[np.int32]
    bistable: NDArray[np.bool_]
    prevalence: Array
    error: np.ndarray
    complete: NDArray[np.bool_]

    @property
    def note(self) -> str:
        """How many points failed or may lack an equilibrium; empty if none."""
        notes, size = [], self.error.size
        if len(errors := self.error[self.error != ""]):
            notes.append(f"{len(errors):,} of {size:,} points failed. The first: {errors[0]}")
        if unproved := int((~self.complete & (self.endemic >= 0)).sum()):
            notes.append(
                f"At {unproved:,} of {size:,} points the list of equilibria may be incomplete: "
                "they were found by a numerical search, or they form a line or a surface."
            )
        return " ".join(notes)

    def __repr__(self) -> str:
        return f"<Sweep: {' x '.join(f'{len(v)} {name}' for name, v in self.grid.items())}>"

    def _repr_markdown_(self) -> str:
        columns = np.stack([self.endemic, self.stable_endemic, self.bistable], axis=-1)
        regimes, counts = np.unique(columns[self.endemic >= 0], axis=0, return_counts=True)
        rows = [[n, k, bool(both), c] for (n, k, both), c in zip(regimes, counts, strict=True)]
        table = markdown_table(["Endemic states", "Stable", "Bistable", "Points"], rows)
        return f"{table}\n\n{escape(self.note)}".strip()


@public
def sweep(
    model: Model,
    grid: Mapping[str, ArrayLike],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Return R0, the number of endemic states and their stability at each point of a grid.

    Each point gets the answer of `r0` and `equilibria`, but thousands are solved at once. A point
    that fails keeps its error, and the others go on.

    Parameters
    ----------
    grid
        The values of each of any number of parameters. Every combination is a point.
    jobs
        How many local processes share the work. By default this process does it all.
    scheduler
        In place of `jobs`, the address of a Dask scheduler.
    progress
        Whether to show a progress bar on standard error. By default, only on a terminal.

    Examples
    --------
    >>> from epimodels import load
    >>> sweep(load("knipl2013.limit"), {"beta": [0.3, 0.33, 0.4]}).endemic.tolist()
    [0, 2, 1]
    """
    from tqdm import tqdm

    model = freed(model, grid if isinstance(grid, Mapping) else ())
    axes = _read_grid(model, grid)
    _check_workers(jobs, scheduler)
    shape = tuple(map(len, axes.values()))
    rows = blank(prod(shape))
    hidden = None if progress is None else not progress
    with (
        tqdm(desc="Sweep", total=prod(shape), unit=" points", disable=hidden) as bar,
        closing(_chunks(model, axes, jobs, scheduler)) as chunks,  # type: ignore[type-var]
    ):
        for span, found in chunks:
            for name, column in found.items():
                rows[name][span] = column
            bar.update(span.stop - span.start)
    return Sweep(axes, **{name: column.reshape(shape) for name, column in rows.items()})


def check_size(counts: Iterable[int]) -> None:
    """Refuse a grid that would not fit in memory."""
    if prod(counts) > MAX_POINTS:
        raise InputError(
            f"The grid has more than {MAX_POINTS:,} points. Use fewer values, or sweep it in parts."
        )


def _read_grid(model: Model, grid: Any) -> dict[str, Array]:
    if not isinstance(grid, Mapping) or not 0 < len(grid) <= _MAX_AXES:
        raise InputError(
            f"A grid gives values to between 1 and {_MAX_AXES} parameters. "
            "Write it as in {'beta': [0.1, 0.2, 0.3]}."
        )
    axes: dict[str, Array] = {}
    for written, values in grid.items():
        name = model.parameter_named(written)
        if name in axes:
            raise InputError(f"'{name}' is in the grid twice. Keep one of them.")
        with at(name):
            axes[name] = _read_axis(values)
        check_size(map(len, axes.values()))
    check_corners(model, {name: (axis.min(), axis.max()) for name, axis in axes.items()})
    return axes


def _read_axis(values: Any) -> Array:
    check_size([len(values[: MAX_POINTS + 1])] if isinstance(values, range) else [])
    numeric = np.asarray(values).dtype.kind in "fiu" if hasattr(values, "dtype") else False
    axis = np.array(values, dtype=float if numeric else object)
    if axis.ndim != 1 or not axis.size:
        raise InputError("Expected a flat list of values. Give at least one, as in [0.1, 0.2].")
    if not numeric:
        axis = np.array([number(value) for value in axis])
    if not np.isfinite(axis).all():
        raise InputError("A value is not finite. Give finite numbers.")
    return axis


def _check_workers(jobs: Any, scheduler: Any) -> None:
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 1):
        raise InputError(f"jobs is {jobs!r}. Give a whole number, at least 1.")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError("Give the scheduler's address as text, such as tcp://127.0.0.1:8786.")
    if jobs is not None and scheduler is not None:
        raise InputError("A cluster uses its own workers. Give jobs or a scheduler, not both.")


def _chunks(
    model: Model, axes: dict[str, Array], jobs: int | None, scheduler: str | None
) -> Iterator[tuple[slice, Rows]]:
    """Yield rows as they are ready. The chunks, and so the rows, are the same wherever they run."""
    shape = tuple(map(len, axes.values()))
    given, model = model, prepared(model, axes)
    solver, total = Solver(), prod(shape)

    def values(places: Any) -> dict[str, Array]:
        indices = np.unravel_index(places, shape)
        return {name: axis[i] for (name, axis), i in zip(axes.items(), indices, strict=True)}

    sample = np.random.default_rng(0).integers(total, size=32)
    count = ceil(total / solver.chunk_size(Points(model, values(sample), len(sample))))
    spans = (slice(total * k // count, total * (k + 1) // count) for k in range(count))
    chunks = ((span, values(np.arange(span.start, span.stop))) for span in spans)
    if scheduler is None and min(jobs or 1, count) == 1:
        for span, free in chunks:
            yield span, solver.rows(Points(model, free, span.stop - span.start))
        return
    from .workers import on_cluster, on_processes

    packed = pickle.dumps((given, list(axes)))
    tasks = ((span, (packed, free, span.stop - span.start)) for span, free in chunks)
    if scheduler is None:
        yield from on_processes(_work, tasks, min(jobs or 1, count, os.cpu_count() or 1))
    else:
        yield from on_cluster(_work, tasks, scheduler.strip())


# FLINT's working precision is global, so the threads of a Dask worker take turns.
_turn = threading.Lock()


def _work(packed: bytes, free: dict[str, Array], count: int) -> Rows:
    with _turn:
        model, solver = _unpacked(packed)
        return solver.rows(Points(model, free, count))


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> tuple[Model, Solver]:
    """A worker compiles each model once, however many chunks it is sent."""
    return prepared(*pickle.loads(packed)), Solver()

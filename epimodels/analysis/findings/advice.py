"""Deciding what a change of the varied parameter would do."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from ...errors import ComputationError, InputError, public
from ...model import Model
from ..clear import inside
from ..invasion.reproduction import along
from ..invasion.strains import Strain
from ..preparation import prepared
from ..steady.equilibria import Equilibria, within_budget
from ..steady.roots import QUICK
from ..steady.totals import as_sound
from ..windows import Window
from . import kinds

if TYPE_CHECKING:
    from ..analyse import Analysis

#: "Just past" a value is this share of the way to the next that matters.
_JUST_PAST = 1e-3
#: An edge this close to the threshold, relative to it, is the threshold.
_AT_THRESHOLD = 1e-7
#: A sentence names no more turns, folds or takeovers than this. The tables have them all.
_MOST_NAMED = 3
#: Nor a turn that takes more than a hundredfold change, which is seldom a meaningful value.
_WITHIN_REACH = math.log(100)


def advice(analysis: Analysis, grow: bool | None, harmless: bool) -> Iterator[kinds.Finding]:
    """Yield the direction of the bifurcation, and what would end the infection or keep it out.

    `grow` is what R0 says of a few cases. `harmless` is true if nothing was found to sustain them.
    """
    found, crossing, name = analysis.equilibria, analysis.threshold, analysis.parameter
    if name is None:
        return
    if found.continuum and not found.endemic:  # no births, and so nothing endemic at any value
        yield from [kinds.ThresholdAt(name, crossing.value)] if crossing else ()
        return
    takeovers = list(_takeovers(analysis, name))
    yield from takeovers
    if crossing:
        yield _direction(analysis)
    elif analysis.diagram and not analysis.failures:
        if grow is not None and not takeovers and (not analysis.clear if grow else found.endemic):
            yield kinds.ThresholdAt(name, None)
        if folds := [point.value for point in analysis.diagram.of_kind("fold")]:
            yield kinds.Folds(name, tuple(folds[:_MOST_NAMED]))
    if analysis.clear is not None:
        yield from _control(analysis, name, grow, harmless)


def _direction(analysis: Analysis) -> kinds.Direction:
    crossing, values = analysis.threshold, analysis.model.parameters
    assert crossing is not None and analysis.next_generation is not None
    turns = {} if crossing.direction == "degenerate" else analysis.turns or {}
    # A parameter that leaves R0 alone, and without which the bifurcation is forward, is a cause.
    effects = analysis.next_generation.elasticities
    causes = [n for n, turn in turns.items() if not effects[n] and 0 <= turn < values[n]]
    causes = causes if crossing.direction == "backward" else []
    # Rounded, so that of two parameters that act as a ratio the first is always named first.
    distance = {n: round(_distance(values[n], turn), 6) for n, turn in turns.items()}
    near = (n for n in turns if n in causes or distance[n] < _WITHIN_REACH)
    near = (n for n in near if as_sound(analysis.model.unchecked(n, turns[n]), analysis.model))
    nearest = sorted(near, key=lambda n: (n not in causes, distance[n]))
    named = tuple((n, turns[n] > values[n], turns[n]) for n in nearest[:_MOST_NAMED])
    return kinds.Direction(crossing.direction, tuple(causes[:_MOST_NAMED]), named)


def _distance(value: float, other: float) -> float:
    """How large a change is: the logarithm of its factor, or a large number if it has none."""
    if value * other > 0:
        return abs(math.log(other / value))
    return 1e3 + abs(other - value)  # after every factor, since no float is e^1000


def _control(
    analysis: Analysis, name: str, grow: bool | None, harmless: bool
) -> Iterator[kinds.Finding]:
    model = prepared(analysis.given or analysis.model, [name])
    value, bounds, endemic = model.parameters[name], model.bounds[name], analysis.equilibria.endemic
    searched = analysis.searched or bounds
    ranges = [
        (-math.inf if low is None else low, math.inf if high is None else high)
        for low, high in analysis.clear or ()
    ]

    def inner(end: float) -> float | None:
        return None if end in searched else end

    if not endemic and grow is not True:
        here = next((r for r in ranges if r[0] <= value <= r[1]), None)
        if here and grow is False and (here != searched or searched == bounds):
            yield kinds.Margin(name, *map(inner, here))
        return
    if harmless and grow is False:
        return
    r0 = along(model, name)
    safe = [r for r in ranges if not r[0] < value < r[1] and r0(_just_inside(r, value)) < 1]
    if not safe:
        if endemic or not analysis.threshold:
            yield kinds.NoRemedy(name, None if searched == bounds else searched, bool(ranges))
        else:
            yield kinds.ThresholdAt(name, analysis.threshold.value)
        return
    edge, far = min((_ends(r, value) for r in safe), key=lambda ends: _distance(value, ends[0]))
    factor = math.exp(_distance(value, edge)) if min(value, edge) > 0 else None
    low, high = analysis.diagram.window if analysis.diagram else bounds
    yield kinds.Change(
        name, far > edge, edge, inner(far), factor, bool(endemic), not low <= edge <= high
    )
    if endemic and analysis.threshold:
        yield from _past_threshold(model, name, analysis.threshold.value, edge, far)


def _ends(range_: Window, value: float) -> Window:
    """The end of a range that is nearer to a value outside it, and the other end."""
    low, high = range_
    return (low, high) if value <= low else (high, low)


def _just_inside(range_: Window, value: float) -> float:
    edge = _ends(range_, value)[0]
    return edge + _JUST_PAST * (inside(*range_) - edge)


def _past_threshold(
    model: Model, name: str, threshold: float, edge: float, far: float
) -> Iterator[kinds.Finding]:
    """Say what is left between R0 = 1 and the edge of the clear range, if those differ."""
    if math.isclose(threshold, edge, rel_tol=_AT_THRESHOLD) or (threshold > edge) == (far > edge):
        return
    past = threshold + _JUST_PAST * (edge - threshold)
    if along(model, name)(past) < 1 and (found := _equilibria(model, name, past)):
        yield kinds.PastThreshold(threshold, any(state.stable for state in found.endemic))


def _equilibria(model: Model, name: str, value: float) -> Equilibria | None:
    with suppress(InputError, ComputationError):
        return public(within_budget)(model.unchecked(name, value), QUICK)
    return None


def prevailing(strains: Sequence[Strain], found: Equilibria) -> tuple[tuple[str, ...], ...]:
    """Return the strains that are present in each stable endemic state."""
    present = (
        tuple(" + ".join(s.infected) for s in strains if any(e.state[n] for n in s.infected))
        for e in found.endemic
        if e.stable
    )
    return tuple(dict.fromkeys(present))


def _takeovers(analysis: Analysis, name: str) -> Iterator[kinds.Finding]:
    """The crossings of endemic branches at which other strains come to prevail."""
    model, strains = analysis.model, analysis.strains or ()
    crossings = [
        point.value
        for point in analysis.points
        if strains and point.kind == "transcritical" and any(point.state[n] for n in model.infected)
    ]
    last = math.nan
    for value in crossings[: 2 * _MOST_NAMED]:
        if math.isclose(value, last, rel_tol=_AT_THRESHOLD):
            continue
        last, step = value, _JUST_PAST**2 * (abs(value) or 1)
        sides = [_equilibria(model, name, value + side) for side in (-step, step)]
        below, above = (prevailing(strains, found) if found else () for found in sides)
        if len(below) == len(above) == 1 and below != above:
            yield kinds.Takeover(name, value, below[0], above[0])

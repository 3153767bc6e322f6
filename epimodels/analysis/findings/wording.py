"""Each finding in plain words."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import singledispatch

from ...model.tables import digits
from ..steady.stability import WORDS
from . import kinds

_NO_THRESHOLD = {
    "imported": "Infection keeps arriving from outside, so there is no disease-free state or R0.",
    "restless": "The population has no steady state without infection, so there is no R0.",
    "unstable": "Even without infection no steady state is stable, so there is no R0.",
    "unknown": "R0 could not be found for this model at these values.",
    "spent": (
        "R0 = 0 only because nobody is left susceptible in the end, which says nothing about an "
        "outbreak before then. Give a starting state as 'initial' to follow one."
    ),
    "misleading": (
        "The next-generation matrix gives R0 = {r0}, but that does not agree with the stability of "
        "the disease-free state, so it is no threshold here. Check 'infected' and 'new_infections'."
    ),
}
_DIRECTIONS = {
    "backward": "is backward{}: endemic states exist below the threshold.",
    "forward": "is forward.",
    "degenerate": "is degenerate: the usual test gives it no direction.",
}
#: A growing population with a smaller share infected than this has outgrown its infection.
_SOME = 1e-6
_STARTS = {
    "initial": "Eventually",
    "few": "In a simulation from a few cases,",
    "beside": "In simulations that start close by,",
}


def conclusion(findings: Iterable[kinds.Finding]) -> str:
    """Return the findings as a paragraph."""
    return " ".join(filter(None, map(_say, findings)))


def _listed(names: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _called(parameter: str) -> str:
    """A parameter may be called R0, and need not equal the model's reproduction number."""
    return f"the parameter {parameter}" if re.fullmatch("R_?0_?", parameter) else parameter


@singledispatch
def _say(finding: kinds.Finding) -> str:
    raise NotImplementedError(f"{type(finding).__name__} has no wording.")


@_say.register
def _few_cases(finding: kinds.FewCases) -> str:
    if finding.grow is None:
        return "R0 = 1, so the model is at its threshold."
    if finding.r0 == math.inf:
        return "R0 is infinite, as the infected never run out, so a few cases start an outbreak."
    if finding.unlike and finding.grow:
        return f"Among the wholly susceptible, R0 = {digits(finding.r0)}."
    if finding.unlike:
        return f"Once the population has settled without infection, R0 = {digits(finding.r0)}."
    outcome = "start an outbreak" if finding.grow else "die out"
    return f"R0 = {digits(finding.r0)}, so a few cases {outcome}."


@_say.register
def _no_threshold(finding: kinds.NoThreshold) -> str:
    return _NO_THRESHOLD[finding.reason].format(r0=digits(finding.r0))


@_say.register
def _start(finding: kinds.Start) -> str:
    found, opening = finding.outbreak, "From the initial state, "
    if found.reproduction is not None and math.isfinite(found.reproduction):
        opening = f"At the start each case causes about {digits(found.reproduction, 3)} more, and "
    if found.peak == 0:
        return "The initial state has no infection."
    hosts, peak, time = found.hosts
    opening += "the number infected" if peak == found.peak else " + ".join(hosts)
    if peak is None:
        return f"{opening} keeps rising."
    if time is None:
        return f"{opening} rises towards {digits(peak)}."
    if time == 0:
        return f"{opening} never exceeds its first value, {digits(peak)}."
    return f"{opening} peaks at {digits(peak)} at t = {digits(time)}."


@_say.register
def _endemic_states(finding: kinds.EndemicStates) -> str:
    count, stable = len(finding.stable), finding.stable.count(True)
    if stable and finding.despite:
        return "Yet there is a stable endemic state, so a large outbreak can persist."
    if stable:
        states = (
            "is a stable endemic state" if stable == 1 else f"are {stable} stable endemic states"
        )
        return f"There {states}."
    if not count and finding.unsteady:
        return "No steady state has infection." if finding.certain else ""
    if not count:
        return "There is no endemic state." if finding.certain else "No endemic state was found."
    if None in finding.stable:
        return f"The stability of {'the' if count == 1 else 'an'} endemic state is {WORDS[None]}."
    subject = "only endemic state is" if count == 1 else f"{count} endemic states are all"
    return f"The {subject} {WORDS[False]}."


@_say.register
def _course(finding: kinds.Course) -> str:
    end, opening = finding.fate, _STARTS[finding.start]
    share = f"{digits(100 * end.share, 2)}%"
    if end.kind == "unknown":
        return (
            f"A simulation had not settled by t = {digits(end.times[-1], 3)}, so we cannot tell "
            "whether the infection persists."
        )
    if end.kind == "oscillates":
        levels = f"between about {digits(end.low, 3)} and {digits(end.high, 3)}"
        return f"{opening} the sum of the infected compartments keeps oscillating, {levels}."
    if end.kind == "grows":
        infected = (
            f"{share} stay infected" if end.share > _SOME else "the share infected falls to 0"
        )
        return (
            f"{opening} the population grows without bound, and {infected}. To analyse that state, "
            "write the model in proportions."
        )
    if end.kind == "dwindles":
        halving = digits(math.log(2) / -end.rate, 3)
        return (
            f"{opening} about {share} stay infected while the population dwindles, halving every "
            f"{halving} units of time."
        )
    if end.kind == "collapses":
        return f"{opening} a population of hosts, which has no births, dies out altogether."
    if finding.extinct:
        return f"{opening} the host ({' + '.join(finding.extinct)}) dies out, with its infection."
    if end.kind == "persists":
        return f"{opening} the infection persists at a steady level."
    left = [f"{name} = {digits(x)}" for name, x in (end.final or {}).items() if x]
    if end.final and not left:
        return f"{opening} the infection ends, but only with the whole population gone."
    shown = finding.start == "initial" and 0 < len(left) <= 4
    return f"{opening} the infection ends{f', leaving {_listed(left)}' if shown else ''}."


@_say.register
def _host(finding: kinds.HostCanDieOut) -> str:
    return (
        f"The host ({' + '.join(finding.population)}) can die out: the state without it is stable."
    )


@_say.register
def _cycles(finding: kinds.CyclesHere) -> str:
    sentences = [
        f"A cycle with period {digits(period)} is {WORDS[stable]}."
        for stable, period in finding.cycles
    ]
    return " ".join(sentences) or "No cycle from a Hopf point in the window reaches these values."


@_say.register
def _hopf(finding: kinds.HopfInWindow) -> str:
    return (
        "The window holds a Hopf point, where oscillations begin; "
        "--cycles, or cycles=True, follows them."
    )


def _prevails(strains: Sequence[str]) -> str:
    return f"{_listed(strains)} {'prevails alone' if len(strains) == 1 else 'coexist'}"


@_say.register
def _strains(finding: kinds.Strains) -> str:
    numbers = _listed([f"{digits(r0)} for {name}" for name, r0 in finding.numbers])
    outcomes = [_prevails(strains) for strains in finding.prevailing if strains]
    opening = "Depending on the start," if len(outcomes) > 1 else "At the stable endemic state,"
    outcome = f" {opening} {_listed(outcomes, 'or')}." if outcomes else ""
    return f"The strains' own reproduction numbers are {numbers}.{outcome}"


@_say.register
def _takeover(finding: kinds.Takeover) -> str:
    place = f"As {_called(finding.parameter)} rises past {digits(finding.value)}"
    if len(finding.below) == len(finding.above) == 1:
        return f"{place}, {finding.above[0]} takes over from {finding.below[0]}."
    return f"{place}, {_prevails(finding.above)}."


@_say.register
def _direction(finding: kinds.Direction) -> str:
    because = f", because of {_listed([*map(_called, finding.causes)])}" if finding.causes else ""
    sentence = f"The bifurcation at R0 = 1 {_DIRECTIONS[finding.direction].format(because)}"
    turns = [
        f"{_called(n)} {'above' if up else 'below'} {digits(x, 3)}" for n, up, x in finding.turns
    ]
    other = "forward" if finding.direction == "backward" else "backward"
    return f"{sentence} It turns {other} for {_listed(turns, 'or')}." if turns else sentence


@_say.register
def _threshold(finding: kinds.ThresholdAt) -> str:
    if finding.value is None:
        return f"No value of {_called(finding.parameter)} brings R0 to 1."
    return f"R0 = 1 at {_called(finding.parameter)} = {digits(finding.value)}."


@_say.register
def _folds(finding: kinds.Folds) -> str:
    values = _listed([digits(value) for value in finding.values])
    return f"Two equilibria meet in a fold at {_called(finding.parameter)} = {values}."


@_say.register
def _change(finding: kinds.Change) -> str:
    aim = "To leave no endemic state" if finding.endemic else "To keep the infection out"
    must = "must" if finding.endemic else "would have to"
    move, side = ("rise", "above") if finding.rise else ("fall", "below")
    factor = f" by a factor of {digits(finding.factor)}," if finding.factor else ""
    outside = " That is outside the range that was varied." * finding.outside
    limit = "" if finding.far is None else f", but not {side} {digits(finding.far)}"
    target = f"to {side} {digits(finding.edge)}{limit}"
    return f"{aim}, {_called(finding.parameter)} {must} {move}{factor} {target}.{outside}"


@_say.register
def _past_threshold(finding: kinds.PastThreshold) -> str:
    place = f"{digits(finding.value)}, where R0 = 1"
    if finding.stable:
        return f"Merely passing {place}, is not enough."
    return f"Just past {place}, no endemic state is stable, so a smaller change may do."


@_say.register
def _margin(finding: kinds.Margin) -> str:
    ends = {"above": finding.low, "below": finding.high}
    limits = [f"{side} {digits(end)}" for side, end in ends.items() if end is not None]
    if not limits:
        return f"No value of {_called(finding.parameter)} brings an endemic state."
    return f"No endemic state appears while {_called(finding.parameter)} stays {_listed(limits)}."


@_say.register
def _no_remedy(finding: kinds.NoRemedy) -> str:
    name = _called(finding.parameter)
    values = f"every allowed value of {name}"
    if finding.searched:
        low, high = map(digits, finding.searched)
        values = f"every value of {name} that could be searched, from {low} to {high}"
    if finding.unsafe:
        return f"At {values}, there is an endemic state or no stable disease-free one."
    return f"An endemic state remains at {values}, so use another control."


@_say.register
def _failed(finding: kinds.Failed) -> str:
    return "Part of the analysis failed, so this is not the whole picture."

"""An analysis as text for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..analysis.analyse import Analysis
from ..analysis.clear import Range
from ..analysis.formulas.results import Formulas
from ..analysis.formulas.statements import statements
from ..analysis.invasion.reproduction import NextGeneration
from ..analysis.invasion.threshold import Threshold
from ..analysis.steady.stability import WORDS
from ..model.printing import to_text
from ..model.tables import digits

#: A formula longer than a few lines is left to the JSON and the report.
_LONGEST_FORMULA = 400


def summary(analysis: Analysis) -> str:
    """Return the main results, ending with the conclusion."""
    return "\n\n".join([*sections(analysis), closing(analysis)])


def closing(analysis: Analysis) -> str:
    """Return the conclusion."""
    return textwrap.fill(analysis.conclusion, 88)


def sections(analysis: Analysis) -> Iterator[str]:
    """Yield the results in the order in which they are computed, so that more only adds to them."""
    model, generation, crossing = analysis.model, analysis.next_generation, analysis.threshold
    name = "".join(letter for letter in model.name if letter.isprintable())
    yield f"{name}\n{_wrap(_pairs({**model.parameters, **model.derived}))}"
    if echo := (analysis.given or model).system.echo():
        yield echo
    if generation is not None:
        yield _reproduction(analysis, generation)
    found = analysis.equilibria
    title = (
        "Equilibria, complete by elimination" if found.complete else "Equilibria, perhaps not all"
    )
    yield _states(title, [([e.kind, WORDS[e.stable], e.type], e.state) for e in found])
    if analysis.strains:
        rows = [
            [" + ".join(s.infected), f"R0 = {digits(s.r0)}, invasion number {digits(s.invasion)}"]
            for s in analysis.strains
        ]
        yield _table("Strains", rows)
    if (course := analysis.outbreak) is not None:
        table = _table(
            "Outbreak from the initial state",
            [
                ["reproduction number", course.reproduction],
                ["peak of all infected", course.peak],
                ["time of the peak", course.peak_time],
                ["final state", "" if course.final else None],
            ],
        )
        yield f"{table.rstrip()}\n{_wrap(_pairs(course.final or {}), ' ' * 6)}".rstrip()
    if crossing is not None and not analysis.transient:
        yield _threshold(crossing)
        if analysis.turns:
            yield f"With R0 held at 1, the direction turns at\n{_wrap(_pairs(analysis.turns))}"
    if (diagram := analysis.diagram) is not None and not analysis.transient:
        low, high = map(digits, diagram.window)
        title = f"Special points for {diagram.parameter} from {low} to {high}"
        labels = [
            [p.kind, _pairs({diagram.parameter: p.value})]
            + ([f"{p.criticality}, period {digits(p.period)}"] if p.period else [])
            for p in diagram.points
        ]
        yield _states(title, list(zip(labels, (p.state for p in diagram.points), strict=True)))
    if analysis.clear is not None and not analysis.transient:
        lines = [f"  {span(each)}" for each in analysis.clear] or ["  none"]
        yield "\n".join([f"Ranges of {analysis.parameter} without an endemic state", *lines])
    if analysis.formulas and (text := _formulas(analysis.formulas)):
        yield text
    if analysis.cycles is not None:
        ranges = [
            (
                [WORDS[c.stable], f"period {digits(c.period)}"],
                {n: f"{digits(c.min[n])} to {digits(c.max[n])}" for n in model.infected},
            )
            for c in analysis.cycles
        ]
        yield _states("Cycles", ranges)
    if (plane := analysis.plane) is not None:
        curves = [["curves", [curve.kind for curve in plane.curves]]]
        yield _table("Two parameters", curves + [[p.kind, _pairs(p.values)] for p in plane.points])


def _reproduction(analysis: Analysis, generation: NextGeneration) -> str:
    """R0, and what it counted."""
    formula = "" if generation.formula is None else to_text(generation.formula)
    lines = [f"R0 = {digits(generation.r0)}"]
    if 0 < len(formula) < _LONGEST_FORMULA:
        lines.append(f"   = {formula}")
    lines.append(_wrap(f"infected: {', '.join(analysis.infected)}"))
    lines += [
        f"  new infections in {n}: {rate}" for n, rate in (analysis.new_infections or {}).items()
    ]
    if len(analysis.equilibria.disease_free) > 1 or analysis.equilibria.continuum:
        lines += ["  at the disease-free state", _wrap(_pairs(generation.state), " " * 6)]
    return "\n".join(lines)


def _threshold(crossing: Threshold) -> str:
    rows: dict[str, object] = {
        "R0 = 1 at": crossing.value,
        "direction": crossing.direction,
        "a, b": (crossing.a, crossing.b),
    }
    if crossing.critical is not None:
        rows["critical value"] = crossing.critical
        rows["R0 there"] = crossing.critical_r0
        rows["effort"] = crossing.effort
    return _table(f"Threshold in {crossing.parameter}", rows.items())


def _formulas(formulas: Formulas) -> str:
    """The derived formulas. A formula is never broken, so that it can be copied."""
    lines = ["Formulas"]
    for statement in statements(formulas, typeset=False):
        lines += [_fill(statement.sentence), *(f"      {line}" for line in statement.text)]
        lines.append(_fill(statement.remark))
    return "\n".join(filter(None, lines))


def _fill(sentence: str) -> str:
    return textwrap.fill(sentence, 88, initial_indent="  ", subsequent_indent="  ")


def span(ends: Range) -> str:
    """Return a range in words."""
    low, high = ends
    if low is None:
        return "at any value" if high is None else f"up to {digits(high)}"
    return f"from {digits(low)} {'upwards' if high is None else f'to {digits(high)}'}"


def _pairs(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {digits(value)}" for name, value in values.items())


def _wrap(pairs: str, indent: str = "  ") -> str:
    """Break a list of pairs only after its commas."""
    joined = pairs.replace(" ", "\0").replace(",\0", ", ")
    lines = textwrap.fill(joined, 88, initial_indent=indent, subsequent_indent=indent)
    return lines.replace("\0", " ")


def _states(title: str, entries: Sequence[tuple[Sequence[str], Mapping[str, object]]]) -> str:
    lines = [f"  {', '.join(labels)}\n{_wrap(_pairs(state), ' ' * 6)}" for labels, state in entries]
    return "\n".join([title, *(lines or ["  none"])])


def _table(title: str, rows: Iterable[Sequence[object]]) -> str:
    lines = [f"  {label:<21}{digits(value)}" for label, value in rows]
    return "\n".join([title, *(lines or ["  none"])])

"""An analysis as JSON. `book/guide/analysis.md` describes the keys, which later releases keep."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ..model.printing import to_text

if TYPE_CHECKING:
    from .analyse import Analysis


def to_json(analysis: Analysis, finished: bool = True) -> str:
    """Return the results as JSON, with null for an infinite number or an unfinished conclusion."""
    generation, found, diagram = analysis.next_generation, analysis.equilibria, analysis.diagram
    formula = generation and generation.formula
    data: dict[str, Any] = {
        "format": 1,
        "name": analysis.model.name,
        "parameters": dict(analysis.model.parameters),
        "infected": analysis.infected,
        "new_infections": analysis.new_infections,
        "r0": analysis.r0,
        "r0_formula": None if formula is None else to_text(formula),
        "disease_free": generation and generation.state,
        "elasticities": generation and generation.elasticities,
        "strains": analysis.strains and [asdict(strain) for strain in analysis.strains],
        "outbreak": _only(analysis.outbreak, "reproduction", "peak", "peak_time", "final"),
        "equilibria": [asdict(state) for state in found],
        "complete": found.complete,
        "continuum": found.continuum,
        "threshold": analysis.threshold and asdict(analysis.threshold) | {"turns": analysis.turns},
        "formulas": analysis.formulas and analysis.formulas.to_dict(),
        "vary": diagram and {diagram.parameter: diagram.window},
        "clear": analysis.clear,
        "points": [{k: v for k, v in asdict(p).items() if v is not None} for p in analysis.points],
        "diagram_complete": diagram and diagram.complete,
    }
    if analysis.cycles is not None:
        keys = ("period", "stable", "min", "max", "multipliers")
        data["cycles"] = [_only(cycle, *keys) for cycle in analysis.cycles]
    if analysis.plane is not None:
        data["curves"] = [
            {"kind": c.kind, "values": c.values, "points": [asdict(p) for p in c.points]}
            for c in analysis.plane.curves
        ]
    if not (finished or diagram):
        data["points"] = None
    data["conclusion"] = analysis.conclusion if finished else None
    data |= {"warnings": analysis.warnings, "failures": analysis.failures}
    text = json.dumps(
        data, default=lambda v: [v.real, v.imag] if isinstance(v, complex) else v.tolist()
    )
    return json.dumps(json.loads(text, parse_constant=lambda _: None), indent=1)


def _only(result: object, *keys: str) -> dict[str, Any] | None:
    return None if result is None else {key: getattr(result, key) for key in keys}

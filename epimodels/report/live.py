"""Live figures: a planar model's portrait and bifurcation diagram, which follow sliders.

The browser does the solving. This module hands it the model's equations as JavaScript, in numbered
variables only, and everything that a user wrote as data.
"""

import base64
import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib.resources import files
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy
from markupsafe import Markup
from sympy.printing.jscode import JavascriptCodePrinter

from ..analysis.continuation.branches import branches
from ..analysis.dynamics.portrait import Portrait, portrait
from ..analysis.invasion.infections import new_infections
from ..analysis.preparation import prepared, without_dropped
from ..analysis.steady.disease_free import disease_free
from ..analysis.steady.equilibria import equilibria
from ..analysis.steady.stability import WORDS
from ..analysis.steady.totals import check_totals
from ..analysis.windows import check_window
from ..errors import InputError
from ..model import Model
from ..model.entries import at
from ..model.expressions import number, parse
from ..model.field import Compiled, derivative, precise
from ..model.names import GREEK, resolve, spell
from ..model.system import State
from ..plots import COLOURS, bifurcation, legend, panels, phase_portrait
from ..plots.style import POINTS, STYLE, rendered
from .html import TEMPLATES

Ranges = dict[str, tuple[float, float]]
_LETTERS = {word: letter for letter, word in GREEK.items()}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
#: A logarithmic axis is linear below this fraction of its height, so that it can show zero.
_KNEE = 1e-6


@dataclass(frozen=True)
class LiveFigure:
    """A figure as `html` that needs no other file. `alt` describes its static stand-in."""

    alt: str
    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        return self.html

    __html__ = _repr_html_


def live_figure(
    model: Model,
    sliders: Mapping[str, Sequence[float]],
    *,
    axes: Sequence[str] | None = None,
    limit: float | str | None = None,
    window: Mapping[str, Sequence[float]] | None = None,
    starts: Iterable[State] = (),
    log: bool = False,
    r0_name: str = "R0",
    r0_at: Mapping[str, float] | None = None,
) -> LiveFigure:
    """Return a phase portrait and a bifurcation diagram that follow sliders, for a web page.

    A click, a tap or the keyboard starts a trajectory. The last one carries on whenever a slider
    moves and leaves a trail on the diagram, which shows any hysteresis. The browser finds
    equilibria by a numerical search; `equilibria` is the one that can prove its list complete.

    Parameters
    ----------
    model
        It has two compartments, or two that are free within its conserved totals.
    sliders
        The lowest and highest value of each parameter that the reader can move. The first is the
        diagram's axis. A range widens to hold the model's own value, at which the slider starts.
    axes, window, starts
        As in `portrait`.
    limit
        A bound on the sum of the two axes: a number, or a formula in the parameters and
        definitions. A conserved total sets it by itself.
    log
        Whether the vertical axes start out logarithmic, to show a saddle with few infected.
    r0_name
        What to call the model's reproduction number, such as ``"R_v"`` or ``"R(φ)"`` where R0
        stands for the number without a vaccine.
    r0_at
        Parameter values that replace the sliders' in that number alone. Infected immigrants leave
        a model no disease-free state, and so no such number, until their share is set to 0 here.

    Examples
    --------
    >>> from epimodels import load
    >>> figure = live_figure(load("knipl2013.limit"), {"beta": (0.28, 0.4)}, limit="K")
    >>> figure.html.count("<img")
    1
    """
    given, model = model, prepared(model, _ranges(model, sliders))
    system, starts = model.system, [without_dropped(given, model, start) for start in starts]
    if len(system.kept) != 2:
        raise InputError(
            f"A live figure needs two free compartments, and this model has {len(system.kept)}. "
            "Reduce it to a plane, or give a conserved population under 'total'."
        )
    ranges = _ranges(model, sliders)
    reproduction = _reproduction(model, r0_name, r0_at or {})
    bound = None if limit is None else _limit(model, limit)
    size = None if bound is None else float(Compiled(bound, system.field.parameters)(model.values))
    if size is not None and not 0 < size < np.inf:
        raise InputError(f"limit: It comes to {size:g}. Give a positive number or formula.")
    view = _window(model, window)
    picture = portrait(model, axes, starts=starts, limit=size, window=view)
    if picture.field is None:
        raise InputError(
            f"{' and '.join(picture.axes)} do not fix the state of the model, because their sum "
            "is conserved. Choose other axes."
        )
    for group, total in system.totals.items():
        if bound is None and set(picture.axes) <= set(group):
            bound = total
    equations = _equations(model, next(iter(ranges)), picture.axes, bound)
    image, alt = _static(picture, ranges, log)
    source = files(__package__) / "templates"
    values = {
        "title": model.name,
        "sliders": [_typeset(name) for name in ranges],
        "compartments": [_typeset(name) for name in model.compartments],
        "axes": [_typeset(name) for name in picture.axes],
        "r0": _typeset(r0_name),
        "settings": _settings(picture, ranges, view)
        | {"log": bool(log), "knee": _KNEE, "r0": reproduction},
        "image": image,
        "alt": alt,
        "colours": COLOURS,
        "equations": Markup(equations),
        "key": hashlib.sha256(equations.encode()).hexdigest()[:12],
        "read": lambda name: Markup((source / name).read_text("utf-8")),
    }
    return LiveFigure(alt, TEMPLATES.get_template("live.html").render(values))


def _ranges(model: Model, sliders: Mapping[str, Sequence[float]]) -> Ranges:
    if not isinstance(sliders, Mapping) or not sliders:
        raise InputError("There is no slider. Give at least one, as in {'beta': (0.2, 0.5)}.")
    ranges: Ranges = {}
    for written, ends in sliders.items():
        name = model.parameter_named(written)
        if name in ranges:
            raise InputError(f"'{name}' has two sliders. Keep one of them.")
        low, high = check_window(model, name, ends if np.ndim(ends) == 1 else ())
        with at("sliders", name):  # it might be a death rate, at 0, that would drain a total
            check_totals(model.unchecked(name, (low + high) / 2))
        ranges[name] = min(low, model.parameters[name]), max(high, model.parameters[name])
    return ranges


def _reproduction(model: Model, name: str, fixed: Mapping[str, float]) -> dict[str, Any]:
    """The reproduction number's name as plain text, and the (index, value) of each fixed rate."""
    if not isinstance(name, str) or not name.strip():
        raise InputError("r0_name: Give a name, such as 'R_v'.")
    with at("r0_at"):
        keys = [model.parameter_named(written) for written in fixed]
    values = model.with_parameters(fixed).parameters
    head, index = _typeset(name)
    return {
        "name": head + (index.translate(_SUBSCRIPTS) if index.isdigit() else index),
        "fixed": [(model.system.parameters.index(key), values[key]) for key in keys],
    }


def _window(model: Model, window: Mapping[str, Sequence[float]] | None) -> Ranges:
    ranges: Ranges = {}
    for name, ends in (window or {}).items():
        with at("window"):
            low, high = map(number, ends) if np.shape(ends) == (2,) else (0, 0)
            if not low < high:
                raise InputError(f"Give {name} a low end, then a higher end.")
            ranges[resolve(name, model.compartments, "compartment")] = low, high
    return ranges


def _limit(model: Model, limit: float | str) -> sympy.Expr:
    system = model.system
    with at("limit"):
        bound = parse(limit, model.symbols | {s.name: f for s, f in system.meanings.items()})
        if bound.has(*system.field.states):
            raise InputError("It depends on a compartment. Use only numbers and parameters.")
    return bound


def _typeset(name: str) -> tuple[str, str]:
    """A name as a letter and a subscript: `beta_v` as ("β", "v")."""
    parts = re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+))?", spell(name))
    head, index = (parts[1], parts[2] or parts[3] or "") if parts else (name, "")
    return _LETTERS.get(head, head), _LETTERS.get(index, index)


def _settings(picture: Portrait, ranges: Ranges, window: Ranges) -> dict[str, Any]:
    """All that the script needs to know besides the equations."""
    model, system = picture.model, picture.model.system
    first, ends = next(iter(ranges.items()))
    states = [model.system.vector(found.state) for found in picture.equilibria]
    for value in np.linspace(*ends, 7)[1::2]:
        states += [
            model.system.vector(found.state) for found in equilibria(model.unchecked(first, value))
        ]
    sizes = np.max([np.zeros(len(model.compartments)), *states], axis=0)
    # Where a rate of 0 makes a line of disease-free states, R0 belongs to one end of that line.
    untouched = np.zeros(len(sizes), dtype=bool)
    for variant in [model, *(model.unchecked(name, 0) for name in ranges if ranges[name][0] == 0)]:
        with suppress(InputError):
            if equilibria(variant).continuum:
                untouched = next((state == 0 for state in disease_free(variant)), untouched)
    return {
        "values": model.values,
        "sliders": [
            {"index": system.parameters.index(name), "low": low, "high": high}
            | {"name": _typeset(name)}
            for name, (low, high) in ranges.items()
        ],
        "names": [_typeset(name) for name in model.compartments],
        "infected": system.is_infected.tolist(),
        "untouched": untouched.tolist(),
        "kept": system.kept.tolist(),
        "scale": np.where(sizes > 0, sizes, sizes.max() or 1)[system.kept].tolist(),
        "axes": [model.compartments.index(name) for name in picture.axes],
        "window": [window.get(name) for name in picture.axes],
        "starts": [[run[name][0] for name in picture.axes] for run in picture.trajectories],
    }


class _Printer(JavascriptCodePrinter):
    """Prints each symbol as the code given for it, and so never a name that a user wrote."""

    def __init__(self, code: Mapping[sympy.Symbol, str]) -> None:
        super().__init__({"user_functions": {"expm1": "Math.expm1", "log1p": "Math.log1p"}})
        self.code = code

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return self.code[symbol]

    _print_Dummy = _print_Symbol

    def _print_Rational(self, fraction: sympy.Rational) -> str:
        return repr(float(fraction))

    def _print_sign(self, expression: sympy.Expr) -> str:
        return f"Math.sign({self._print(expression.args[0])})"

    def _print_Heaviside(self, expression: sympy.Expr) -> str:
        return f"(0.5 + 0.5*{self._print_sign(expression)})"


def _equations(model: Model, first: str, axes: Sequence[str], bound: sympy.Expr | None) -> str:
    """The model as a JavaScript object of functions (x, p), which live-solver.js describes."""
    system = model.system
    plane, full = system.reduced, system.field

    def function(entries: Iterable[Any], states: Sequence[sympy.Symbol] = plane.states) -> str:
        shared, results = sympy.cse(
            [precise(sympy.sympify(entry)) for entry in entries],
            sympy.numbered_symbols(cls=sympy.Dummy, real=True),
            order="none",
        )
        code = {state: f"x[{i}]" for i, state in enumerate(states)}
        code |= {parameter: f"p[{i}]" for i, parameter in enumerate(full.parameters)}
        code |= {name: f"c{i}" for i, (name, _) in enumerate(shared)}
        text = _Printer(code).doprint
        steps = "".join(f"const {code[name]} = {text(value)}; " for name, value in shared)
        return f"(x, p) => {{ {steps}return [{', '.join(map(text, results))}]; }}"

    separate, adder = plane.terms
    terms = zip(adder.argmax(axis=0), separate.expressions, strict=True)
    variables = [*plane.states, model.symbols[first]]
    shown = [sympy.Dummy(real=True) for _ in axes]
    gaps = [
        system.lifted[model.compartments.index(name)] - x
        for name, x in zip(axes, shown, strict=True)
    ]
    matrix, right = sympy.linear_eq_to_matrix(gaps, plane.states)
    functions = {
        "rates": function(plane.expressions),
        "jacobian": function(np.ravel(plane.jacobian_expressions)),
        "terms": function(
            entry for i, f in terms for entry in (i, f, *(derivative(f, v) for v in variables))
        ),
        "lift": function(system.lifted),
        "fromAxes": function(matrix.inv() * right, shown),
        "limit": function([] if bound is None else [bound]),
        "generation": function(_next_generation(model), full.states),
    }
    return "{\n" + "".join(f"  {name}: {code},\n" for name, code in functions.items()) + "}"


def _next_generation(model: Model) -> list[sympy.Expr]:
    """The entries of F and then of V; none if the model neither has nor needs new infections."""
    system = model.system
    try:
        new = new_infections(system)
    except InputError:
        if equilibria(model).disease_free:
            raise
        return []
    infected = np.flatnonzero(system.is_infected)
    F = np.array(new.jacobian_expressions)[:, infected]
    V = F - np.array(system.field.jacobian_expressions)[np.ix_(infected, infected)]
    return [*F.flat, *V.flat]


def _static(picture: Portrait, ranges: Ranges, log: bool) -> tuple[str, str]:
    """The figure for a page without JavaScript, as a PNG in base 64, and its alt text."""
    model, (name, ends) = picture.model, next(iter(ranges.items()))
    diagram, value = branches(model, name, ends), model.parameters[name]
    with plt.style.context(STYLE):
        figure, (left, right) = panels(["Phase portrait", "Bifurcation diagram"])
        try:
            # The triangle and the field's grid are made for linear axes.
            phase_portrait(
                replace(picture, limit=None, field=None, nullclines={}) if log else picture, left
            )
            bifurcation(diagram, ax=right).axvline(value, color=COLOURS["grey"], linewidth=0.8)
            for ax in (left, right) if log else ():
                top = ax.get_ylim()[1]
                knee = 10.0 ** round(np.log10(_KNEE * top))
                ax.set_yscale("symlog", linthresh=knee)
                ax.set_ylim(-0.2 * knee, 1.3 * top)
            legend(figure)
            image = rendered(figure, dpi=110, compression=6)
        finally:
            plt.close(figure)
    found = ", ".join(f"{WORDS[e.stable]} {e.kind}" for e in picture.equilibria)
    points = ", ".join(f"{POINTS[p.kind][0]} at {p.value:.4g}" for p in diagram.points)
    alt = (
        f"Left: phase portrait of {picture.axes[1]} against {picture.axes[0]} at {name} = "
        f"{value:.4g}. Equilibria: {found or 'none'}. Right: the infected at equilibrium as {name} "
        f"goes from {ends[0]:.4g} to {ends[1]:.4g}: {points or 'no bifurcation'}."
    )
    return base64.b64encode(image).decode(), alt

"""Numbers and tables as Markdown, for results that display themselves."""

import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real

import numpy as np

from .printing import name_to_latex


def digits(value: object) -> str:
    """Return a computed value as text, with numbers to six significant digits."""
    if value is None:
        return "none"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        return f"{float(value) + 0.0:.6g}"
    if isinstance(value, complex):
        return digits(value.real) + (f"{value.imag:+.6g}i" if value.imag else "")
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(map(digits, value)) or "none"
    return str(value)


def maths(name: str) -> str:
    """Return a compartment's or parameter's name as inline mathematics."""
    return f"${name_to_latex(name)}$"


def escape(text: str) -> str:
    """Return Markdown that shows `text` as it stands."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table. Cells that are text may hold Markdown."""
    lines = [header, ["---"] * len(header), *([digits(cell) for cell in row] for row in rows)]
    if any(len(line) != len(header) for line in lines):
        raise ValueError(f"Each row needs {len(header)} cells, one for each of {header}.")
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)

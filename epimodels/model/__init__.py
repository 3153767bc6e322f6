"""What a model is: its definition, its algebra, and its files.

Start at `model.py`. A `Model` is a `System` (`system.py`) with values for its parameters.
`definition.py` checks the keys that define one, `expressions.py` parses their formulas, and
`field.py` differentiates and compiles the result. `flows.py` reads flows off equations, once
`expansion.py` has rid them of their spelling. `formats/` reads files.

What is typed or pasted passes through `lines.py` (a block into equations), `latex.py` (LaTeX into
plain text) and `tokens.py` (products get their sign), with `reading.py` to tell what a run of
letters means. `derived.py` keeps parameters that follow others within their bounds.
"""

from .model import Model

__all__ = ["Model"]

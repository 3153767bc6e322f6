"""Draws results on ordinary Matplotlib axes, which each function returns. It never solves."""

from .diagrams import bifurcation, family
from .portraits import phase_portrait, time_series
from .style import COLOURS, legend, panels, use_style

__all__ = [
    "COLOURS",
    "bifurcation",
    "family",
    "legend",
    "panels",
    "phase_portrait",
    "time_series",
    "use_style",
]

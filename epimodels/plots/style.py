"""The book's visual language: stable is solid and filled, unstable is dashed and open."""

import io
from collections.abc import Sequence
from math import ceil
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure

from ..analysis.steady.stability import WORDS, Equilibrium

#: Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = {
    "blue": "#0072B2",
    "vermilion": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "black": "#222222",
    "grey": "#8C8C8C",
}
STATE_COLOURS = {"disease-free": COLOURS["green"], "endemic": COLOURS["blue"]}
DASHED = (0, (3.5, 2))
#: The line for each verdict on stability.
LINES: dict[bool | None, Any] = {True: "-", False: DASHED, None: ":"}
#: The legend entry, marker and colour of each kind of special point.
POINTS = {
    "transcritical": ("transcritical point", "D", COLOURS["black"]),
    "fold": ("fold", "s", COLOURS["orange"]),
    "hopf": ("Hopf point", "^", COLOURS["vermilion"]),
    "branch-point": ("branch point", "X", COLOURS["purple"]),
}
WIDTH, _DPI = 7.6, 150

_SETTINGS = {
    "figure.figsize": (WIDTH * 0.75, 3.6),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "savefig.dpi": _DPI,
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.labelsize": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=list(COLOURS.values())),
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
}
#: It starts from Matplotlib's defaults, because a personal matplotlibrc may name a missing font.
STYLE: list[Any] = ["default", _SETTINGS]
#: Matplotlib remembers the mathematics that a parser has read, but makes one for each figure.
_PARSER = RendererAgg(1, 1, _DPI).mathtext_parser


def use_style() -> None:
    """Draw in the book's style from now on, in place of any personal settings."""
    plt.style.use(STYLE)


def panels(
    titles: int | Sequence[str] = 1, columns: int = 2, height: float = 3.2, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as the page, and its axes as a list, lettered (a), (b), ...

    `titles` is a title for each panel, or their number. `height` is that of one row, in inches.
    The `options` go to `matplotlib.pyplot.subplots`.
    """
    names = [""] * titles if isinstance(titles, int) else list(titles)
    columns = min(columns, len(names))
    rows = ceil(len(names) / columns)
    size = (WIDTH if len(names) > 1 else 0.85 * WIDTH, rows * height + 0.3)
    options = {"figsize": size, "layout": "constrained"} | options
    figure, grid = plt.subplots(rows, columns, squeeze=False, **options)
    axes = list(grid.flat)
    for spare in axes[len(names) :]:
        spare.remove()
    for ax, letter, title in zip(axes, ascii_lowercase, names, strict=False):
        ax.set_title(f"({letter}) {title}" if len(names) > 1 else title, loc="left")
    return figure, axes[: len(names)]


def legend(figure: Figure, columns: int = 4) -> None:
    """Put one legend for all panels below the figure, clear of the data, with each label once."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        for label, handle in zip(labels, handles, strict=True):
            entries.setdefault(label, handle)
    if entries:
        columns = ceil(len(entries) / ceil(len(entries) / columns))
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, columnspacing=1.6
        )


def png(figure: Figure) -> bytes:
    """Finish a figure, giving it a legend if it has none, and return it as an image."""
    if not figure.legends and not any(ax.get_legend() for ax in figure.axes):
        legend(figure)
    return rendered(figure, _DPI)


def rendered(figure: Figure, dpi: int, compression: int = 3) -> bytes:
    """Close a figure and return it as a PNG. `savefig` would draw it twice, once for the layout."""
    plt.close(figure)
    image, before = io.BytesIO(), figure.dpi
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.get_renderer().mathtext_parser = _PARSER
    canvas.print_png(image, pil_kwargs={"compress_level": compression})
    figure.set_dpi(before)
    return image.getvalue()


def axes(ax: Axes | None) -> Axes:
    """Return `ax`, or the axes of a new figure."""
    return panels()[1][0] if ax is None else ax


def equilibrium_marker(equilibrium: Equilibrium) -> dict[str, Any]:
    """Return the arguments of `plot` that mark an equilibrium: filled, open or half filled."""
    colour = STATE_COLOURS[equilibrium.kind]
    return {
        "marker": "o",
        "linestyle": "none",
        "markersize": 7,
        "markeredgewidth": 1.5,
        "color": colour,
        "fillstyle": "left" if equilibrium.stable is None else "full",
        "markerfacecolor": "white" if equilibrium.stable is False else colour,
        "markerfacecoloralt": "white",
        "label": f"{WORDS[equilibrium.stable]} {equilibrium.kind} state",
        "clip_on": False,
        "zorder": 10,
    }


def point_marker(kind: str) -> dict[str, Any]:
    """Return the arguments of `plot` that mark a special point."""
    label, marker, colour = POINTS[kind]
    return {
        "marker": marker,
        "linestyle": "none",
        "markersize": 7.5 if marker == "^" else 5.5,
        "color": colour,
        "markeredgecolor": "white",
        "markeredgewidth": 0.6,
        "label": label,
        "zorder": 6,
    }

"""A chapter's outputs: what Jupyter shows, and in their metadata what the book's pages add."""

import base64
import os
import re
from collections.abc import Sequence
from html import escape
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from ..plots.style import png
from .ledger import Record
from .sources import DEFER_DRAFTS

#: ``[text]{#id}`` and ``[text](#id)``. JupyterLab shows the first raw and cannot follow the second.
_TARGET_OR_LINK = re.compile(r"\[((?:[^][]|\[[^][]*\])*)\](?:\{#[\w-]+\}|\(#[\w-]+\))")
#: The outputs in which figures appeared at the end of the cells that drew them, and their images.
_DRAFTS: WeakKeyDictionary[Figure, tuple[Any, str]] = WeakKeyDictionary()
#: The figures whose outputs are still empty, because the next cell may well change them.
_DEFERRED: list[Figure] = []


def show_drafts() -> None:
    """Let a figure that appears when its cell ends give way to a later `display_figure`."""
    if (shell := get_ipython()) is not None:
        callbacks = shell.events.callbacks["post_execute"]
        if _display_drafts not in callbacks:
            callbacks.insert(0, _display_drafts)  # before Matplotlib's, which cannot be undone


def _display_drafts() -> None:
    if "inline" not in plt.get_backend():
        return
    while _DEFERRED:
        if (figure := _DEFERRED.pop()) in _DRAFTS:
            _draw_draft(figure)
    for figure in map(plt.figure, plt.get_fignums()):
        plt.close(figure)
        _DRAFTS[figure] = display({"text/plain": ""}, raw=True, display_id=True), ""
        if os.environ.get(DEFER_DRAFTS):
            _DEFERRED.append(figure)
        else:
            _draw_draft(figure)


def _draw_draft(figure: Figure) -> None:
    output, legends = _DRAFTS[figure][0], len(figure.legends)
    image = base64.b64encode(png(figure)).decode()
    output.update(
        {"image/png": image, "text/plain": "A figure"},
        metadata={"image/png": {"width": round(100 * figure.get_figwidth())}},
        raw=True,
    )
    del figure.legends[legends:]  # a later cell may draw more
    _DRAFTS[figure], figure.stale = (output, image), False


def display_markdown(markdown: str, records: Sequence[Record] = (), anchor: str = "") -> None:
    """Display a passage. Its links within the page work in the book and in a rerun's page."""
    tag: dict[str, Any] = {"records": list(records)}
    if anchor:
        tag["anchor"] = anchor
    plain = _TARGET_OR_LINK.sub(r"\1", markdown)
    if plain != markdown:
        tag["linked"] = markdown
    display({"text/markdown": plain}, metadata={"epimodels": tag}, raw=True)


def display_figure(
    figure: Figure, anchor: str, caption: str, alt: str, records: Sequence[Record], tab: str = ""
) -> None:
    """Display a figure and its caption."""
    draft, image = _DRAFTS.pop(figure, (None, ""))
    if draft:
        draft.update({"text/plain": ""}, metadata={"epimodels": {"withdrawn": True}}, raw=True)
    caption = " ".join(caption.split())
    width = round(100 * figure.get_figwidth())
    if figure.stale or not image:  # Matplotlib marks a figure stale at any change
        image = base64.b64encode(png(figure)).decode()
    # JupyterLab gives an image its alternative text only when it comes as HTML.
    html = f'<img src="data:image/png;base64,{image}" alt="{escape(alt)}" width="{width}">'
    tag = {"anchor": anchor, "records": list(records), "caption": caption, "tab": tab}
    display(
        {"image/png": image, "text/html": html, "text/plain": alt},
        metadata={"epimodels": tag, "image/png": {"width": width, "alt": alt}},
        raw=True,
    )
    display({"text/markdown": caption}, metadata={"epimodels": {"repeats": True}}, raw=True)

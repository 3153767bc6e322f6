"""A line that says what a long computation is working on, on a terminal or in a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from typing import Self

#: Seconds before the line appears, and between its updates.
PATIENCE, _TICK = 2.0, 0.25


class Progress:
    """Shows `doing` once its block has run for a while, and takes it away at the end.

    Output that is piped or saved gets nothing.
    """

    def __init__(self) -> None:
        self.doing = ""
        self._show = _in_notebook() or _on_terminal()
        self._shown, self._ended, self._lock = "", threading.Event(), threading.Lock()
        # The context tells Jupyter which cell the line belongs to.
        self._clock = threading.Thread(target=copy_context().run, args=[self._tick], daemon=True)

    def __enter__(self) -> Self:
        if self._show:
            self._clock.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        with self._lock:
            self._change("")

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Take the line away while something else is printed."""
        with self._lock:
            self._change("")
            yield

    def _tick(self) -> None:
        start, wait = time.monotonic(), PATIENCE
        while not self._ended.wait(wait):
            with self._lock:
                if self.doing and not self._ended.is_set():
                    self._change(f"{self.doing}... {time.monotonic() - start:.0f} s")
            wait = _TICK

    def _change(self, text: str) -> None:
        if self._show and text != self._shown:
            self._show(self._shown, text)
            self._shown = text


#: Replaces the first text by the second.
Show = Callable[[str, str], None]


def _on_terminal() -> Show | None:
    def show(old: str, new: str) -> None:
        print(f"\r{' ' * len(old)}\r{new}", end="", file=sys.stderr, flush=True)

    return show if sys.stderr and sys.stderr.isatty() else None


def _in_notebook() -> Show | None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        return None
    from IPython.display import DisplayHandle

    handle, started = DisplayHandle(), False

    def show(_: str, new: str) -> None:
        nonlocal started
        (handle.update if started else handle.display)({"text/plain": new}, raw=True)
        started = True

    return show

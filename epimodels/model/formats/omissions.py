"""Warnings of what a reader left out of a file. Each reaches the user once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_COLLECTED: ContextVar[list[str]] = ContextVar("omissions")


def warn(text: str) -> None:
    """Log a warning, which by default goes to standard error, unless it is being `collected`."""
    try:
        _COLLECTED.get().append(text)
    except LookupError:
        logging.getLogger(__name__).warning("Warning: %s", text)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Yield a list that takes the warnings, for a caller that shows them with its own."""
    token = _COLLECTED.set([])
    try:
        yield _COLLECTED.get()
    finally:
        _COLLECTED.reset(token)

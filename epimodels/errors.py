"""The two ways in which the package fails."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A model, file or argument cannot be used. The message names the cause and the remedy.

    `path` holds the keys that lead to the fault in a model definition, if it lies in one.
    """

    def __init__(self, message: str, path: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self.path = path


class ComputationError(RuntimeError):
    """A solver or a check failed, so there is no result to trust."""


def suggest(name: str, known: Iterable[str]) -> str:
    """Return the remedy for an unknown name: the nearest known one, or all of them."""
    names = list(known)
    folded = {candidate.casefold(): candidate for candidate in names}
    if nearest := get_close_matches(name.casefold(), folded, n=1):
        return f"Did you mean '{folded[nearest[0]]}'?"
    return f"Use one of: {', '.join(names)}." if names else "There are none to choose from."

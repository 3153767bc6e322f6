"""What to say when a file does not tell which of its compartments are infected."""

from collections.abc import Mapping
from typing import Any

from ...errors import InputError


def ask_for_infected(keys: Mapping[str, Any]) -> InputError:
    """Return the error that lists the compartments."""
    return InputError(
        f"The file does not say which compartments are infected. It has "
        f"{', '.join(keys['compartments'])}. Name them with --infected."
    )

"""Names of compartments and parameters: what may be one, and when two spellings are the same."""

import re
import unicodedata
from collections.abc import Collection

from ..errors import InputError, suggest

NAME = r"[^\W\d]\w*"
LONGEST = 64

_LETTERS = (  # noqa: SIM905
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
).split()
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LETTERS, strict=True))
GREEK |= {letter.upper(): word.capitalize() for letter, word in GREEK.items()}
_SPELT = str.maketrans(GREEK)


def tidy(name: str) -> str:
    """Give look-alikes (the micro sign and mu, a subscript 1 and a 1) one spelling."""
    return unicodedata.normalize("NFKC", name).strip()


def spell(name: str) -> str:
    """Spell out Greek letters, so that β and beta are one name."""
    return tidy(name).translate(_SPELT)


def check_name(name: object) -> str:
    """Return `name` tidied, or explain why it cannot be a name."""
    if isinstance(name, str) and re.fullmatch(rf"{NAME}\s*[=:].*", name):
        raise InputError("Write 'name: value', with a colon and a space after it.")
    if not isinstance(name, str) or not re.fullmatch(NAME, tidy(name)) or len(name) > LONGEST:
        raise InputError(
            f"'{str(name)[:LONGEST]}' cannot be a name. Start with a letter and use at most "
            f"{LONGEST} letters, digits and underscores, as in S_1 or beta2."
        )
    return tidy(name)


def resolve(name: object, known: Collection[str], what: str) -> str:
    """Return the one of `known` that `name` means, or say that there is no such `what`."""
    if isinstance(name, str) and name in known:
        return name
    spelt = spell(str(name))
    for candidate in known:
        if spell(candidate) == spelt:
            return candidate
    raise InputError(f"Unknown {what} '{str(name)[:LONGEST]}'. {suggest(spelt, known)}")

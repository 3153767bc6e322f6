"""Names of compartments and parameters: what may be one, and when two spellings are the same."""

import re
import unicodedata
from collections.abc import Collection
from typing import Any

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
#: The Greek letters by name, with the second forms that LaTeX has of some.
GREEK_WORDS = {
    *GREEK.values(),
    *(f"var{w}" for w in ("epsilon", "phi", "theta", "rho", "sigma", "pi")),
}
#: LaTeX's accents and script letters, each with the ending that it gives a name.
ACCENTS = {"hat": "hat", "widehat": "hat", "bar": "bar", "overline": "bar"}
ACCENTS |= {"tilde": "tilde", "widetilde": "tilde", "mathcal": "cal", "mathscr": "cal"}
#: The commands that change how a letter looks, but not what it stands for.
FONTS = r"\\(?:math(?:rm|it|sf)|text(?:rm|it|normal)?|operatorname|mbox|rm|it)(?![A-Za-z])"
#: A superscript that can be part of a name: letters, as in S^h, or anything short in brackets.
LABEL = r"\^\s*(?:\{\s*(?:(\\?[A-Za-z]+|\{[A-Za-z]+\})|\((\w+)\))\s*\}|(\\[A-Za-z]+|[A-Za-z]))"


def tidy(name: str) -> str:
    """Give look-alikes (the micro sign and mu, a subscript 1 and a 1) one spelling."""
    return unicodedata.normalize("NFKC", name).strip()


def spell(name: str) -> str:
    """Spell out Greek letters, so that β and beta are one name."""
    return tidy(name).translate(_SPELT)


def latex_name(name: str) -> str:
    r"""Return a name in LaTeX as it is typed: `\beta_{h}` as `beta_h`. Other text stays."""
    if len(name) > 4 * LONGEST or not re.search(r"[\\{}$^]", name):
        return name
    text = re.sub(FONTS, "", name).replace(r"\_", "_")
    accent = rf"\\({'|'.join(ACCENTS)})\b\s*(?:\{{([^{{}}]*)\}}|(\\[A-Za-z]+|\w))"
    text = re.sub(accent, lambda m: f"{m[2] or m[3]}_{ACCENTS[m[1]]}", text)
    text, stars = re.subn(r"\^\s*\{?\s*(?:\*|\\ast|\\star)", "", text)
    if not GREEK_WORDS.issuperset(re.findall(r"\\([A-Za-z]*)", text)):
        return name
    if label := re.search(LABEL, text):
        text = text.replace(label[0], "", 1).strip("$ ") + "_" + label[label.lastindex or 0]
    head, bar, index = re.sub(r"[\\{}$]", "", text).partition("_")
    typed = head.strip() + bar + re.sub(r"\s", "", index).replace(",", "_") + "_star" * stars
    return typed if re.fullmatch(NAME, typed) else name


def listed(names: Any) -> Any:
    """Split text such as "E, I_{h,v}" into a list of names. Anything else stays as it is."""
    return re.findall(r"(?:\{[^{}]*\}|[^\s,])+", names) if isinstance(names, str) else names


def check_name(name: object) -> str:
    """Return `name` tidied, or explain why it cannot be a name."""
    name = latex_name(name) if isinstance(name, str) else name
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
    typed = latex_name(str(name))
    spelt = spell(typed)
    for candidate in known:
        if spell(candidate) == spelt:
            return candidate
    if typed != str(name):  # in LaTeX, S_{1} is also how S1 is written
        fits = [n for n in known if spell(n).replace("_", "") == spelt.replace("_", "")]
        if len(fits) == 1:
            return fits[0]
    raise InputError(f"Unknown {what} '{str(name)[:LONGEST]}'. {suggest(spelt, known)}")

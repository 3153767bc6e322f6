"""A formula as tokens, with every name looked up and every product given its sign.

This is where typing is understood: `2mu`, `βSI`, `S(t)`, `1 000`. The messages here are the second
half of a sentence, which `expressions.parse` begins by quoting the formula.
"""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from ..errors import InputError, suggest
from .latex import from_latex, is_latex
from .names import NAME, tidy
from .reading import Reading, ambiguous

_PASTED = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗•\u2062", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | {"∆": "Δ"}
    | dict.fromkeys("\u200b\ufeff\u2060\u2061", "")
)
_BRACKETS = str.maketrans("[]", "()")
_THOUSANDS = r"[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])"
_TOKEN = re.compile(
    rf"(?P<number>(?:(?:{_THOUSANDS}|[0-9]+)\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|(?P<sign>\*\*|\S)"
)
POWER = ("^", "**")
#: Powers of ten that are no longer raised, as in text copied from a PDF: 2×10−3, 10−3 and 2×106.
_LOWERED = (
    r"\d ?[×·⋅∙∗*] ?10 ?([-−–‐]\d\d?)(?![\d.])",
    r"^10 ?([-−–‐]\d\d?)$",
    r"\d ?× ?10([2-9]|1[0-5])(?![\d.])",
)


class Token(NamedTuple):
    """A number, name, function, sign, or the number e. A `*` may be "implied", or "joined"."""

    kind: str
    text: str


def plain(text: str) -> str:
    """Return `text` with the signs of a keyboard in place of those of print."""
    if text.isascii():
        return text.strip()
    raised = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", lambda match: f"^({match[0]})", text)
    halves = re.sub("[¼-¾⅐-⅞]", lambda match: f"({match[0]})", raised)
    return tidy(halves).translate(_PASTED).strip()


def flattened(text: object) -> InputError | None:
    """Return the refusal of a power of ten or a range that has come to look like arithmetic."""
    text = str(text).strip("$ ")
    for pattern in _LOWERED:
        if match := re.search(pattern, text):
            scale = plain(match[1])
            arithmetic = f"10 - {scale[1:]}" if scale[0] == "-" else f"10{scale}.0"
            return ambiguous(f"10{match[1]}", f"10^{scale}", arithmetic)
    if match := re.fullmatch(r"(?!1–)([\d./]+)–([\d./]+)", text):
        return ambiguous(text, "a range, which needs one value,", f"{match[1]} - {match[2]}")
    return None


def words(text: str) -> list[str]:
    """Return the words in `text`, as they are written."""
    return [match["name"] for match in _TOKEN.finditer(plain(text)) if match["name"]]


def written(tokens: list[Token]) -> str:
    """Return tokens as text."""
    return "".join(token.text for token in tokens)


class Scanner:
    """Makes the `tokens` of one formula, and notes in `doubt` a second meaning that it has."""

    def __init__(self, text: str, reading: Reading, functions: Collection[str]) -> None:
        self.text, self.reading, self.functions = text, reading, functions
        self.tokens: list[Token] = []
        self.doubt = flattened(text)
        source = plain(text)
        if is_latex(source):
            source, reading.interpreted = from_latex(source, reading), True
        self.source = source.translate(_BRACKETS)
        found = [Token(str(m.lastgroup), m[0]) for m in _TOKEN.finditer(self.source)]
        if len(found) > 1 and found[-1].text in ",;.":  # the punctuation of a sentence
            found, reading.interpreted = found[:-1], True
        self.rest = found[::-1]
        while self.rest:
            token = self.rest.pop()
            if token.kind == "name":
                self.name(token.text)
            elif token.kind == "number":
                self.number(token.text)
            elif token.text == "(" and self.tokens:
                self.bracket()
            else:
                self.tokens.append(token)

    def ahead(self, count: int) -> list[str]:
        """Return the next tokens, which are empty past the end."""
        return ([token.text for token in self.rest[: -count - 1 : -1]] + [""] * count)[:count]

    def after_value(self) -> bool:
        """Say whether a value has just ended, so that another would multiply it."""
        last = self.tokens[-1] if self.tokens else Token("", "")
        return last.kind in ("name", "number") or last.text in (")", "%")

    def add(self, token: Token, product: str = "implied") -> None:
        """Add a token that begins a value."""
        if self.after_value():
            self.tokens.append(Token(product, "*"))
            self.reading.interpreted = True
        self.tokens.append(token)

    def number(self, text: str) -> None:
        """Add a number. After another value it may be an index or a power that has slipped."""
        if self.after_value():
            last = self.tokens[-1]
            if last.text == "%":
                raise InputError(
                    f"'{text}' follows a percent sign. There is no remainder; for a product, "
                    "put * between them"
                )
            raise InputError(
                f"an operator is missing between '{last.text}' and '{text}'. For a product, write "
                f"{last.text}*{text}"
                + ", and for one number remove the space"
                * (last.kind == "number")
            )
        digits = text.replace(" ", "")
        if digits != text or self.ahead(1) == ["%"]:
            self.reading.interpreted = True
        if re.fullmatch(r"0\d\d", text) and written(self.tokens[-1:]) == ",":
            before = written(self.tokens[-2:-1])  # in min(1,000, I), where commas are allowed
            if before.isdigit():
                self.doubt = ambiguous(f"{before},{text}", before + text, f"{before}, {int(text)}")
        parts = re.fullmatch(r"([^eE]+)([eE])(.+)", digits)
        if parts and parts[1] != "1":
            size, letter, scale = parts.groups()
            if self.reading.declared(letter if scale[0] in "+-" else letter + scale):
                self.doubt = ambiguous(text, f"{size}*10^{scale}", f"{size}*{letter}{scale}")
        self.tokens.append(Token("number", digits))

    def name(self, word: str) -> None:
        """Add a name, a function, or the names that a run of letters multiplies."""
        reading, (sign, first) = self.reading, self.ahead(2)
        if sign == "(" and word.lower() in self.functions:
            if word in reading.names:
                raise InputError(f"'{word}' is both a name and a function. Rename the first")
            return self.add(Token("function", word))
        if name := reading.declared(word):
            return self.add(Token("name", name))
        last = self.functions if sign == "(" else ["e"] if sign in POWER else []
        if sign == "(" and not reading.splits(word, last):
            if first == "t":
                raise _time(word)
            known = [*self.functions, *reading.names]
            raise InputError(
                f"'{word}' is not a function or a known name. {suggest(word, known).rstrip('.')}"
            )
        if word in self.functions:
            raise InputError(f"'{word}' has no argument. Put it in brackets, as in {word}(x)")
        names = reading.product(word, last, self.functions)
        if raised := [x for x in self.text if x.isalpha() and _is_raised(x)]:
            raise InputError(f"'{raised[0]}' is a raised letter. Write a power with ^")
        reading.interpreted = True
        for i, name in enumerate(names):
            kind = "name" if name in reading.names else "e" if name == "e" else "function"
            self.add(Token(kind, name), "joined" if i else "implied")
        return None

    def bracket(self) -> None:
        """Add an opening bracket, unless it holds an argument and not a factor."""
        if not self.after_value():
            return self.tokens.append(Token("sign", "("))
        reading, last = self.reading, self.tokens[-1]
        first, second, third, fourth = self.ahead(4)
        if first == "t" and "t" not in reading.names:
            if second == ")" and (last.text in reading.varying or self.base() in reading.varying):
                del self.rest[-2:]
                reading.interpreted = True
                return None
            if last.kind == "name" and last.text not in reading.varying:
                raise _time(last.text)
        if first == "t" and second in ("+", "-") and last.text in reading.varying:
            raise InputError(
                f"'{last.text}(t {second} {third})' is a delay, and only ordinary differential "
                "equations can be analysed. Put a chain of compartments in its place"
                + f", or for a product write {last.text}*(...)"
                * ("t" in reading.names)
            )
        numbered = bool(self.rest) and self.rest[-1].kind == "number"
        if numbered and (second == ")" or (len(second) == 1 and third + fourth == ")")):
            inner = first + second.strip(")")
            raise InputError(
                f"'({inner})' follows '{last.text}' without an operator. For a product, write "
                f"{last.text}*({inner}). Remove an equation's number, and give starting values "
                "under 'initial'"
            )
        if last.kind == "name" and second in (")", ",") and reading.declared(first):
            inner = first + ", ..." * (second == ",")
            raise InputError(
                f"'{last.text}({inner})' could mean {last.text}*{first} or a function of {first}. "
                f"Write the product so; or define {last.text} by its formula under 'definitions', "
                f"and write just {last.text}"
            )
        return self.add(Token("sign", "("))

    def base(self) -> str:
        """Return what the last value is the exponent of, as I in I^2(t)."""
        depth = 0
        for i in range(len(self.tokens) - 1, 1, -1):
            depth += (self.tokens[i].text == ")") - (self.tokens[i].text == "(")
            if depth <= 0:
                return self.tokens[i - 2].text if self.tokens[i - 1].text in POWER else ""
        return ""


def _is_raised(letter: str) -> bool:
    return unicodedata.decomposition(letter).startswith("<super>")


def _time(name: str) -> InputError:
    return InputError(
        f"'{name}(t)' depends on time, which only compartments and definitions can. If it is "
        f"constant, write just {name}, with its value under 'parameters'"
    )

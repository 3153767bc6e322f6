"""Lines of equations, typed or pasted from LaTeX, cut into their left and right sides."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Mapping
from itertools import accumulate
from typing import Any, NamedTuple

from ..errors import InputError
from .entries import MAX_ENTRIES, at, mapping
from .latex import is_latex, lost_backslash, without_layout
from .names import LONGEST, NAME, latex_name, tidy

#: As much as a file may hold.
MAX_TEXT = 200_000
#: Marks the end of a row. Unlike the end of a line, LaTeX does not take it for a space.
_ROW = "\0"
_GROUP = r"\{[^{}]*(?:\{[^{}]*\}[^{}]*)*\}"
_EQUALS = r":?=|≡|≔|\\(?:equiv|coloneqq|triangleq)(?![A-Za-z])"
_ROW_END = (
    r"\\\\\*?(?: ?\[ ?-?[\d.]+ ?[a-z]{2} ?\])?|\\(?:newline|cr)\b|\\[][()]|\$|(?<!\\);|```\w*"
    r"|(?:\\left ?(?:\\\{|\\lbrace)\s*)?\\begin ?"
    rf"(?:\{{(?:array|align(?:ed)?at|IEEEeqnarray)\*?\}} ?(?:\[\w\])? ?{_GROUP}"
    r"|\{empheq\} ?(?:\[[^][\n]*\])? ?\{\w+\*?\}|\{\w+\*?\}(?:\[[tcb]\])?)"
    rf"|\\end ?\{{\w+\*?\}}(?:\s*\\right ?(?:\\\}}|\\rbrace))?|\\(?:short)?intertext ?{_GROUP}"
)
#: An equation's number, such as (3), (2.1b) or (A.4). It does not begin with 0, as a value may.
_NUMBER = r"\( ?(?:[A-Z]\.?)?[1-9]\d?(?:\.\d\d?){0,2}[a-z]? ?\)"
#: What may stand apart beside an equation, and is no part of it.
_ASIDE = re.compile(rf"(?:\{{? ?{_NUMBER} ?\}}?|t ?(?:>|≥|\\geq?) ?0)[ ,.]*")
_PRIME = "'’′`´"
_DERIVATIVE = re.compile(
    rf"d/dt ?\(([^()]+)\)|d/dt ?(.+)|d_t ?(.+)|d ?\(([^()]+)\)/dt|d ?(.+?)/dt"
    rf"|([^{_PRIME}]+[{_PRIME}][^{_PRIME}]*)|d(\w+?)_?dt"
)


class Line(NamedTuple):
    """An entry, with the keys that lead to it. It is `stated` with = and not with a colon."""

    left: Any
    right: Any
    place: tuple[str | int, ...]
    stated: bool = False

    def at(self) -> Any:
        """Add the place to any complaint about it."""
        return at(*self.place, label=f"{self.place[0]}, {self.left}")


def read_lines(entries: object, key: str) -> list[Line]:
    """Return the entries under a key: 'name: value' pairs, or equations in a text or a list."""
    if isinstance(entries, list | tuple) and all(isinstance(e, str | Mapping) for e in entries):
        items = [
            "; ".join(f"{a}: {b}" for a, b in item.items()) if isinstance(item, Mapping) else item
            for item in entries
        ]
        paired = any(isinstance(item, Mapping) for item in entries)
    else:
        items, paired = [entries] if isinstance(entries, str) else [], False
    text = "\n".join(items)
    if not (paired or re.search(_EQUALS, text)):
        return [Line(a, b, (key, str(a))) for a, b in mapping(entries, key).items()]
    with at(key):
        if len(text) > MAX_TEXT:
            raise InputError(f"There are more than {MAX_TEXT} characters. Simplify the model.")
        if lost := next(filter(None, map(lost_backslash, items)), None):
            raise lost
    rows = [(i, row) for i, item in enumerate(items) for row in item.splitlines()]
    numbers = range(len(rows)) if isinstance(entries, str) else [i for i, _ in rows]
    return _Block([row for _, row in rows], [(key, number) for number in numbers]).lines()


def left_side(written: str) -> tuple[str, bool]:
    r"""Return the name in a left side such as N(t), dS/dt or \dot{S}, and if it is a derivative."""
    text = tidy(written[: 4 * LONGEST].replace("´", "'")).translate(str.maketrans("∂⁄∕", "d//"))
    if is_latex(text):
        text = re.sub(r"\\(?:partial|dd|d)\b|\\partial(?=_)", "d", without_layout(text).strip("$ "))
        text = re.sub(r"\^ ?(?:\{ ?\\prime ?\}|\\prime\b|\{'\})", "'", text)
    text = re.sub(r"\s*[(\[]\s*t\s*[)\]]", "", text)
    if is_latex(text):
        text = re.sub(r"\\dot(?![A-Za-z])(.*)", r"\1'", text)
        text = re.sub(r"\{ ?d ?\} ?t", "dt", text)
        text = re.sub(r"\\(?:o?dv|diff) ?\{(.*)\} ?\{ ?t ?\}$", r"\1'", text)
        text = re.sub(r"^\{(.*)\\over\b[\s{]*d\s*t[\s}]*$", r"\1/dt ", text)
        text = re.sub(r"\\[dt]?frac(.*?)\}\s*\{[\s{]*d[\s{}]*t[\s}]*", r"\1/dt ", text)
        text = re.sub(r"^[\s{]*d(?:[\s}]+|(?=[^_]))", "d", text) if "/dt" in text else text
    parts = unicodedata.normalize("NFD", text)
    if "\u0307" in parts:  # a dot above
        text = tidy(parts.replace("\u0307", "", 1)) + "'"
    match = _DERIVATIVE.fullmatch(re.sub(r"\s*/\s*d\s*t", "/dt", text).strip())
    if not match:
        return text.strip(), False
    name = re.sub(f"[{_PRIME}]", "", match[6]) if match[6] else match[match.lastindex or 0]
    return name.strip(), True


def _as_typed(rows: list[str]) -> list[str]:
    """Undo what copying from a PDF does: a brace in pieces, dS over dt, a number at the end."""
    rows = [" ".join(re.sub("[⎧-⎭]", " ", row).split()) for row in rows]
    text = re.sub(r"(?m)^(d\w+(?: ?\(t\))?)(?:(\n)| )dt(?=\s?=)", r"\2\1/dt", "\n".join(rows))
    return re.sub(rf"(?m)(?<=[,.]) {_NUMBER}$", "", text).split("\n")


class _Block:
    """Finds each equals sign, and takes what stands between it and a separator for a left side."""

    def __init__(self, rows: list[str], places: list[tuple[str, int]]) -> None:
        self.places = places
        rows = _as_typed(rows)
        whole = "\n".join(rows)
        # Within an environment the end of a line is a space, and every formula is LaTeX.
        self.typeset = bool(re.search(r"&|\\\\|\\begin|\$|\\\[", whole))
        latex = self.typeset or bool(re.search(r"\\[A-Za-z]", whole))
        text = "\n".join(self.uncommented(row, i, latex) for i, row in enumerate(rows))
        if piecewise := re.search(r"=[\s&]*(?:\\left ?\\\{\s*)?\\begin ?\{(?:d?cases|array)", text):
            raise self.fail(
                text.count("\n", 0, piecewise.start()),
                "A formula by cases cannot be read. Write it with min, max or abs.",
            )
        if series := re.search(r"\\(?:sum|prod|int)(?![A-Za-z])", text):
            raise self.fail(
                text.count("\n", 0, series.start()),
                f"'{series[0]}' cannot be read. Write out every term and every compartment.",
            )
        text = re.sub(r"\$(?= ?[=:])", "", text)
        text = re.sub(_ROW_END, lambda match: _ROW + "\n" * match[0].count("\n"), text)
        text = re.sub(r"\\text\w* ?\{ ?(?:where|with|and) ?\}", _ROW, text)
        text = re.sub(rf"(?<=[\n{_ROW}])[ ,]*(?:where|with|and) ?(?=[\n{_ROW}])", "", text)
        text = re.sub(r"\\(?:q?quad|eqno)(?![A-Za-z])", "&", text)
        text = re.sub(r"& ?\\text\w* ?\{ ?\([A-Za-z][A-Za-z -]{3,}\) ?\}", "&", text)  # a caption
        self.text = "\n".join(without_layout(row) for row in text.split("\n"))
        self.starts = list(accumulate(len(row) + 1 for row in self.text.split("\n")))

    def fail(self, row: int, problem: str) -> InputError:
        place = self.places[min(row, len(self.places) - 1)]
        return InputError(f"{place[0]}: {problem}", place)

    def uncommented(self, row: str, number: int, latex: bool) -> str:
        """Remove a comment. A % straight after a number is no comment but a percentage."""
        row = re.sub(r"(?:^| )#.*|(?<!\\)\\$", "", " ".join(row.replace(_ROW, " ").split()))
        for match in re.finditer(r"((?<![\w.^])[\d.]+ ?)?(?<!\\)%", row):
            before = row[: match.end() - 1]
            if not match[1] and (latex or before.strip()[-1:] in ("", ";")):
                return before
            if latex and match[1] and match[1].endswith(" "):
                raise self.fail(
                    number,
                    f"'{match[0]}' could be a percentage or begin a comment. Write "
                    rf"{match[1].strip()}\%, or remove the comment.",
                )
        return row

    def lines(self) -> list[Line]:
        text = self.text
        signs = list(re.finditer(rf"{_EQUALS}|:(?=\s)", text))
        if len(signs) > MAX_ENTRIES:
            raise self.fail(0, f"There are more than {MAX_ENTRIES} entries. Simplify the model.")
        ends = [0, *(sign.end() for sign in signs)]
        lefts = [self.left(start, sign.start()) for start, sign in zip(ends, signs, strict=False)]
        opening = re.compile(rf"(?:[\s&{{{_ROW}]|\\\{{|{_NUMBER})*(.*)")
        if (stray := opening.match(text, 0, lefts[0] if lefts else len(text))) and stray[1]:
            raise self.stray(stray.start(1), stray[1])
        lines = []
        for sign, start, end in zip(signs, lefts, [*lefts[1:], len(text)], strict=False):
            left = " ".join(text[start : sign.start()].replace("&", " ").split())
            left = re.sub(r"^(?:where|with|and) (?=\S)", "", left)
            right = self.right(sign.end(), end)
            if right and (self.typeset or is_latex(left)):
                right = f"${right}$"
            place = self.places[bisect(self.starts, sign.start())]
            lines.append(Line(left, right, place, stated=sign[0] != ":"))
        return lines

    def left(self, start: int, end: int) -> int:
        """Return where the left side begins that ends at `end`, in the text after `start`."""
        text, depth = self.text[start:end].rstrip(" \n&"), 0
        for i in reversed(range(len(text))):
            depth += (text[i] in ")]}") - (text[i] in "([{")
            if text[i] in f"\n{_ROW}" or (text[i] in ",&" and depth == 0):
                if i + 1 < len(text):
                    return start + i + 1
                break
        else:
            if not start:
                return 0
            # YAML may have folded all the lines into one.
            rest, _, last = text.rpartition(" ")
            name, derivative = left_side(last)
            folded = "\n" not in self.text.strip() and rest.strip()
            if folded and derivative and re.fullmatch(NAME, latex_name(name)):
                return start + len(rest)
        raise self.fail(
            bisect(self.starts, end),
            "An equals sign has no left side of its own. Give each equation one, on a new line.",
        )

    def right(self, start: int, end: int) -> str:
        """Return a right side on one line. Each break in it must be at an operator."""
        joined, depth = "", 0
        rows = rf"[^&{_ROW}]+" if self.typeset else rf"[^&\n{_ROW}]+"
        for row in re.finditer(rows, self.text[start:end]):
            part = " ".join(row[0].split())
            if not part.strip(",.{} "):
                continue
            opened = depth > 0 or re.search(r"(?:[-+*/−×·]|\\times|\\cdot)$", joined[-9:])
            continues = re.match(r"(?:\{ ?\} ?)?(?:[-+*/−–×·]|\\times|\\cdot)", part)
            if joined and not opened and _ASIDE.fullmatch(part):
                continue
            if joined and not (opened or continues):
                raise self.stray(start + row.end() - len(row[0].lstrip()), part)
            if joined[-1:] in ("-", "−") and part[0] in "-−":
                raise self.fail(
                    bisect(self.starts, start + row.start()),
                    "A minus sign stands on both sides of a line break. Keep one of them.",
                )
            if joined.endswith(("×", "·", r"\times", r"\cdot")):  # print may repeat it
                part = re.sub(r"^(?:[×·]|\\(?:times|cdot)\b)", "", part)
            depth += sum(map(part.count, "([{")) - sum(map(part.count, ")]}"))
            joined = f"{joined} {part}".lstrip()
        return joined

    def stray(self, position: int, text: str) -> InputError:
        return self.fail(
            bisect(self.starts, position),
            f"'{text.replace(_ROW, ' ').strip()[:70]}' is no equation. Write it as in dS/dt = ..., "
            "begin it with its operator if it continues the line above, or remove it.",
        )

"""Keeping pasted equations and LaTeX away from YAML, which would fold them or choke on them."""

import re

from ..definition import EQUATIONS

_KEY = re.compile(rf"( *)({'|'.join(EQUATIONS)}) *:(?:\s+(.*))?", re.IGNORECASE)
_NEXT = re.compile(r"""( *)(?:["']?[A-Za-z][\w -]{3,}["']?:(?:\s|$)|(?:---|\.\.\.)\s*$)""")
#: What YAML minds within a value between brackets, and characters that no text uses for them.
_SIGNS = "{}[],"
_MASKS = "\ue000\ue001\ue002\ue003\ue004"
_COMMAND = re.compile(r"\\(?:left|right|[bB]igg?[lr]?)?\Z")


def lift_equations(text: str) -> tuple[str, dict[str, tuple[int, list[str]]]]:
    """Blank out each block of equations, and return its first line's number and its lines."""
    if not re.search(r"[=≡≔]|\\equiv|\\coloneqq", text):
        return text, {}
    rows, blocks, start = re.split(r"\r\n?|\n", text), {}, 0
    top = next((_indent(row) for row in rows if re.match(r" *\w", row)), 0)
    while start < len(rows):
        key, end = _KEY.fullmatch(rows[start]), start + 1
        if key and len(key[1]) == top:
            while end < len(rows) and not (_NEXT.match(rows[end]) and _indent(rows[end]) <= top):
                end += 1
            first = re.sub(r"^[|>][-+\d]*(?=\s|$)", "", key[3] or "")
            if block := _equations([first, *rows[start + 1 : end]]):
                blocks[key[2]] = start + 1, block
                rows[start:end] = [f"{key[1]}{key[2]}: lifted", *[""] * (end - start - 1)]
        start = end
    return ("\n".join(rows), blocks) if blocks else (text, {})


def _indent(row: str) -> int:
    return len(row) - len(row.lstrip(" "))


def _equations(rows: list[str]) -> list[str]:
    """Return lines without any marks of a list, unless they are for YAML to read."""
    rows = [re.sub(r"(?:^|\s)#.*", "", row).rstrip() for row in rows]
    filled = [row for row in rows if row]
    if not any(re.search(r"[=≡≔]|\\equiv|\\coloneqq", row) for row in filled):
        return []
    first = filled[0].lstrip()
    if first[0] in "\"'[" or (first[0] == "{" and "=" not in first.partition("}")[2]):
        return []
    if item := re.match(r"\s*- ", filled[0]):
        if any(re.match(r"""\s*- +["'|>]""", row) for row in filled):
            return []
        rows = [row.removeprefix(item[0]) for row in rows]
    return [f" {row}" for row in rows]


def masked(text: str) -> str:
    r"""Hide LaTeX's braces, as in [S_{h}, I_{h}] or {rate: \frac{a}{b}}, from YAML."""
    if any(mask in text for mask in _MASKS):
        return text
    letters, depth = list(text), 0
    for i, letter in enumerate(text):
        before = letters[i - 1] if i else " "
        opens = letter == "{" and (depth or before.isalnum() or before in f"_^{_MASKS[1]}")
        depth = 0 if letter == "\n" else depth + bool(opens)
        if letter in _SIGNS and (depth or _COMMAND.search(text, max(i - 6, 0), i)):
            letters[i] = _MASKS[_SIGNS.index(letter)]
            depth -= bool(depth) and letter == "}" and before != "\\"
    return "".join(letters)


def unmasked(text: str) -> str:
    """Undo `masked`."""
    return text.translate(str.maketrans(_MASKS, _SIGNS))

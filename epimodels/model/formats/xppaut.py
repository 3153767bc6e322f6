"""XPPAUT's .ode files. A file means here what it means there, or it is refused.

So names ignore case, a^b^c is (a^b)^c, and a backslash continues a line even in a comment. Where
XPPAUT quietly does something that the author can hardly have meant, we say what that is.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import sympy

from ...errors import InputError, suggest
from .. import expressions
from ..names import NAME
from .extras import merge
from .text import Lines
from .xppaut_writer import NOTE, write

__all__ = ["MAX_BYTES", "parse", "write"]

MAX_BYTES = 200_000
#: Limits on what arrays and functions may grow into, in lines and in characters.
_MAX_LINES, _MAX_WORK = 5000, 2 * MAX_BYTES

_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_NUMBER}|{NAME}|\*\*|\S")
_RANGE = re.compile(r"\[ ?([0-9]{1,6}) ?\.\. ?([0-9]{1,6}) ?\]")
_INDEX = re.compile(r"\[(?:j|(?:j([-+*]))?([0-9]{1,6}))\]")
_FORMS = {
    "equation": rf"({NAME})' ?=(.*)",
    "derivative": rf"d({NAME})/dt ?=(.*)",
    "start": rf"({NAME})\(0\) ?=(.*)",
    "derived": rf"!({NAME}) ?=(.*)",
    "fixed": rf"({NAME}) ?=(.*)",
    "function": rf"({NAME})\(([\w, ]+\) ?=.*)",
}
_ONLY_ODES = "Only ordinary differential equations with constant parameters can be read"
#: XPPAUT knows a command by its first letter or two.
_COMMAND = r"\w* (?!=)"
_REFUSED = {
    r"#include": "#include reads another file. Paste that file's lines in its place",
    rf"o(?!n){_COMMAND}": "'option' reads another file. Put # before the line",
    rf"se{_COMMAND}": "'set' gives other values. Put # before it, and choose values with -p",
    rf"b{_COMMAND}": "'bdry' is a boundary condition. Put # before it to read the equations alone",
    r"@.*\bfold ?=": "'fold' wraps a variable around. Remove the option",
    r"@.*\bmeth\w* ?= ?d": f"meth=discrete makes the equations a map. {_ONLY_ODES}",
    r"\w+\( ?t ?\+ ?1 ?\)": f"This is a map, in discrete time. {_ONLY_ODES}",
    r"0 ?=": f"0= is an algebraic equation. {_ONLY_ODES}",
    rf"so{_COMMAND}": f"'solv' belongs to an algebraic equation. {_ONLY_ODES}",
    rf"v{_COMMAND}|[^#@\"%]*\bint[{{[]": f"This is a Volterra integral equation. {_ONLY_ODES}",
    rf"g(?!r){_COMMAND}": f"'global' is an event. {_ONLY_ODES}",
    rf"w{_COMMAND}": f"'wiener' is noise. {_ONLY_ODES}",
    rf"ma{_COMMAND}": f"'markov' is a random process. {_ONLY_ODES}",
    rf"ta{_COMMAND}": "'table' is a function given by its values. Write a formula in its place",
    rf"sp{_COMMAND}": "'special' is an operation on arrays. Write its sums out",
    rf"ex{_COMMAND}": "'export' calls compiled code. Write the formulas in its place",
    r"[^#@\"%]*\bset ?\(": f"set() changes a variable from within a formula. {_ONLY_ODES}",
}
_SKIPPED = re.compile(rf"$|[#\"%@]|(?:au|on){_COMMAND}|end$", re.IGNORECASE)
_UNKNOWN = {
    "t": f"depends on the time t. {_ONLY_ODES}",
    **{f: f"has a delay, {f}(). {_ONLY_ODES}" for f in ("delay", "del_shft")},
    **{f: f"has noise, {f}(). {_ONLY_ODES}" for f in ("ran", "normal", "poisson")},
    **{
        f: f"has a switch, '{f}'. Use min, max or a smooth function in its place"
        for f in ("heav", "if", "sign", "flr", "ceil", "mod", "not", "<", ">", "=", "&", "|", "!")
    },
    "[": "has an index that we cannot work out. Write it as in [j], [j+1], [j-1] or [j*2]",
    **{f: f"has '{f}', an operation on arrays. Write it out" for f in ("sum", "shift", "ishift")},
}
#: Functions of XPPAUT that our formulas lack.
_SPELT_OUT = {
    "tan": "sin(x)/cos(x)",
    "sinh": "(exp(x) - exp(-x))/2",
    "cosh": "(exp(x) + exp(-x))/2",
}


class _Entry(NamedTuple):
    kind: str  # "parameter", or one of `_FORMS`
    name: str
    text: str
    line: int
    arguments: tuple[str, ...] = ()


def parse(text: str, lines: Lines) -> dict[str, Any]:
    """Return the keys of the model in a file, and note in `lines` where each entry stands."""
    rows = re.split(r"\r\n|[\r\n]", text.replace("\x1a", ""))
    noted = {n: row.strip() for n, row in enumerate(rows, 1) if row.lstrip().startswith(NOTE)}
    file = _File(lines)
    for line, statement in file.statements(rows):
        file.line = line
        if re.fullmatch(r"(?:d|do|don|done(?: [^=#]*)?) ?(?:#.*)?", statement, re.IGNORECASE):
            break
        file.read(statement)
    keys = file.model(ours=bool(noted))
    if not noted:
        return keys
    lines[("note",)] = min(noted)
    return merge(keys, "\n".join(row.removeprefix(NOTE) for row in noted.values()))


class _File:
    """What a file declares, under each name in lower case."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.line, self.work = lines, 0, 0
        self.entries: dict[str, _Entry] = {}
        self.starts: list[_Entry] = []

    def fail(self, problem: str, line: int | None = None) -> InputError:
        self.lines[()] = self.line if line is None else line
        return InputError(f"{problem}.")

    def joined(self, rows: Sequence[str]) -> Iterator[tuple[int, str]]:
        """Yield each line that is not blank, with its continuations, and with single spaces."""
        parts: list[str] = []
        lost = ""
        for line, row in enumerate([*rows, ""], 1):
            if lost and not _SKIPPED.match(row.strip()):
                raise self.fail(
                    f"XPPAUT takes the \\ before '{lost[:20]}' for the end of the line, and joins "
                    "the next line to it. Remove the \\, or put it last",
                    line - 1,
                )
            if parts and parts[0].lstrip().startswith("#") and re.match("[^#=]*=", row):
                raise self.fail(
                    "The \\ that ends this comment makes XPPAUT skip the next line too. Remove "
                    "the \\, or put # before that line",
                    line - 1,
                )
            kept, continued, lost = row.partition("\\")
            lost = lost.strip("\\").strip()
            lost = "" if lost.startswith("#") else lost
            parts.append(kept)
            whole = "" if continued and not lost else " ".join("".join(parts).split())
            if lost and not _SKIPPED.match(whole):
                raise self.fail(f"XPPAUT drops '{lost[:20]}' after the \\. Put the \\ last", line)
            if whole:
                yield line + 1 - len(parts), whole.replace("’", "'").replace("−", "-")
            if lost or not continued:
                parts = []

    def statements(self, rows: Sequence[str]) -> Iterator[tuple[int, str]]:
        """Yield the lines with arrays written out, from both x[1..3] and a block under %[1..3]."""
        joined, count = self.joined(rows), 0
        for line, text in joined:
            block = [(line, text)]
            span = None if text.startswith(("#", '"')) else _RANGE.search(text)
            if span and text.startswith("%"):
                block = []
                while not (row := next(joined, (0, "%")))[1].startswith("%"):
                    block.append(row)
                if not row[0]:
                    raise self.fail("The block of arrays never ends. Close it with %", line)
            first, last = map(int, span.groups()) if span else (0, 0)
            count += (abs(last - first) + 1) * (len(block) or 1) if span else 0
            self.work += abs(last - first) * sum(len(row) for _, row in block)
            if count > _MAX_LINES or self.work > _MAX_WORK:
                raise self.fail("The arrays are too large to write out. Use smaller ones", line)
            step = 1 if first <= last else -1
            for j in range(first, last + step, step) if span else [None]:
                yield from ((n, _indexed(_RANGE.sub("[j]", row, count=1), j)) for n, row in block)

    def read(self, statement: str) -> None:
        for pattern, problem in _REFUSED.items():
            if re.match(pattern, statement, re.IGNORECASE):
                raise self.fail(problem)
        if _SKIPPED.match(statement):
            return None
        plain = statement.partition("#")[0].strip()
        if command := re.fullmatch(rf"([pni]){_COMMAND}(.*)", plain, re.IGNORECASE):
            for pair in re.findall("[^ ,]+", re.sub(" ?= ?", "=", command[2])):
                name, equals, value = pair.partition("=")
                kind = "start" if command[1] in "iI" else "parameter"
                self.declare(kind, name, value if equals else "0")
            return None
        for kind, pattern in _FORMS.items():
            if form := re.fullmatch(pattern, statement if kind == "start" else plain, re.I):
                return self.declare(kind.replace("derivative", "equation"), *form.groups())
        raise self.fail(
            f"'{statement[:40]}' is no statement that we know. Write as in x'=-a*x, dx/dt=-a*x, "
            "par a=1 or init x=1, or put # before a comment"
        )

    def declare(self, kind: str, name: str, text: str) -> None:
        key, text, arguments = name.lower(), text.strip(), list[str]()
        if kind == "function":
            head, _, text = text.partition("=")
            arguments = [argument.strip(" )").lower() for argument in head.split(",")]
        for word in (name, *arguments):
            if not (word.isidentifier() and re.fullmatch(NAME, word)):
                raise self.fail(
                    f"'{word[:40]}' cannot be a name. Start with a letter, and write values with "
                    "a decimal point and no spaces or units, as in a=0.5"
                )
        if len(set(arguments)) < len(arguments):
            raise self.fail(f"Two arguments of {name} have the same name. Rename one")
        sign = {"parameter": "[-+]?", "start": "-?"}.get(kind)  # XPPAUT takes x(0)=+1 for 0
        if "#" in text:
            raise self.fail(f"XPPAUT takes {name}(0) for 0 if a comment follows. Move the comment")
        if sign and not re.fullmatch(sign + _NUMBER, text):
            remedy = "" if kind == "start" else f", or derive it on a line that starts !{name}="
            raise self.fail(
                f"{name} is given as '{text[:40]}'. XPPAUT reads only a plain number here, and "
                f"would take 1/52 for 1. Write the number alone{remedy}"
            )
        entry = _Entry(kind, name, text, self.line, tuple(arguments))
        if kind == "start":
            self.starts.append(entry)
        elif key == "t" or key in expressions.FUNCTIONS or key in _SPELT_OUT:
            raise self.fail(f"XPPAUT reserves the name '{name}', in any letter case. Rename it")
        elif (other := self.entries.setdefault(key, entry)) is not entry:
            raise self.fail(
                f"'{name}' is a duplicate of '{other.name}' on line {other.line}, since XPPAUT "
                "ignores letter case. Rename or remove one"
            )

    def model(self, ours: bool) -> dict[str, Any]:
        """Return the keys. In a file that is not `ours`, a fixed number becomes a parameter."""
        states = [entry for entry in self.entries.values() if entry.kind == "equation"]
        if not states:
            raise self.fail("The file has no differential equation. Add one, as in x'=-a*x", 0)
        self.order = {key: k for k, key in enumerate(self.entries)}
        formulas, pending = {}, [entry.name.lower() for entry in states]
        for key in pending:
            if key in self.entries and key not in formulas:
                formulas[key] = _Formula(self, self.entries[key])
                pending += formulas[key].uses
        # What no equation needs is there only to be plotted. It is kept if we can read it.
        for key, entry in self.entries.items():
            if entry.kind in ("fixed", "derived") and key not in formulas:
                with suppress(InputError):
                    formula = _Formula(self, entry)
                    if all(used in formulas or used == "pi" for used in formula.uses):
                        formulas[key] = formula
        self.lines.pop((), None)
        keys: dict[str, Any] = {"parameters": {}, "definitions": {}, "equations": {}}
        if "pi" not in self.entries and any("pi" in f.uses for f in formulas.values()):
            keys["definitions"]["pi"] = repr(math.pi)
        for key, entry in self.entries.items():
            if entry.kind == "parameter" or key in formulas:
                section = "equations" if entry.kind == "equation" else "parameters"
                if entry.kind == "fixed" and (ours or formulas[key].named):
                    section = "definitions"
                keys[section][entry.name] = formulas[key].text if key in formulas else entry.text
                self.lines[section, entry.name] = entry.line
        compartments = [entry.name for entry in states]
        initial = dict.fromkeys(compartments, "0") if self.starts else {}
        for start in self.starts:
            state = self.entries.get(start.name.lower())
            if state is None or state.kind != "equation":
                remedy = suggest(start.name, compartments).rstrip(".")
                raise self.fail(f"'{start.name}' has a start but no equation. {remedy}", start.line)
            initial[state.name], self.lines["initial", state.name] = start.text, start.line
            if float(start.text) < 0:
                self.lines["initial",] = start.line
        bounds = {name: ["-inf", "inf"] for name in _negative(keys["parameters"])}
        return keys | {"compartments": compartments, "initial": initial, "bounds": bounds}


def _indexed(text: str, j: int | None) -> str:
    def value(index: re.Match[str]) -> str:
        sign, n = index[1], int(index[2] or 0)
        if "j" not in index[0]:
            return str(n)
        return index[0] if j is None else str({"-": j - n, "*": j * n}.get(sign, j + n))

    return text if re.search(r"\bint\[", text) else _INDEX.sub(value, text)


def _negative(parameters: Mapping[str, str]) -> list[str]:
    """The parameters that need wider bounds than our default. Their faults are reported later."""
    values = {"pi": sympy.Float(math.pi)}
    for name in sorted(parameters, key=lambda n: bool(expressions.mentioned(parameters[n][:999]))):
        with suppress(InputError):
            values[name] = sympy.Float(float(expressions.parse(parameters[name], values)))
    return [name for name, value in values.items() if value < 0]


class _Formula:
    """The right side of an entry in our own syntax, with the file's functions written out."""

    def __init__(self, file: _File, entry: _Entry) -> None:
        self.file, self.entry, self.named = file, entry, False
        #: The fixed variables and derived parameters in it.
        self.uses: list[str] = []
        self.calls: list[_Entry] = []
        self.tokens: list[str] = []
        self.text = self.body(entry, {}, 0)

    def fail(self, problem: str) -> InputError:
        entry = [call for call in self.calls if call.line][-1]
        what = "The equation for" if entry.kind == "equation" else "The formula for"
        return self.file.fail(f"{what} {entry.name} {problem}".rstrip("."), entry.line)

    def body(self, entry: _Entry, given: Mapping[str, str], depth: int) -> str:
        if entry.line and entry in self.calls:
            raise self.fail(f"calls {entry.name}, which thus calls itself. Write it out")
        self.calls.append(entry)
        outer, self.tokens = self.tokens, ["", *reversed(_TOKEN.findall(entry.text))]
        text = self.sum(given, depth)
        self.expect("")
        self.tokens = outer
        self.calls.pop()
        return text

    def take(self, *signs: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in signs else ""

    def expect(self, sign: str) -> None:
        if self.tokens[-1] != sign:
            raise self.unexpected()
        self.tokens.pop()

    def unexpected(self) -> InputError:
        if not (token := self.tokens[-1]):
            return self.fail("ends too soon. Close every bracket, and end a continued line with \\")
        misplaced = f"has '{token[:40]}' out of place. Pair the brackets, and put * in a product"
        return self.fail(_UNKNOWN.get(token, misplaced) if not token.isalpha() else misplaced)

    def sum(self, given: Mapping[str, str], depth: int) -> str:
        """Read a sum of products. Both rank alike in the two syntaxes, so they need no brackets."""
        if depth > expressions.MAX_DEPTH:
            raise self.fail(f"nests more than {expressions.MAX_DEPTH} deep. Simplify it")
        text = ("-" if self.take("+", "-") == "-" else "") + self.power(given, depth)
        while sign := self.take("+", "-", "*", "/"):
            text += f" {sign} " if sign in "+-" else sign
            text += self.signed().format(self.power(given, depth))
        return text

    def power(self, given: Mapping[str, str], depth: int) -> str:
        text = base = self.atom(given, depth)
        while self.take("^", "**"):
            text = f"{base}^" + self.signed().format(self.atom(given, depth))
            base = f"({text})"
        return text

    def signed(self) -> str:
        """Take any sign that follows an operator, and return the pattern for its operand."""
        return "(-{})" if self.take("+", "-") == "-" else "{}"

    def atom(self, given: Mapping[str, str], depth: int) -> str:
        if self.take("("):
            text = f"({self.sum(given, depth + 1)})"
            self.expect(")")
        elif re.fullmatch(_NUMBER, self.tokens[-1]):
            text = self.tokens.pop()
        elif not re.fullmatch(NAME, self.tokens[-1]):
            raise self.unexpected()
        elif (word := self.tokens.pop()).lower() in given:
            text = given[word.lower()]
        else:
            text = self.call(word, given, depth) if self.take("(") else self.name(word)
        self.file.work += len(text) if depth == 0 else 1
        if len(text) > expressions.MAX_LENGTH or self.file.work > _MAX_WORK:
            raise self.fail("is too long with its functions written out. Use fixed variables")
        return text

    def call(self, word: str, given: Mapping[str, str], depth: int) -> str:
        key = word.lower()
        entry = self.file.entries.get(key)
        if key in _SPELT_OUT:
            entry = _Entry("function", key, _SPELT_OUT[key], 0, ("x",))
        if entry and entry.kind != "function":
            raise self.fail(f"calls '{word}', which is no function. For a product, put * after it")
        if not entry and key not in expressions.FUNCTIONS:
            known = ", ".join([*expressions.FUNCTIONS, *_SPELT_OUT])
            raise self.fail(_UNKNOWN.get(key, f"calls '{word[:40]}'. Define it, or use {known}"))
        values = [self.sum(given, depth + 1)]
        while self.take(","):
            values.append(self.sum(given, depth + 1))
        self.expect(")")
        wanted = len(entry.arguments) if entry else 1 + (key in ("min", "max"))
        if len(values) != wanted:
            raise self.fail(f"gives {word} the wrong number of arguments. Give it {wanted}")
        if not entry:
            return f"{key}({', '.join(values)})"
        self.file.work += len(entry.text)
        closed = (value if _TOKEN.fullmatch(value) else f"({value})" for value in values)
        return f"({self.body(entry, dict(zip(entry.arguments, closed, strict=True)), depth + 1)})"

    def name(self, word: str) -> str:
        key, own, order = word.lower(), self.entry, self.file.order
        self.named = True
        if (entry := self.file.entries.get(key)) is None:
            if key != "pi":
                remedy = "Declare it with 'par', or put * in a product. An 'aux' is only for plots"
                raise self.fail(_UNKNOWN.get(key, f"has '{word[:40]}', which is unknown. {remedy}"))
            self.uses.append(key)
            return key
        if entry.kind == "function":
            raise self.fail(f"has the function {word} without arguments. Give them in brackets")
        if own.kind == "derived" and entry.kind in ("equation", "fixed"):
            raise self.fail(
                f"uses {word}, which is no parameter, but XPPAUT evaluates !{own.name} only once. "
                f"Remove the ! to let it vary, or make {word} a parameter"
            )
        if entry.kind in ("fixed", "derived"):
            if own.kind == entry.kind and order[key] >= order[own.name.lower()]:
                raise self.fail(
                    f"uses {word} before line {entry.line} has set it, so XPPAUT would take an "
                    f"old value for {own.name}. Define each name above the lines that use it"
                )
            self.uses.append(key)
        return entry.name

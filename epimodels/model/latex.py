r"""One formula in LaTeX to plain text: `\frac{\beta_hS}{N}` to `((beta_h S)/(N))`.

What is read is what LaTeX would show. Where its author is likely to have meant something else, as
by `I^0.5`, the formula is refused.
"""

import re

from ..errors import InputError
from .names import ACCENTS, FONTS, GREEK_WORDS, LABEL, LONGEST, latex_name, spell
from .reading import Reading, ambiguous

#: Twice the depth that a formula may have, since programs write more braces than are needed.
_DEEPEST = 60
_FUNCTIONS = ("exp", "ln", "log", "sin", "cos", "tanh", "min", "max")
_FRACTIONS = ("frac", "dfrac", "tfrac", "cfrac", "nicefrac")
_SIGNS = {"cdot": "*", "times": "*", "ast": "*", "div": "/", "prime": "'", "%": "%"}
_SIGNS |= {"{": "(", "lbrace": "(", "lbrack": "(", "}": ")", "rbrace": ")", "rbrack": ")"}
_SIGNS |= {"lvert": " abs(", "rvert": ")"}
_SIZE = r"\\(?:left|right|[bB]igg?[lrm]?)(?![A-Za-z])"
#: What affects only the look of a formula.
_LAYOUT = (
    r"\\(?:label|tag\*?|[hv]space\*?|[hv]?phantom|mspace|noalign|(?:text)?color)"
    r"\s*\{[^{}]*(?:\{[^{}]*\}[^{}]*)?\}"
    r"|\\(?:IEEE(?:yes|no)(?:sub)?number|(?:small|med|big)skip)(?![A-Za-z])"
    r"|\\(?:nonumber|notag|(?:display|text|script)style|q?quad|enspace|thinspace)(?![A-Za-z])"
    rf"|{_SIZE}(?:\s*\.(?!\d))?|\\[,;:!> \n]|~|{FONTS}"
)
_WORD = r"[^\W\d_](?:[^\W_]|\\_)*"
_PIECE = re.compile(rf"\\[A-Za-z]+|\\.|[0-9.]+(?:[eE][-+]?[0-9]+)?|{_WORD}|.", re.DOTALL)
_TERM_END = re.compile(r"[-+)\],.]|\\(?:\}|rvert|rbrace|rbrack)|$")
_INDEX = r"\s*_\s*(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|[^\W_])"
_LABELLED = re.compile(rf"(?P<before>{_INDEX})?\s*{LABEL}(?P<after>{_INDEX})?")
_STAR = ("*", r"\ast", r"\star")

#: In a quoted string \b is a backspace, so that \beta arrives as that and "eta".
_ESCAPES = dict(zip("\a\b\t\n\v\f\r\x1b\u2028\u2029", "abtnvfreLP", strict=True))
_COMMANDS = {*GREEK_WORDS, *_FUNCTIONS, *_FRACTIONS, *_SIGNS, *ACCENTS}
_COMMANDS |= {"begin", "end", "right", "big", "bigl", "bigr", "text", "tag", "nonumber", "notag"}
#: A new line is no such escape if an equation begins on it, as one for u may.
_ESCAPED = re.compile(rf"(?!\n[\w'(){{}}]{{1,99}}[ &]{{0,99}}[=:])([{''.join(_ESCAPES)}])([a-z]+)")


def is_latex(text: str) -> bool:
    """Say whether `text` has a sign that only LaTeX uses."""
    return "\\" in text or "{" in text or "$" in text or "^*" in text


def lost_backslash(text: str) -> InputError | None:
    """Return the refusal of LaTeX in which quotes have made a command into an escape."""
    for match in _ESCAPED.finditer(text):
        if (command := _ESCAPES[match[1]] + match[2]) in _COMMANDS:
            return InputError(
                rf"The backslash of \{command} was taken for an escape, as it is between double "
                "quotes. Remove the quotes, or double each backslash. In Python, write r'...'."
            )
    return None


def without_layout(text: str) -> str:
    """Return LaTeX without its spacing, fonts, labels and sizes of brackets."""
    text = re.sub(r"\\(?:left|[bB]igg?l)\s*(?:\||\\vert\b)", r"\\lvert ", text)
    text = re.sub(r"\\(?:right|[bB]igg?r)\s*(?:\||\\vert\b)", r"\\rvert ", text)
    return re.sub(r"[^\S\n]+", " ", re.sub(_LAYOUT, " ", text))


def from_latex(text: str, reading: Reading) -> str:
    """Return a formula as it would be typed, with its names as they were declared."""
    text = re.sub(r"\\\\[\s$]*$|[$&]|\\[][()]", " ", text)
    text = re.sub(r"\|([^|]*)\|", r"\\lvert \1\\rvert ", without_layout(text))
    return _Converter(text, reading, 0).all()


class _Converter:
    def __init__(self, text: str, reading: Reading, depth: int) -> None:
        if depth > _DEEPEST:
            raise InputError(f"braces nest more than {_DEEPEST // 2} deep. Simplify it")
        self.text, self.reading, self.depth = text, reading, depth
        self.at, self.done = 0, ""

    def inner(self, text: str) -> str:
        return _Converter(text, self.reading, self.depth + 1).all()

    def all(self) -> str:
        while self.at < len(self.text):
            piece = self.take()
            if piece == r"\over":
                return f"(({self.done})/({self.inner(self.text[self.at :])}))"
            self.done += self.convert(piece)
        return self.done

    def take(self) -> str:
        match = _PIECE.match(self.text, self.at)
        self.at = match.end() if match else self.at
        return match[0] if match else ""

    def peek(self) -> str:
        """Pass any spaces, and return the next character."""
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        return self.text[self.at : self.at + 1]

    def skip(self, sign: str) -> bool:
        found = self.peek() == sign
        self.at += found
        return found

    def group(self) -> str:
        """Return what stands before the brace that closes the one just taken."""
        start, depth = self.at, 1
        while depth:
            if not (piece := self.take()):
                raise InputError("a brace is left open. Close it")
            depth += (piece == "{") - (piece == "}")
        return self.text[start : self.at - 1]

    def argument(self) -> str:
        """Return a group, or else a single command or character, as LaTeX does."""
        if self.skip("{"):
            return self.group()
        if self.peek() == "\\":
            return self.take()
        self.at += 1
        return self.text[self.at - 1 : self.at]

    def convert(self, piece: str) -> str:
        command = piece[1:] if piece[0] == "\\" else ""
        if piece == "{":
            return self.braces(self.group())
        if piece == "^":
            return self.exponent()
        if command in _FRACTIONS:
            return f" (({self.inner(self.argument())})/({self.inner(self.argument())}))"
        if command in ("underbrace", "overbrace"):
            content = self.argument()
            if self.skip("_" if command == "underbrace" else "^"):
                self.argument()  # the caption
            return self.braces(content)
        if command == "sqrt":
            return self.root()
        if command in _FUNCTIONS:
            return self.function(command)
        if command in ACCENTS:
            return self.name(latex_name(f"{piece}{{{self.argument()}}}"))
        if command in GREEK_WORDS or re.match(_WORD, piece):
            return self.name(command or piece.replace("\\", ""))
        if command in _SIGNS:
            return f" {_SIGNS[command]} "
        if letter := next((w for w in GREEK_WORDS if command.startswith(w)), None):
            raise InputError(
                f"'{piece}' cannot be read. Write it out, or for a product put a space after "
                f"\\{letter}"
            )
        if piece[0] == "\\":
            raise InputError(
                f"'{piece}' cannot be read. Write the formula out with names, brackets, "
                r"+ - \cdot / ^, \frac, \sqrt and functions such as \exp"
            )
        return piece

    def braces(self, content: str) -> str:
        """Convert braces that belong to no command. LaTeX does not show them."""
        word = content.strip("{} ")
        if re.fullmatch(_WORD, word) or (word[:1] == "\\" and word[1:] in GREEK_WORDS):
            return " " + self.name(word.replace("\\", ""))
        inner = outline = self.inner(content)
        while (shorter := re.sub(r"\^?\s*\([^()]*\)", "#", outline)) != outline:
            outline = shorter
        before, after = self.done.rstrip()[-1:], self.peek()
        apart = before in "(+," and _TERM_END.match(self.text, self.at)
        if after == "^" and re.fullmatch(r"\s*(?:[\w.]*[\s#]*)", outline):
            return f" ({inner})" if "^" in inner else f" {inner}"
        divisor = before == "/" and re.search(r"[*/]", outline)
        if after == "^" or divisor or (re.search(r"[\w#%]\s*[-+]", outline) and not apart):
            raise InputError(
                f"LaTeX does not show the braces of '{{{content.strip()}}}'. Make them round "
                "brackets, or remove them"
            )
        return f" {inner} "

    def exponent(self) -> str:
        """Convert what follows a ^. Without braces that is one character."""
        if self.peek() in ("(", "-", "+"):
            return "^"  # typed, and of no use as LaTeX
        if any(self.text.startswith(f"\\{name}", self.at) for name in (*_FRACTIONS, "sqrt")):
            return f"^({self.convert(self.take())})"
        start, whole = self.at, self.take()
        if len(whole) > 1 and whole[0].isalpha() and self.reading.declared(whole):
            if self.reading.declared(whole[0]):
                raise ambiguous(f"^{whole}", f"^{{{whole}}}", f"^{{{whole[0]}}} {whole[1:]}")
            return f"^({whole})"
        if re.fullmatch(r"\d[\d.]*\d", whole):
            shown = f"^{{{whole[0]}}} \\cdot {whole[1:]}"
            # Nobody means a factor such as 0 or .5, or 10^1 times 2; after a / it is unclear too.
            if whole[1] in "0." or re.search(r"/[^-+]*$|(?<!\w)\d+\s*$", self.done[-LONGEST:]):
                raise ambiguous(f"^{whole}", f"^{{{whole}}}", shown)
            return f"^({whole[0]})*{whole[1:]}"
        self.at = start
        return self.raised(self.argument())

    def raised(self, superscript: str) -> str:
        """Convert a superscript to a power, unless it has the look of a label, as in I^{(2)}."""
        if label := re.fullmatch(r"\s*\(\s*(\w+)\s*\)\s*", superscript):
            raise ambiguous(
                f"^{{({label[1]})}}", f"the power ^{{{label[1]}}}", f"the label _{{{label[1]}}}"
            )
        return f"^({self.inner(superscript)})"

    def root(self) -> str:
        if not self.skip("["):
            return " sqrt" if self.peek() == "(" else f" sqrt({self.inner(self.argument())})"
        degree, _, _ = self.text[self.at :].partition("]")
        self.at += len(degree) + 1
        return f" (({self.inner(self.argument())})^(1/({self.inner(degree)})))"

    def function(self, name: str) -> str:
        if name == "log" and self.skip("_"):
            if self.argument().strip() != "10":
                raise InputError(r"a logarithm has a base other than 10. Write \ln(x)/\ln(base)")
            name = "log10"
        power = self.exponent() if self.skip("^") else ""
        if power and (power == "^" or "-" in power or self.peek() not in ("{", "(")):
            raise InputError(f"the power of {name} is unclear. Write it after the argument")
        if self.skip("{"):
            argument = self.group().strip()
            if self.peek() == "^" and not argument.startswith("("):
                raise InputError(f"a power may belong to {name} or to its argument. Add brackets")
        elif power:
            start, depth = self.at, 0
            while (piece := self.take()) and (depth := depth + (piece == "(") - (piece == ")")):
                pass
            argument = self.text[start : self.at]
        else:
            return f" {name} "
        inner = self.inner(argument).strip()
        call = name + inner if name in ("min", "max") and inner[:1] == "(" else f"{name}({inner})"
        return f" {call}{power}"

    def name(self, head: str) -> str:
        """Convert a letter or a run of them, with its subscript and any power before that."""
        if labelled := self.labelled(head):
            return f" {labelled} "
        power = self.mark()
        if not self.skip("_"):
            indices = {"": self.at}
        elif self.peek() in ("{", "\\"):
            index = latex_name(f"_{{{self.argument()}}}")[1:]
            indices = {index: self.at}
        else:  # LaTeX takes one character, but a declared name may have been typed in full
            run = re.match(r"\w*", self.text[self.at : self.at + LONGEST])[0]  # type: ignore[index]
            ends = [match.end() for match in re.finditer(r"\d+|[^\W_]", run)]
            indices = {run[:end]: self.at + end for end in ends}
            if not indices:
                raise InputError(f"'{head}_' has no subscript. Add it")
        found, missing = [], []
        for index, end in sorted(indices.items()):
            self.at = end
            raised = power or self.mark()
            whole = "_".join(filter(None, [index, "star" * (raised == "^*")]))
            if not whole and head not in GREEK_WORDS:
                return f"{head} {raised}"
            missing.append(f"{head}_{whole}".rstrip("_"))
            if name := self.declared(head, whole):
                found.append((name, raised.replace("^*", ""), self.at))
        if not found:
            raise self.reading.unknown(missing[0])
        # A shorter subscript counts only if a name could begin after it.
        found[:-1] = [
            each
            for each in found[:-1]
            if any(name.startswith(spell(self.text[each[2]])) for name in self.reading.spelt)
        ]
        if len(found) > 1:
            (short, _, start), (long, _, end) = found[:2]
            rest, index = self.text[start:end], self.text[min(indices.values()) - 1 : end]
            raise ambiguous(long, f"{short} {rest}", f"{head}_{{{index}}}")
        name, power, self.at = found[0]
        return f" {name} {power}"

    def labelled(self, head: str) -> str | None:
        """Return a declared name of which a superscript is part, as I_1_h for I_1^h."""
        if not (match := _LABELLED.match(self.text, self.at)):
            return None
        index = latex_name(f"{{{(match['before'] or match['after'] or '').strip()}}}")
        index, label = index.strip("{}_"), (match[2] or match[3] or match[4]).strip("\\{}")
        whole = f"{index}_{label}".lstrip("_")
        if f"\\{label}" in _STAR or not (name := self.declared(head, whole, raised=True)):
            return None
        if not match[3] and self.reading.declared(label) and (base := self.declared(head, index)):
            raise ambiguous(f"{base}^{label}", f"{base}^({label})", name)
        self.at = match.end()
        return name

    def mark(self) -> str:
        """Convert a superscript that is a star or that a subscript follows, and no other."""
        start = self.at
        if self.skip("^"):
            raised = self.argument().strip()
            if raised in _STAR:
                return "^*"
            if self.peek() == "_":
                return self.raised(raised)
        self.at = start
        return ""

    def declared(self, head: str, index: str, raised: bool = False) -> str | None:
        """Return a symbol under its declared name, after any letters that run into it."""
        reading = self.reading
        for start in [0] if head in GREEK_WORDS else range(max(len(head) - LONGEST, 0), len(head)):
            stem = spell(head[start:])
            symbol = f"{stem}_{spell(index)}".rstrip("_")
            # A script R_0 is R_0 if that is declared, but a script R is not the compartment R.
            upright = stem.removesuffix("_cal") if index else stem
            for letter in dict.fromkeys([stem, stem.removeprefix("var"), upright]):
                exact = letter + symbol[len(stem) :]
                fits = [
                    name
                    for name in reading.run_together.get(exact.replace("_", ""), ())
                    if spell(name) == exact
                    or (index and spell(name).startswith(letter) and spell(name) not in GREEK_WORDS)
                ]
                if exact in reading.spelt and not index.isdigit():
                    fits = [reading.spelt[exact]]
                if len(fits) > 1:
                    raise InputError(f"'{symbol}' could mean {fits[0]} or {fits[1]}. Rename one")
                if fits:
                    symbol = "^".join(symbol.rsplit("_", 1)) if raised else symbol
                    if (other := reading.spellings.setdefault(fits[0], symbol)) != symbol:
                        raise InputError(
                            f"both '{other}' and '{symbol}' would be read as {fits[0]}. Declare "
                            "each of them, or write them alike"
                        )
                    return head[:start] + fits[0]
        return None

"""The names against which a model's formulas are read, and the record of how they were read."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..errors import InputError, suggest
from .names import GREEK_WORDS, LONGEST, spell

_HABITS = {
    "t": "Rates cannot depend on time, so remove it",
    "e": "Write exp(x) for the exponential, or give e a value under 'parameters'",
    "pi": "Give it a value under 'parameters'",
    "N": "Give it a value under 'parameters', or define it, as in 'definitions: {N: S + I + R}'",
    "x": "For a product write *, or give x a value under 'parameters'",
}
#: The most names that can spell a Greek letter or a function by accident: one for each letter.
_WIDEST = len("epsilon")


def ambiguous(written: str, first: str, second: str) -> InputError:
    """Return the refusal of what has two readings."""
    return InputError(f"'{written}' could mean {first} or {second}. Write the one that you mean")


@dataclass
class Reading:
    """What the formulas of one model share.

    Attributes
    ----------
    names, varying
        All that is declared, and of that the compartments and definitions, which may carry `(t)`.
    interpreted
        Whether any formula was more than arithmetic on declared names.
    doubted
        Whether one had a second meaning. 2E-3 is a number in plain arithmetic, but it is refused in
        a model that is interpreted, where products may go without their sign.
    spellings
        The LaTeX that has stood for each name, so that two symbols are not taken for one.
    """

    names: Collection[str]
    varying: Collection[str] = ()
    interpreted: bool = False
    doubted: bool = False
    spellings: dict[str, str] = field(default_factory=dict)

    @cached_property
    def spelt(self) -> dict[str, str]:
        """Each name under its spelling without Greek letters."""
        return {spell(name): name for name in reversed(list(self.names))}

    @cached_property
    def run_together(self) -> dict[str, list[str]]:
        """The names under their spelling without underscores, which beta1 and beta_1 share."""
        found = defaultdict(list)
        for spelt, name in self.spelt.items():
            found[spelt.replace("_", "")].append(name)
        return dict(found)

    @cached_property
    def _beginnings(self) -> set[str]:
        return {spelt[:n] for spelt in self.spelt for n in range(len(spelt))}

    def declared(self, word: str) -> str | None:
        """Return the declared name that `word` is, if any."""
        return word if word in self.names else self.spelt.get(spell(word))

    def splits(self, run: str, last: Collection[str] = ()) -> list[list[str]]:
        """Return up to two ways to write `run` as declared names, and perhaps one of `last`."""
        letters = [spell(letter) for letter in run]
        # From each place, at most two ways on to the end, each as (name, the rest of the way).
        ways: dict[int, list[tuple[Any, ...]]] = {len(run): [()]}
        for start in reversed(range(len(run))):
            found, word = [], ""
            for end in range(start + 1, min(start + LONGEST, len(run)) + 1):
                word += letters[end - 1]
                if word in self.spelt:
                    found += [(self.spelt[word], rest) for rest in ways[end]]
                if word not in self._beginnings:
                    break
            if len(run) - start <= _WIDEST and run[start:] in last:
                found += [] if self.declared(run[start:]) else [(run[start:], ())]
            ways[start] = found[-2:]
        return [_unrolled(way) for way in ways[0]]

    def product(self, run: str, last: Collection[str], words: Collection[str]) -> list[str]:
        """Return the names that a run of letters multiplies, if it can mean nothing else.

        A slip must not become a product. So a run is refused if it repeats a name, or if some of
        its names together spell a Greek letter, one of `words`, or a name less its underscore.
        """
        found = self.splits(run, last)
        if not found:
            raise self.unknown(run)
        names, product = found[0], "*".join(found[0])
        if len(found) > 1:
            raise ambiguous(run, product, "*".join(found[1]))
        for start, name in enumerate(names[:-1]):
            if name == names[start + 1]:
                raise InputError(f"'{run}' repeats {name}. If that is no slip, write {product}")
            for end in range(start + 2, min(start + _WIDEST, len(names)) + 1):
                joined = spell("".join(names[start:end]))
                if others := self.run_together.get(joined.replace("_", "")):
                    other = "*".join([*names[:start], others[0], *names[end:]])
                    if spell(others[0]) != joined:
                        raise ambiguous(run, product, other)
                stem = re.split(r"[_\d]", joined)[0]
                if stem in run and len(stem) > len(name) and (stem in GREEK_WORDS or stem in words):
                    raise InputError(
                        f"'{run}' could mean {product}, or hold '{joined}', which is unknown. "
                        "Write the product so, or give the name a value under 'parameters'"
                    )
        return names

    def unknown(self, word: str) -> InputError:
        """Return the refusal of a name that is not declared."""
        if not self.names:
            return InputError(
                f"'{word}' is not a number. Write one such as 0.5, 1e-3 or 1/52. Leave units out"
            )
        if word in _HABITS:
            return InputError(f"'{word}' is unknown. {_HABITS[word]}")
        ways = Reading(self.run_together).splits(word) if len(word) <= LONGEST else []
        if len(ways) == 1 and len(ways[0]) > 1:  # as in text from a PDF
            product = "*".join(self.run_together[name][0] for name in ways[0])
            return InputError(f"'{word}' is unknown. If it has lost subscripts, write {product}")
        remedy = suggest(spell(word[:LONGEST]), self.names)
        if re.search("[\xc0-\xff]", word):
            remedy += " If a Greek letter has been garbled, save the file as UTF-8."
        if len(word) <= 4 and word.endswith("t") and self.splits(word[:-1]):
            return InputError(f"'{word}' is unknown. {remedy} Rates cannot depend on time, t")
        return InputError(
            f"'{word[:LONGEST]}' is unknown. {remedy} A new parameter needs a value under "
            "'parameters'"
        )


def _unrolled(way: tuple[Any, ...]) -> list[str]:
    names = []
    while way:
        name, way = way
        names.append(name)
    return names

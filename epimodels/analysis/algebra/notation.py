"""The names in which one model's formulas are written: the author's own, and new ones."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, count, islice
from math import inf

import sympy

from ...model import Model
from ...model.expressions import exact, symbol
from ...model.field import terms
from ...model.printing import name_to_latex
from .polynomials import NoAlgebra, coefficients, irrational, to_sympy
from .signs import Known, Ring
from .tidy import MAX_PARTS, Writer, size

#: A sum with more parts than this, such as a + b*c, is worth a name if it is repeated.
_TRIFLE = 4
#: One with more than this is too particular to be looked for in other formulas.
_MAX_SUM = 16


class Notation(Known):
    """A growing set of names, each with its meaning in the parameters and in earlier names.

    The parameters in `fixed` keep their present values. New names are placeholders until `finish`.
    """

    def __init__(self, model: Model, fixed: Iterable[sympy.Symbol] = ()) -> None:
        system = model.system
        super().__init__(
            {symbol(name): bounds for name, bounds in model.system.bounds.items()},
            {symbol(name): value for name, value in model.parameters.items()},
        )
        self.model = model
        self.fixed = {p: sympy.Rational(exact(self.values[p])) for p in sympy.ordered(fixed)}
        self.meanings: dict[sympy.Symbol, sympy.Expr] = {}
        self._stems: dict[sympy.Symbol, str] = {}
        self._changes: dict[sympy.Expr, sympy.Expr] = {}
        names = (*model.compartments, *model.parameters, *system.definitions)
        self._taken = set(map(name_to_latex, names))
        for name, formula in system.definitions.items():
            if not system.written_out(formula).has(*system.field.states):
                with suppress(NoAlgebra):
                    self._adopt(symbol(name), formula)

    def _adopt(self, name: sympy.Symbol, formula: sympy.Expr) -> None:
        """Keep an author's constant: as a sum, or in place of a part that occurs only in it."""
        system = self.model.system
        self.meanings[name] = formula
        meaning = self.translated(system.written_out(formula))
        self.values[name] = self.number(meaning)
        ring = Ring([name, meaning], self)
        top, bottom = ring(meaning)
        if meaning.is_Add and bottom.is_constant() and not any(irrational(meaning, set())):
            self.sums.setdefault(meaning, name)
            return
        others = [f for other, f in system.definitions.items() if other != name.name]
        elsewhere = sympy.Tuple(*others, *system.equations.values(), *system.totals.values())
        for i, part in reversed(list(enumerate(ring.variables))):
            equation = coefficients(top - ring(name)[0] * bottom, i)
            if part != name and len(equation) == 2 and not (part.is_Symbol and elsewhere.has(part)):
                change = {part: -to_sympy(equation[0], ring.variables)}
                change[part] /= to_sympy(equation[1], ring.variables)
                self._changes = {k: v.xreplace(change) for k, v in self._changes.items()} | change
                self.bounds[name] = (
                    0 if ring.proven(top, bottom) > 0 or self._positive(meaning) else -inf,
                    1 if ring.proven(bottom - top, bottom) > 0 else inf,
                )
                return

    def _positive(self, expression: sympy.Expr) -> bool:
        """See a sign that multiplying out would hide, as in 1 + (T - 25)^2."""
        signed = {s: sympy.Dummy(positive=True) for s, (low, _) in self.bounds.items() if low >= 0}
        return bool(expression.xreplace(signed).is_positive)

    def translated(self, expression: sympy.Expr) -> sympy.Expr:
        """Return one of the model's written-out formulas in this notation."""
        return expression.xreplace(self.fixed).xreplace(self._changes)

    def name(self, stem: str, meaning: sympy.Expr) -> sympy.Symbol:
        """Return a name for a positive quantity. A stem that ends in _ is numbered."""
        for name, other in self._stems.items():
            if self.meanings[name] == meaning and other[-5:] == stem[-5:]:
                return name
        name = sympy.Dummy(f"~{len(self._stems):04}")
        self.values[name] = self.number(meaning)
        self.meanings[name], self._stems[name] = meaning, stem
        return name

    def learn(self, *expressions: sympy.Expr) -> None:
        """Look from now on for the sums that these formulas contain."""
        states = self.model.system.field.states
        for node in chain.from_iterable(map(sympy.postorder_traversal, expressions)):
            if node.is_Add and size(node) <= _MAX_SUM and not node.has(*states):
                total = self.opened(node)
                total = total if total.has(sympy.Pow) else total.expand()
                node = min(node, total, key=size)
                if total.is_Add and total not in self.sums and total.is_polynomial():
                    if _complement(node):
                        self.sums[total] = node
                    elif not any(term.as_coeff_Mul()[0] < 0 for term in node.args):
                        self.sums[total] = self.name("k_", node)

    def learn_as(self, stem: str, total: sympy.Expr) -> None:
        """Look from now on for a sum that the author has a name for."""
        if (
            total.is_Add
            and total.is_polynomial()
            and self.sign(total) > 0
            and total not in self.sums
        ):
            self.sums[total] = self.name(stem, total)

    def learn_rates(self) -> None:
        """Look from now on for each compartment's total rate of loss, and for the author's sums."""
        field = self.model.system.field
        rates = [self.translated(rate) for rate in field.expressions]
        for x, rate in zip(field.states, rates, strict=True):
            shares = (-term / x for term in terms(rate, field.states))
            constant = [share for share in shares if not share.has(*field.states)]
            self.learn(sympy.Add(*(share for share in constant if self.number(share) >= 0)))
        self.learn(*rates)

    def opened(self, expression: sympy.Expr) -> sympy.Expr:
        """Write out the named sums, and leave the other names."""
        return expression.xreplace({n: total for total, n in self.sums.items() if n.is_Symbol})

    def plain(self, expression: sympy.Expr) -> sympy.Expr:
        """Write out every name."""
        while not expression.free_symbols.isdisjoint(self.meanings):
            expression = expression.xreplace(self.meanings)
        return self.unsigned(expression)

    def unsigned(self, expression: sympy.Expr) -> sympy.Expr:
        """Drop the absolute values that SymPy puts on what it takes out of a root."""
        return expression.replace(
            lambda node: isinstance(node, sympy.Abs) and self.sign(node.args[0]) > 0,
            lambda node: node.args[0],
        )

    def sign(self, expression: sympy.Expr) -> int:
        """Return the sign that the bounds prove, or 0."""
        try:
            ring = Ring([expression := self.opened(expression)], self)
            return ring.proven(*ring(expression))
        except NoAlgebra:
            return 0

    def tidy(self, expression: sympy.Expr) -> sympy.Expr:
        """Return a formula as one short fraction, or as it is if that is too much work."""
        if expression.is_Atom or size(expression) > MAX_PARTS:
            return expression
        try:
            writer = Writer([opened := self.opened(expression)], self)
            return writer.write(*writer(opened))
        except NoAlgebra:
            return expression

    def needed(self, *expressions: sympy.Expr) -> list[sympy.Symbol]:
        """Return the names that some formulas rest on, each after those that it uses."""
        used = set().union(*(expression.free_symbols for expression in expressions))
        found: dict[sympy.Symbol, None] = {}
        for name in (name for name in self.meanings if name in used):
            found |= dict.fromkeys([*self.needed(self.meanings[name]), name])
        return list(found)

    def length(self, *expressions: sympy.Expr) -> int:
        """Return the size of some formulas, with that of the new names that they need."""
        new = [n for n in self.needed(*expressions) if self._stems.get(n, "k_") != "k_"]
        return sum(map(size, expressions)) + sum(size(self.meanings[name]) for name in new)

    def fresh(self, stem: str) -> sympy.Symbol:
        """Return a symbol that neither is nor looks like any other."""
        head = stem.removesuffix("_star")
        numbered = (f"{head}{n}{stem[len(head) :]}" for n in count(1))
        names: Iterator[str] = numbered if stem.endswith("_") else chain([stem], numbered)
        name = next(name for name in names if name_to_latex(name) not in self._taken)
        self._taken.add(name_to_latex(name))
        return symbol(name)

    def finish(
        self, groups: Sequence[Sequence[sympy.Expr]], r0: sympy.Symbol | None
    ) -> tuple[dict[str, sympy.Expr], list[tuple[sympy.Expr, ...]]]:
        """Name the sums that are repeated and no others. Return the names, and the formulas.

        The meaning of `r0` is among the formulas, and is not counted twice.
        """
        formulas = list(chain.from_iterable(groups))

        def uses() -> Counter[sympy.Expr]:
            names = [name for name in self.needed(*formulas) if name != r0]
            everything = [*formulas, *(self.meanings[name] for name in names)]
            return Counter(chain.from_iterable(map(sympy.postorder_traversal, everything)))

        def change(rule: Mapping[sympy.Expr, sympy.Expr]) -> None:
            formulas[:] = [formula.xreplace(rule) for formula in formulas]
            for name in self._stems.keys() - rule.values():
                self.meanings[name] = self.meanings[name].xreplace(rule)

        sums = [name for name in self.needed(*formulas) if self._stems.get(name) == "k_"]
        for name in reversed(sums):
            trifle = len(sums) == 1 and size(self.meanings[name]) <= _TRIFLE
            if uses()[name] <= (3 if trifle else 1):
                change({name: self.meanings[name]})
        for node in [node for node, times in uses().items() if node.is_Add and times > 1]:
            if node in self.meanings.values() or size(node) <= _TRIFLE or _complement(node):
                continue
            if uses()[node] > 1 and not node.has(*self.model.system.field.states):
                change({node: self.name("k_", node)})
        needed = self.needed(*formulas)
        final = {name: self.fresh(self._stems[name]) for name in needed if name in self._stems}
        self.bounds |= dict.fromkeys(final.values(), (0, inf))
        where = {final.get(n, n).name: self.meanings[n].xreplace(final) for n in needed}
        self.work = 0
        where = {name: self.unsigned(meaning) for name, meaning in where.items()}
        results = (self.unsigned(formula.xreplace(final)) for formula in formulas)
        return where, [tuple(islice(results, len(group))) for group in groups]


def _complement(node: sympy.Expr) -> bool:
    """Whether a sum is like 1 - p, which is plainer than any name."""
    return len(node.args) == 2 and node.args[0] == 1

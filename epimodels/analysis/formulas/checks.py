"""Holding formulas against the numerical analysis, at the present parameters and at seeded ones."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from math import inf

import numpy as np
import sympy

from ...errors import ComputationError, InputError
from ...model import Model
from ...model.field import Array, Compiled
from ..algebra.notation import Notation
from ..invasion.centre import Centre
from ..invasion.formula import Linearised
from ..invasion.reproduction import invasion, solve_r0
from ..steady.roots import steady_states
from ..steady.totals import as_sound
from . import Withheld
from .condition import Condition
from .endemic import Endemic

#: A formula must agree at this many sets of parameters, out of at most so many drawn.
_WANTED, _DRAWN = 4, 24
#: Agreement is to this share. Rounding in a long formula costs digits, and a wrong one has none.
_AGREE = 1e-6
#: R0 this far above a fold is well clear of that, and too near for another fold to lie between.
_JUST_ABOVE = 1.001


class Checks:
    """The tests of one model's formulas. Each raises `Withheld` unless its formula passes.

    `other_state` turns true if some parameters had another kind of disease-free state, and
    `partial_states` if some endemic state with an empty compartment was no root of the polynomial.
    """

    def __init__(self, notation: Notation, linear: Linearised | None) -> None:
        self.notation, self.linear, self.other_state = notation, linear, False
        self.partial_states = False

    def _samples(self) -> Iterator[Model]:
        """The model itself, and then copies ever nearer to it, in case it has hidden limits."""
        model, random = self.notation.model, np.random.default_rng(0)
        yield model
        for spread in np.geomspace(1, 0.05, _DRAWN):
            drawn = model
            for name, value in model.parameters.items():
                low, high = model.bounds[name]
                new = (value or 0.1 * spread) * np.exp(spread * random.normal())
                if low < 0 and random.random() < spread / 2:
                    new = -new
                if not low < new < high:
                    new = random.uniform(low, high) if high - low < inf else value
                if model.symbols[name] not in self.notation.fixed:
                    drawn = drawn.unchecked(name, new)
            yield drawn

    def _hold(self, test: Callable[[Model], bool | None]) -> None:
        """Run a test, which returns None where it does not apply."""
        passed = 0
        for sample in self._samples():
            try:
                with np.errstate(all="ignore"):
                    verdict = test(sample)
            except (InputError, ComputationError, np.linalg.LinAlgError):
                continue
            if verdict is not None and not verdict:
                if not as_sound(sample, self.notation.model):  # a share without bounds is past 1
                    continue
                raise Withheld("it disagreed with the numerical analysis at some parameters")
            if (passed := passed + (verdict is not None)) == _WANTED:
                return
        raise Withheld("the numerical analysis gave too few cases to check it against")

    def _compile(self, *formulas: sympy.Expr) -> Callable[[Model], Array]:
        """Evaluate formulas as a reader would, one name after another."""
        symbols, steps = list(self.notation.model.system.field.parameters), []
        for name in self.notation.needed(*formulas):
            steps.append(Compiled([self.notation.meanings[name]], tuple(symbols)))
            symbols.append(name)
        last = Compiled(formulas, symbols)

        def evaluate(model: Model) -> Array:
            values = list(model.values)
            for step in steps:
                values += step(values).tolist()
            return last(values)

        return evaluate

    @cached_property
    def _levels(self) -> Callable[[Model], Array]:
        assert self.linear is not None
        return self._compile(*self.linear.levels.values())

    def _r0(self, model: Model) -> float | None:
        """R0, if the disease-free state is the one that the formulas describe."""
        if (found := invasion(model)) is None:
            return None
        if np.abs(self._levels(model) - found[1]).max() <= _AGREE * found[1].max():
            return found[0]
        self.other_state |= found[0] > 0
        return None

    def _changes(
        self, model: Model, rates: Sequence[sympy.Symbol], target: float
    ) -> Iterator[tuple[str, float]]:
        """Yield each parameter behind the `rates` that can give R0 a value, and its own value."""
        behind = (sympy.ordered(self.notation.plain(rate).free_symbols) for rate in rates)
        for parameter in dict.fromkeys(chain.from_iterable(behind)):
            free = parameter not in self.notation.fixed
            if free and (value := solve_r0(model, parameter.name, target)) is not None:
                yield parameter.name, value

    def r0(self, formula: sympy.Expr) -> None:
        """Compare the values of R0."""
        evaluate = self._compile(formula)

        def test(model: Model) -> bool | None:
            value = self._r0(model)
            return None if value is None else _close(evaluate(model)[0], value)

        self._hold(test)

    def condition(self, found: Condition, rates: Sequence[sympy.Symbol]) -> None:
        """Compare the coefficient a, and its sign with that of the inequality, at R0 = 1."""
        evaluate = self._compile(found.a, *found.sides, *found.provided)

        def test(model: Model) -> bool | None:
            if not (change := next(self._changes(model, rates, 1), None)):
                return None
            centre = Centre(model, *change)
            a, helps, hinders, *provided = evaluate(centre.model)
            if centre.degenerate or self._r0(centre.model) is None or min(provided, default=1) <= 0:
                return None
            return _close(a, centre.a) and (helps > hinders) == (centre.a > 0)

        self._hold(test)

    def endemic(self, found: Endemic, rates: Sequence[sympy.Symbol]) -> None:
        """Check that every endemic state is a root, with R0 raised where there would be none."""
        system, evaluate = self.notation.model.system, self._compile(*found.coefficients)
        variable = system.compile(self.notation.plain(found.equals))

        def test(model: Model) -> bool | None:
            states = _endemic_states(model)
            if not states and (change := next(self._changes(model, rates[:1], 2), None)):
                states = _endemic_states(model := model.unchecked(*change))
            parts = evaluate(model)
            if not states or (found.power and self._r0(model) is None):
                return None
            roots = np.array([variable(state, model.values) for state in states])
            gross = np.polyval(np.abs(parts), np.abs(roots))
            solves = np.abs(np.polyval(parts, roots)) <= _AGREE * gross
            # A state that lacks its predator, say, has an equation of its own.
            apart = ~solves & ~np.all(states, axis=1)
            self.partial_states |= bool(apart.any())
            return None if apart.all() else bool((solves | apart).all())

        self._hold(test)

    def fold(self, found: Endemic) -> None:
        """Check that the quadratic gains its roots where the numerical R0 passes the formula."""
        evaluate = self._compile(found.fold, *found.coefficients)

        def test(model: Model) -> bool | None:
            if not (target := evaluate(model)[0]) > 0:
                return None
            at, above = (self._changes(model, [found.rate], k * target) for k in (1, _JUST_ABOVE))
            for changes in zip(at, above, strict=False):
                (fold, a, b, c), (_, A, B, C) = (evaluate(model.unchecked(*x)) for x in changes)
                if _close(fold, target):  # the parameter acts through the rate alone
                    return _close(b * b, 4 * a * c) and B * B > 4 * A * C
            return None

        self._hold(test)


def _endemic_states(model: Model) -> list[Array]:
    return [s for s in steady_states(model).states if s[model.system.is_infected].any()]


def _close(first: float, second: float) -> bool:
    return bool(abs(first - second) <= _AGREE * abs(second))

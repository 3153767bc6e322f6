"""Flows between compartments, and how to read them off equations."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy

from .expressions import symbol
from .field import terms


@dataclass(frozen=True)
class Flow:
    """Individuals move from `source` to `target` at `rate`. None is the world outside."""

    source: str | None
    target: str | None
    rate: sympy.Expr


def flows_of(equations: Mapping[str, sympy.Expr]) -> tuple[Flow, ...]:
    """Return flows that add up to `equations`.

    A loss is paired with a gain only if it involves its own compartment and the two balance.
    Whatever is left becomes an inflow or an outflow, so the sum is always exact.
    """
    states = [symbol(name) for name in equations]
    rates: dict[tuple[str | None, str | None], sympy.Expr] = defaultdict(int)
    left = dict(equations)
    # Terms that match as written come first, since multiplying out can mix them with others.
    written = {name: sympy.Add.make_args(equation) for name, equation in equations.items()}
    for shape, factors in _by_shape(written, states).items():
        if shape.is_Symbol or len(factors) != 2:
            continue
        for source, target, factor in _pair(shape, factors):
            if source and target and not _is_reduced(equations[target] - factor * shape, states):
                rates[source, target] += factor * shape
                left[source] += factor * shape
                left[target] -= factor * shape
    expanded = {name: terms(equation, states) for name, equation in left.items()}
    for shape, factors in _by_shape(expanded, states).items():
        for source, target, factor in _pair(shape, factors):
            rates[source, target] += factor * shape
    return tuple(Flow(*ends, sympy.factor_terms(rate)) for ends, rate in rates.items() if rate != 0)


def _by_shape(
    sums: Mapping[str, Sequence[sympy.Expr]], states: Sequence[sympy.Symbol]
) -> dict[sympy.Expr, dict[str, sympy.Expr]]:
    """For each function of the state, its multiple in each equation."""
    shapes: dict[sympy.Expr, dict[str, sympy.Expr]] = defaultdict(dict)
    for name, parts in sums.items():
        for term in parts:
            factor, shape = term.as_independent(*states, as_Add=False)
            shapes[shape][name] = shapes[shape].get(name, 0) + factor
    return shapes


def _is_reduced(equation: sympy.Expr, states: Sequence[sympy.Symbol]) -> bool:
    """Say whether a term has a factor like N - I - R, which stands for a compartment left out."""
    return any(
        factor.is_Add and any(_negative(part) and part.has(*states) for part in factor.args)
        for term in sympy.Add.make_args(equation)
        for factor in sympy.Mul.make_args(term)
    )


def _parts(factor: sympy.Expr) -> list[sympy.Expr]:
    return list(sympy.Add.make_args(sympy.Add(*terms(factor, list(factor.free_symbols)))))


def _negative(part: sympy.Expr) -> bool:
    return bool(part.as_coeff_Mul()[0] < 0)


def _divides(first: sympy.Expr, second: sympy.Expr) -> bool:
    """Say whether one product of parameters is the other times some further ones."""
    if first == 0 or second == 0:
        return False
    factors = sympy.Mul.make_args(second / first)
    return not any(factor.is_Pow and factor.exp.is_negative for factor in factors)


def _pair(
    shape: sympy.Expr, factors: dict[str, sympy.Expr]
) -> list[tuple[str | None, str | None, sympy.Expr]]:
    """Turn the multiples of one function of the state into flows."""
    left = {name: sympy.Add(*_parts(factor)) for name, factor in factors.items()}
    left = {name: factor for name, factor in left.items() if factor != 0}
    sources = [
        name
        for name, factor in left.items()
        if symbol(name) in shape.free_symbols and any(map(_negative, _parts(factor)))
    ]
    losers = [name for name in sources if all(map(_negative, _parts(left[name])))]
    if len(losers) == 1:
        source = losers[0]
        gains = [name for name in left if not all(map(_negative, _parts(left[name])))]
        rest = _parts(left[source] + sum(left[name] for name in gains))
        own = _parts(left[source])
        # A gain may be the loss times a share, such as the chance of surviving a delay.
        share = len(gains) == len(own) == 1 and len(_parts(left[gains[0]])) == 1
        share = share and not shape.is_Symbol and _divides(own[0], left[gains[0]])
        if rest == [0] or share or (shape.is_Symbol and all(part in own for part in rest)):
            paired = [(source, name, factors[name]) for name in gains]
            others = {name: left[name] for name in left if name not in [source, *gains]}
            return [*paired, *_unpaired({source: sympy.Add(*rest)} | others)]
    flows: list[tuple[str | None, str | None, sympy.Expr]] = []
    for source in losers:
        for target in left:
            gain = [part for part in _parts(left[target]) if part != 0 and not _negative(part)]
            # (1 - p)*beta is one gain, which must not be split into beta and -p*beta.
            if not shape.is_Symbol and len(gain) < len(_parts(left[target])):
                continue
            shared = sympy.Add(*(part for part in gain if -part in _parts(left[source])))
            if shared != 0:
                flows.append((source, target, shared))
                left[source] += shared
                left[target] -= shared
    return flows + _unpaired(left)


def _unpaired(factors: dict[str, sympy.Expr]) -> list[tuple[str | None, str | None, sympy.Expr]]:
    flows: list[tuple[str | None, str | None, sympy.Expr]] = []
    for name, factor in factors.items():
        gains = [part for part in _parts(factor) if not _negative(part)]
        losses = [part for part in _parts(factor) if _negative(part)]
        # The loss in (1 - p)*A only reduces the gain; it is not a flow of its own.
        real = [loss for loss in losses if not any(_divides(gain, loss) for gain in gains)]
        # Likewise the gain in (1 - p)*beta*S only reduces the loss.
        real += [gain for gain in gains if any(_divides(loss, gain) for loss in real)]
        flows += [(None, name, factor - sympy.Add(*real)), (name, None, -sympy.Add(*real))]
    return flows

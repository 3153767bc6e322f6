"""Safan (2006), chapters 3 to 5: five systems with two susceptible classes, and the effort.

In each, the second class is r times as susceptible as the first, and the three fractions add up
to 1. A closed form takes any of the five unless it says otherwise. Numbers in brackets are the
dissertation's equations; the chapter's ledger lists those that had to be corrected.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy import sqrt
from scipy.optimize import brentq

from ..errors import InputError
from ..model import Model
from . import _same_equations

#: A difference of this share of its terms, about 50 units in the last place, is rounding.
_ROUNDING = 1e-14
#: The relative complex step. Nothing is subtracted, and its error, the step squared, is invisible.
_COMPLEX_STEP = 1e-20
#: A window of r may have no upper end, so the scan stops at this multiple of its natural scale.
_SCAN_REACH = 1e6
#: The scan runs between these shares of the window, short of the ends, where E* merges with E0.
_SCAN_FIRST, _SCAN_LAST = 1e-14, 1 - 1e-9
#: Points of the scan. Each is 2% further into the window than the one before.
_SCAN_POINTS = 1500
#: `brentq` needs a positive absolute tolerance. This one leaves its relative tolerance to decide.
_NO_XTOL = 1e-300
#: Proportions may miss a total of 1 by this much, which admits three rounded to seven decimals.
_TOTAL_TOLERANCE = 1e-6
#: A force this share of the loss rate below 0 is 0: it is a difference of two rounded rates.
_ZERO_FORCE = 1e-9


def _system(
    title: str, names: str, values: dict[str, float], *flows: tuple[Any, ...], force: str = "beta*I"
) -> Model:
    """Add infection and deaths, which all five share, to flows given as (from, to, rate)."""
    first, second = (name for name in names.split() if name != "I")
    flows += ((first, "I", f"{force}*{first}"), (second, "I", f"r*{force}*{second}"))
    flows += tuple((name, None, f"mu*{name}") for name in names.split())
    return Model(
        name=f"Safan (2006): {title}",
        compartments=names.split(),
        infected=["I"],
        parameters={"alpha": 10, "mu": 0.015} | values,
        bounds={name: [0, 1] for name in ("p", "g") if name in values},
        flows=[dict(zip(("from", "to", "rate"), flow, strict=True)) for flow in flows],
        total=1,
        initial={first: 0.2, second: 0.5, "I": 0.3},
    )


_VACCINE = (None, "S", "mu"), ("S", "V", "psi*S"), ("I", "S", "alpha*I")
_FIGURE_4_6 = {"beta": 13, "r": 0.6, "psi": 0.1}

reinfection = _system(
    "reinfection", "S0 I S1", {"beta": 2, "r": 7}, (None, "S0", "mu"), ("I", "S1", "alpha*I")
)
vaccination = _system("vaccination at a rate", "S V I", _FIGURE_4_6, *_VACCINE)
saturating = _system(
    "saturating incidence", "S V I", _FIGURE_4_6, *_VACCINE, force="beta*I/(1 + I)"
)
at_birth = _system(
    "vaccination at birth",
    "S V I",
    {"beta": 11, "r": 0.6, "p": 0.6},
    (None, "S", "(1 - p)*mu"),
    (None, "V", "p*mu"),
    ("I", "S", "alpha*I"),
)
core_group = _system(
    "the core group",
    "S1 S2 I",
    {"beta": 15, "r": 0.6, "psi": 0.4, "g": 0.025},
    (None, "S1", "mu"),
    ("S1", "S2", "psi*S1"),
    ("I", "S1", "(1 - g)*alpha*I"),
    ("I", "S2", "g*alpha*I"),
)
_FIVE = (reinfection, vaccination, saturating, at_birth, core_group)


def _read(model: Model, *allowed: Model) -> SimpleNamespace:
    """The parameters, with the values of psi, g and p that a system without them implies."""
    systems = allowed or _FIVE
    for system in systems:
        if _same_equations(model, system):
            break
    else:
        raise InputError(
            f"This closed form is not for the equations of '{model.name}'. "
            f"Use one of {[system.name for system in systems]}."
        )
    p = SimpleNamespace(psi=0, g=int(system is reinfection), p=0)
    vars(p).update(zip(model.system.parameters, model.values, strict=True))
    if not p.mu > 0:
        raise InputError("The closed forms need births and deaths. Make mu positive.")
    p.system, p.k, p.s = system, p.alpha + p.mu, int(system is saturating)
    p.first, p.second = (name for name in system.compartments if name != "I")
    return p


def disease_free(model: Model) -> dict[str, float]:
    """The state E0 without infection."""
    return _balance(_read(model), 0, 0)


def _balance(p: SimpleNamespace, beta: Any, I: Any) -> dict[str, Any]:
    """The state at which both susceptible classes are at rest, given I (3.5, 5.5)."""
    force = beta * I / (1 + p.s * I)
    first = ((1 - p.p) * p.mu + (1 - p.g) * p.alpha * I) / (p.mu + p.psi + force)
    second = (p.p * p.mu + p.psi * first + p.g * p.alpha * I) / (p.mu + p.r * force)
    return {p.first: first, p.second: second, "I": I}


def beta_0(model: Model) -> float:
    """The contact rate at which R0 = 1 (4.6, 4.29, 5.3)."""
    return _threshold(_read(model))


def _threshold(p: SimpleNamespace) -> float:
    exposed = (1 - p.p + p.r * p.p) * (p.mu + p.r * p.psi)
    return p.k * (p.mu + p.psi) / exposed if exposed else inf


def r0(model: Model) -> float:
    """The basic reproduction number (4.3, 4.30, 5.3)."""
    return model.parameters["beta"] / beta_0(model)


def _quadratic(p: SimpleNamespace, beta: Any) -> tuple[Any, Any, Any]:
    """The coefficients of the equation for I (3.6, 4.5, 4.23, 4.28, 5.6)."""
    r, mu, psi, k = p.r, p.mu, p.psi, p.k
    C = k * (mu + psi) - beta * (1 - p.p + r * p.p) * (mu + r * psi)
    if p.system is saturating:
        A = (psi + mu) * (k + r * beta) + beta * (mu + r * (p.alpha + beta))
        return A, 2 * (psi + mu) * k + r * beta * (k - beta), C
    moved = p.g * p.alpha
    return r * beta**2, beta * (mu + moved + r * (k - moved + psi - beta)), C


def endemic_states(model: Model) -> list[dict[str, float]]:
    """The endemic states, lowest first: none, E+ alone, or E- and E+."""
    p = _read(model)
    A, B, C = _quadratic(p, p.beta)
    if abs(C) < _ROUNDING * p.k * (p.mu + p.psi):  # R0 = 1 but for rounding, so one root is E0
        C = 0
    if B**2 < 4 * A * C or (B >= 0 and C >= 0):
        return []
    q = -(B + float(np.copysign(sqrt(B**2 - 4 * A * C), B))) / 2
    roots = {C / q, q / A} if A else {C / q}
    return [_balance(p, p.beta, root) for root in sorted(roots) if root > 0]


def window(model: Model) -> tuple[float, float] | None:
    """The range of r with a backward bifurcation, if any (4.12, 4.26, 4.32, 5.8).

    It has no upper end for reinfection, where it begins at 1 + mu/alpha.
    """
    return _window(_read(model))


def _window(p: SimpleNamespace) -> tuple[float, float] | None:
    mu, psi, k, moved = p.mu, p.psi, p.k, p.g * p.alpha
    # The ends are the roots of a r^2 - b r + c.
    if p.system is saturating:
        a, b, c = psi * (k + 2 * psi), psi * (k - 4 * mu), 2 * mu**2
    elif p.system is at_birth:
        a, b, c = p.p * k, p.p * p.alpha, (1 - p.p) * mu
    else:
        a, b = psi * (k - moved + psi), mu * moved + (p.alpha - moved - mu) * psi
        c = mu * (mu + moved)
    if b <= 0 or b**2 <= 4 * a * c:
        return None
    q = float(b + sqrt(b**2 - 4 * a * c)) / 2
    return c / q, q / a if a else inf


def backward(model: Model) -> bool:
    """Whether the bifurcation at R0 = 1 is backward."""
    return _backward(_read(model))


def _backward(p: SimpleNamespace) -> bool:
    ends = _window(p)
    return ends is not None and ends[0] < p.r < ends[1]


def _fold(p: SimpleNamespace) -> Any:
    """Where the quadratic has a double root (3.8, 4.13, 4.25, 4.31, 5.7)."""
    r, alpha, mu, psi, k = p.r, p.alpha, p.mu, p.psi, p.k
    if p.system is reinfection:
        return (sqrt(mu * (r - 1)) + sqrt(alpha)) ** 2 / r
    if p.system is at_birth:
        return (sqrt((1 - r) * p.p * mu) + sqrt(r * alpha - (1 - p.p) * (1 - r) * mu)) ** 2 / r
    if p.system is core_group:
        u = k - p.g * alpha
        w = sqrt((1 - r) * (r * psi * u - p.g * mu * alpha))
        return (p.g * alpha - mu + r * (u - psi) + 2 * w) / r
    n = 1 + p.s
    return ((sqrt(n * (1 - r) * psi) + sqrt(r * k)) ** 2 - n * (mu + psi)) / r


def beta_star(model: Model) -> float:
    """The critical contact rate, below which there is no endemic state (3.9, 4.14)."""
    p = _read(model)
    return float(_fold(p)) if _backward(p) else _threshold(p)


def effort(model: Model) -> float:
    """beta/beta*, the factor by which contacts must fall to end the infection (4.19)."""
    return model.parameters["beta"] / beta_star(model)


def _turning(p: SimpleNamespace) -> dict[str, Any]:
    beta = _fold(p)
    A, B, _ = _quadratic(p, beta)
    return _balance(p, beta, -B / (2 * A))


def turning_point(model: Model) -> dict[str, float]:
    """E*, the last endemic state as beta falls (4.16, 4.33, 5.11). It is E0 outside the window."""
    if not _backward(p := _read(model)):
        return _balance(p, 0, 0)
    return {name: max(float(value), 0.0) for name, value in _turning(p).items()}


def turning_extrema(model: Model) -> dict[str, float]:
    """For each component of E*, the r that takes it furthest from E0. Empty without a window.

    Reinfection has a formula for each (section 3.2.5), and vaccination for I (4.17). The others
    are zeros of the derivative, taken by a complex step.
    """
    p, ends = _read(model), window(model)
    if ends is None:
        return {}
    alpha, mu, psi, k, m = p.alpha, p.mu, p.psi, p.k, p.mu / p.alpha
    if p.system is reinfection:
        return {
            "S0": 2 * (1 + m + (m * (1 + m)) ** 0.5),
            "S1": (3 + 9 * m / 4 + (9 * m / 4 * (2 + 9 * m / 4)) ** 0.5) / 2,
            "I": 1 + (1 + 2 * m) ** 2 / m,
        }

    def at(r: Any) -> dict[str, Any]:
        return _turning(SimpleNamespace(**vars(p) | {"r": r}))

    def slope(r: float, name: str) -> float:
        return float(at(r * (1 + _COMPLEX_STEP * 1j))[name].imag)

    low, high = ends[0], min(ends[1], _SCAN_REACH * max(ends[0], 1) * k / mu)
    grid = low + (high - low) * np.geomspace(_SCAN_FIRST, _SCAN_LAST, _SCAN_POINTS)
    found = {}
    for name, values in at(grid).items():
        j = int(np.abs(values - disease_free(model)[name]).argmax())
        around = grid[np.clip([j - 1, j + 1], 0, len(grid) - 1)]
        turns = slope(around[0], name) * slope(around[1], name) < 0
        found[name] = brentq(slope, *around, (name,), xtol=_NO_XTOL) if turns else float(grid[j])
    if p.system is vaccination:
        roots = (mu * k) ** 0.5 + (mu * k + psi * (alpha + psi + 2 * mu)) ** 0.5
        found["I"] = mu * (roots**2 + mu * psi) / (4 * mu**2 * k + psi * (k + psi + 2 * mu) ** 2)
    return found


def episode_number(model: Model, state: Mapping[str, Any]) -> Any:
    """R_e, the episodes that one episode causes (3.13, 4.4, 4.24). `state` may hold arrays."""
    p = _read(model)
    return p.beta * (state[p.first] + p.r * state[p.second]) / (p.k * (1 + p.s * state["I"]))


def case_number(model: Model, state: Mapping[str, Any]) -> Any:
    """R_c for reinfection: the first infections that one person causes in a lifetime (3.16)."""
    p = _read(model, reinfection)
    again = p.r * p.beta * state["I"]
    return p.beta * state["S0"] * (p.mu + again) / (p.mu * (p.k + again))


def agreement_points(model: Model) -> list[dict[str, float]]:
    """P1 and P2 for reinfection, where R_e and R_c both equal the effort (3.19), if they exist."""
    p, R = _read(model, reinfection), effort(model)
    if not (backward(model) and R):
        return []
    ratio, scale = R / r0(model), p.r * p.beta
    half = (1 - (p.mu + R * (p.alpha + p.r * p.mu)) / scale) / 2
    gap = half**2 - p.mu * (ratio - 1) / scale
    points = [
        {"S0": (p.r * (1 - I) - ratio) / (p.r - 1), "S1": (ratio - 1 + I) / (p.r - 1), "I": I}
        for I in ((half + gap**0.5, half - gap**0.5) if gap >= 0 else ())
    ]
    return [point for point in points if min(point.values()) >= 0]


def least_vaccination(model: Model) -> float | None:
    """The psi, or at birth the p, above which a window opens (4.10, 4.26, 4.32). None if never."""
    p = _read(model, vaccination, saturating, at_birth)
    if p.system is at_birth:
        return 4 * p.mu * p.k / (p.k + p.mu) ** 2 if p.alpha else None
    n = 4 * (1 + p.s)
    return n * p.mu**2 / (p.k - n * p.mu) if p.k > n * p.mu else None


def g_c(model: Model) -> float:
    """For the core group, the g above which no window lies below r = 1 (5.9); maybe negative."""
    p = _read(model, core_group)
    return (p.k - 2 * (p.mu * p.k) ** 0.5) / p.alpha if p.alpha else -inf


def psi_thresholds(model: Model) -> tuple[float, float]:
    """For the core group: a window lies above r = 1 if psi < psi_1, and below it if psi > psi_2.

    psi_1 is written without the dissertation's 0/0 at g_c. From g_c on, psi_2 is infinite.
    """
    p = _read(model, core_group)
    moved = p.g * p.alpha
    top = p.k * ((moved + p.mu) ** 0.5 + p.mu**0.5) ** 2 - moved**2
    bottom = (p.k - moved) ** 2 - 4 * p.mu * p.k
    return p.mu * moved**2 / top, p.mu * top / bottom if bottom > 0 else inf


@dataclass(frozen=True)
class Estimate:
    """What a survey of an endemic state implies.

    `stable` is false if the proportions fit only the saddle E-, at which no population stays.
    """

    r: float
    beta: float
    r0: float
    effort: float
    stable: bool


def survey(model: Model, state: Mapping[str, float]) -> Estimate:
    """Estimate r and the effort from the proportions at an endemic state (3.10-11, 4.20-21).

    The model's own beta and r are not used. Proportions that no equilibrium fits are refused.

    Examples
    --------
    >>> found = survey(reinfection, {"S0": 0.03, "I": 0.25, "S1": 0.72})
    >>> round(found.r, 3), round(found.r0, 3), round(found.effort, 4)
    (7.128, 0.194, 1.1515)
    """
    p, vector = _read(model), model.system.vector(state)
    if vector.min() <= 0:
        raise InputError(
            f"{model.compartments[vector.argmin()]} is {vector.min():g}, but the estimate needs "
            "people in all three classes. Give proportions above 0."
        )
    if abs(vector.sum() - 1) > _TOTAL_TOLERANCE:
        raise InputError(f"The proportions add up to {vector.sum():.7g}. Divide each by that sum.")
    x = model.system.named(vector / vector.sum())
    # Infection must remove what enters each susceptible class and does not leave it otherwise.
    balances = {
        p.first: ((1 - p.p) * p.mu + (1 - p.g) * p.alpha * x["I"], p.mu + p.psi),
        p.second: (p.p * p.mu + p.psi * x[p.first] + p.g * p.alpha * x["I"], p.mu),
    }
    forces = []
    for name, (inflow, loss) in balances.items():
        if not inflow:
            raise InputError(
                f"No equilibrium fits these proportions: {name} is {x[name]:.6g}, but at these "
                "rates nobody enters that class. Check the survey and the rates."
            )
        forces.append(force := inflow / x[name] - loss)
        # r may be 0, but beta may not.
        if force <= (0 if name == p.first else -_ZERO_FORCE * loss):
            raise InputError(
                f"No equilibrium fits these proportions: {name} is {x[name]:.6g}, but with the "
                f"others as given it must be below {inflow / loss:.6g}. Check the survey and the "
                "rates, and whether the population has settled."
            )
    r, beta = max(forces[1], 0) / forces[0], forces[0] * (1 + p.s * x["I"]) / x["I"]
    fitted = model.with_parameters(r=r, beta=beta)
    return Estimate(r, beta, r0(fitted), effort(fitted), x["I"] > turning_point(fitted)["I"])

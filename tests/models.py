"""Small models that several test files use."""

from epimodels import Model


def by_flows(compartments, infected, parameters, *flows, **more):
    """A model from flows written as (from, to, rate)."""
    listed = [dict(zip(("from", "to", "rate"), flow, strict=True)) for flow in flows]
    return Model(
        compartments=compartments, infected=infected, parameters=parameters, flows=listed, **more
    )


def closed_sir(**more):
    return by_flows(
        "S I R",
        "I",
        {"beta": 0.5, "gamma": 0.1},
        ("S", "I", "beta*S*I/N"),
        ("I", "R", "gamma*I"),
        definitions={"N": "S + I + R"},
        **more,
    )


def sir_with_births(beta, gamma, mu, N=1):
    return by_flows(
        "S I R",
        "I",
        {"beta": beta, "gamma": gamma, "mu": mu, "N": N},
        (None, "S", "mu*N"),
        ("S", "I", "beta*S*I/N"),
        ("I", "R", "gamma*I"),
        *[(name, None, f"mu*{name}") for name in "SIR"],
    )


def treated_sis(b):
    """One equation with a backward bifurcation, because treatment saturates."""
    return Model(
        compartments=["i"],
        infected=["i"],
        parameters={"b": b},
        equations={"i": "b*i*(1 - i) - i - 2*i/(1 + 10*i)"},
        new_infections={"i": "b*i*(1 - i)"},
    )


def ruan_wang(A=10):
    return Model(
        compartments=["I", "R"],
        infected=["I"],
        parameters={"A": A, "m": 4, "p": 0.2, "q": 3.6},
        equations={"I": "I^2/(1 + p*I^2)*(A - I - R) - m*I", "R": "q*I - R"},
        new_infections={"I": "I^2/(1 + p*I^2)*(A - I - R)"},
    )

"""Unlike planar models, each with the arguments of its live figure."""

from epimodels import Model, load
from tests.models import closed_sir, ruan_wang


def _model(infected, parameters, equations, **more):
    return Model(
        compartments=list(equations),
        infected=infected,
        parameters=parameters,
        equations=equations,
        **more,
    )


CASES = {
    "moving triangle": (
        load("knipl2013.limit"),
        {"beta": (0.28, 0.4), "omega": (0, 10), "phi": (5, 25)},
        {"limit": "K"},
    ),
    "forward": (
        _model(
            "y",
            {"beta": 2, "b": 0.2, "r": 0.3, "q": 0.5, "h": 0.1},
            {"x": "b - beta*x*y - b*x - q*b*y", "y": "beta*x*y - (b + r + h - q*b)*y"},
            bounds={"q": [0, 1]},
        ),
        {"beta": (0, 5), "h": (0, 2), "q": (0, 1)},
        {"limit": 1},
    ),
    "susceptible recovered": (
        _model(
            "i",
            {"beta": 0.063, "mu": 0.02, "gamma": 0.05, "P": 3},
            {
                "r": "gamma*i - P*beta*r*i - mu*r",
                "s": "mu - beta*s*i - mu*s",
                "i": "beta*s*i + P*beta*r*i - (mu + gamma)*i",
            },
            total=1,
        ),
        {"beta": (0.04, 0.1), "P": (0, 6)},
        {"axes": ("s", "i"), "starts": [{"s": 0.2, "i": 0.7, "r": 0.1}]},
    ),
    "infective immigrants": (
        _model(
            "I",
            {"phi": 16, "p": 0.1, "beta": 1, "sigma": 0.2, "A": 2, "K": 50},
            {
                "I": "p*A + beta*(K - I - (1 - sigma)*V)*I - 12.1*I",
                "V": "phi*(K - I) - sigma*beta*V*I - (0.6 + phi)*V",
            },
            new_infections={"I": "beta*(K - I - (1 - sigma)*V)*I"},
        ),
        {"phi": (0, 25), "p": (0, 1)},
        {"limit": "K"},
    ),
    "stiff": (
        _model(
            "I",
            {"beta": 3.5, "r": 4, "alpha": 10, "mu": 0.015},
            {
                "S0": "mu - (mu + beta*I)*S0",
                "I": "beta*(S0 + r*S1)*I - (alpha + mu)*I",
                "S1": "alpha*I - (mu + r*beta*I)*S1",
            },
            total=1,
        ),
        {"beta": (1, 12), "r": (0, 10)},
        {"axes": ("S1", "I"), "log": True},
    ),
    "cycles": (ruan_wang(), {"A": (8, 12), "q": (2, 5)}, {}),
    "stable cycle": (
        _model(
            "I",
            {"beta": 2, "K": 4},
            {"S": "S*(1 - S/K) - beta*S*I/(1 + S)", "I": "beta*S*I/(1 + S) - I"},
        ),
        {"K": (0.5, 5), "beta": (1.5, 3)},
        {},
    ),
    "counts, not rational": (
        _model(
            "I",
            {"beta": 1.1, "N": 1e7, "c": 0.6, "k": 1e5},
            {
                "S": "0.05*(N - S) - beta*S*I/(S + I) + 0.7*I + c*k*(1 - exp(-I/k))",
                "I": "beta*S*I/(S + I) - 0.8*I - c*k*(1 - exp(-I/k))",
            },
        ),
        {"beta": (0.6, 2), "c": (0, 1), "k": (1e4, 1e6)},
        {},
    ),
    "two infected": (
        _model(
            "I Y",
            {"a": 0.3, "gamma": 0.1, "m": 0.2, "H": 1000},
            {
                "S": "gamma*I - a*S*Y/H",
                "I": "a*S*Y/H - gamma*I",
                "X": "m*Y - a*X*I/H",
                "Y": "a*X*I/H - m*Y",
            },
            total={"S + I": "H", "X + Y": 2000},
        ),
        {"a": (0.02, 0.5), "H": (500, 4000)},
        {"axes": ("I", "Y")},
    ),
    "kinks": (
        _model(
            "I",
            {"beta": 0.012, "r": 0.8, "cap": 4, "K": 100},
            {
                "S": "0.5*K - 0.5*S - beta*S*I",
                "I": "beta*S*I - 0.6*I - r*min(I, cap) - 0.001*abs(I - 2)*I",
            },
        ),
        {"beta": (0.005, 0.02), "cap": (1, 10)},
        {},
    ),
    "line of equilibria": (closed_sir(total=1), {"beta": (0.05, 1), "gamma": (0.05, 0.5)}, {}),
}

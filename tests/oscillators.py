"""Models with cycles, for the tests of cycles and of curves in two parameters."""

from epimodels import Model, load
from tests.models import by_flows


def normal_form(growth="a + b*s - s^2", turning="1", centre=2, **parameters):
    """In polar coordinates about the centre: r' = r*growth and angle' = turning, with s = r^2."""
    values = {"a": 0, "b": 1} | parameters
    return Model(
        compartments=["x", "y"],
        infected=["x"],
        parameters=values,
        bounds=dict.fromkeys(values, (None, None)),
        definitions={"u": f"x - {centre}", "v": f"y - {centre}", "s": "u^2 + v^2"},
        equations={"x": f"({growth})*u - ({turning})*v", "y": f"({growth})*v + ({turning})*u"},
    )


def boosted(N=1):
    """A closed population in which contact with infection boosts waning immunity."""
    return by_flows(
        "S I R W",
        "I",
        {"beta": 260, "gamma": 17, "kappa": 0.1, "nu": 5, "mu": 1 / 80, "N": N},
        ("S", "I", "beta*S*I/N"),
        ("I", "R", "gamma*I"),
        ("R", "W", "2*kappa*R"),
        ("W", "S", "2*kappa*W"),
        ("W", "R", "nu*beta*W*I/N"),
        *[(name, "S", f"mu*{name}") for name in "IRW"],
        total="N",
    )


def shim_svir(figure):
    """Shim's SVIR model with the values of Figure 3.3 or 3.4, in which A is negative."""
    values = {
        "3.3": (-7.65, 0.1, 0.73, 3.77, 0.18, 0.37, 0.92, 0.52, 8.976945),
        "3.4": (-2.73, 0.47, 0.9, 6.26, 0.06, 0.09, 2.71, 0.41, 5),
    }[figure]
    names = ("A", "p", "alpha", "beta", "sigma", "mu", "gamma", "theta", "Lambda")
    return load("shim2004.svir").with_parameters(dict(zip(names, values, strict=True)))

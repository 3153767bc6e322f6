"""The endemic branch near R0 = 1, as a series in the number infected."""

from dataclasses import dataclass

from ...errors import ComputationError, InputError, public
from ...model import Model
from ...model.names import resolve
from ...model.tables import markdown_table, maths
from ..preparation import prepared
from ..tolerances import DEGENERATE, ROUNDING
from .centre import Centre
from .reproduction import CURVATURE_STEP, along, derivatives, solve_r0


@dataclass(frozen=True)
class Expansion:
    """The endemic branch near R0 = 1, in powers of one infected `compartment` c.

    R0 = 1 + `r01` c + `r02` c^2 + ..., and the state is `state` + `first` c + `second` c^2 + ...
    The bifurcation is backward when `r01` is negative.
    """

    compartment: str
    r01: float
    r02: float
    state: dict[str, float]
    first: dict[str, float]
    second: dict[str, float]

    def _repr_markdown_(self) -> str:
        rows = [["$R_0$", 1, self.r01, self.r02]]
        rows += [[maths(n), self.state[n], self.first[n], self.second[n]] for n in self.state]
        name = maths(self.compartment)
        return markdown_table(
            ["", "At the threshold", f"Times {name}", f"Times {name} squared"], rows
        )


@public
def expansion(model: Model, parameter: str, compartment: str | None = None) -> Expansion:
    """Return the small-amplitude expansion of the endemic branch as `parameter` moves R0 past 1.

    `compartment` is the amplitude; by default it is the last infected compartment.
    """
    parameter = model.parameter_named(parameter)
    model = prepared(model, [parameter])
    name = resolve(compartment or model.infected[-1], model.infected, "infected compartment")
    centre = _centre(model, parameter)
    system, values = model.system, centre.model.values
    pick = system.embedding[model.compartments.index(name)]
    if abs(pick @ centre.v[:-1]) < 10 * ROUNDING or not centre.b:
        raise ComputationError(
            f"{name} does not grow in proportion to the infection as {parameter} passes the "
            "threshold. Expand in another infected compartment."
        )
    # Match powers of the amplitude in f(z1 c + z2 c^2 + ...) = 0, where z = (state, parameter).
    v = centre.v / (pick @ centre.v[:-1])
    B, w, d = centre.field.second(centre.z, values), centre.w, centre.drift
    z1 = v - (w @ (B @ v @ v)) / (2 * w @ (B @ v @ d)) * d
    z2 = centre.solve(-B @ z1 @ z1 / 2, pick)
    cubic = centre.field.third.along(centre.z, values, z1, z1, z1)
    z2 -= (w @ (B @ z1 @ z2 + cubic / 6)) / (w @ (B @ z1 @ d)) * d
    slope, bend = derivatives(along(model, parameter), centre.z[-1], CURVATURE_STEP)
    if abs(slope * centre.z[-1] - 1) < DEGENERATE:  # R0 is proportional to the parameter
        slope, bend = 1 / centre.z[-1], 0
    return Expansion(
        name,
        float(slope * z1[-1]),
        float(slope * z2[-1] + bend * z1[-1] ** 2 / 2),
        model.system.named(centre.state),
        model.system.named(system.embedding @ z1[:-1] + 0.0),
        model.system.named(system.embedding @ z2[:-1] + 0.0),
    )


def _centre(model: Model, parameter: str) -> Centre:
    value = solve_r0(model, parameter, 1)
    if value is None:
        raise InputError(f"No allowed value of {parameter} gives R0 = 1. Choose another parameter.")
    centre = Centre(model, parameter, value)
    if not centre.simple:
        raise ComputationError(
            "At R0 = 1 zero is not a simple eigenvalue, or the rates are not smooth, so there is "
            "no single branch to expand."
        )
    return centre

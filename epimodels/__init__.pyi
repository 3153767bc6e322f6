from .analysis.basins import Basin, basins
from .analysis.branches import Branch, Diagram, branches
from .analysis.curves import Plane, PlaneCurve, PlanePoint, curves
from .analysis.cycles import Cycle, CycleBranch, Cycles, cycles
from .analysis.equilibria import Equilibria, equilibria
from .analysis.portrait import Portrait, portrait
from .analysis.reproduction import NextGeneration, next_generation, r0, with_r0
from .analysis.simulation import Trajectory, simulate
from .analysis.special import SpecialPoint
from .analysis.stability import Equilibrium, RouthHurwitz, routh_hurwitz
from .analysis.sweep import Sweep, sweep
from .analysis.threshold import Expansion, Threshold, direction_changes, expansion, threshold
from .analysis.whole import Analysis, analyse
from .errors import ComputationError, InputError
from .model import Model
from .systems import load

__all__ = [
    "Analysis",
    "Basin",
    "Branch",
    "ComputationError",
    "Cycle",
    "CycleBranch",
    "Cycles",
    "Diagram",
    "Equilibria",
    "Equilibrium",
    "Expansion",
    "InputError",
    "Model",
    "NextGeneration",
    "Plane",
    "PlaneCurve",
    "PlanePoint",
    "Portrait",
    "RouthHurwitz",
    "SpecialPoint",
    "Sweep",
    "Threshold",
    "Trajectory",
    "analyse",
    "basins",
    "branches",
    "curves",
    "cycles",
    "direction_changes",
    "equilibria",
    "expansion",
    "load",
    "next_generation",
    "portrait",
    "r0",
    "routh_hurwitz",
    "simulate",
    "sweep",
    "threshold",
    "with_r0",
]

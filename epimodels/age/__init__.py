"""An immunising, sometimes fatal infection in a growing population with age structure."""

from epimodels.age.characteristics import AgeSimulation, simulate
from epimodels.age.model import AgeModel
from epimodels.age.persistent import AgeAnalysis, AgeTable, PersistentSolution, analyse
from epimodels.age.thresholds import CriticalFatality, critical_fatality, invasion_rate

__all__ = [
    "AgeAnalysis",
    "AgeModel",
    "AgeSimulation",
    "AgeTable",
    "CriticalFatality",
    "PersistentSolution",
    "analyse",
    "critical_fatality",
    "invasion_rate",
    "simulate",
]

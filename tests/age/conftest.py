import numpy as np
import pytest

from epimodels.age import AgeModel


@pytest.fixture(scope="session")
def constant():
    return AgeModel(mortality=0.2, fertility=0.5, fatality=0.4, susceptibility=1, gamma=2, kappa=6)


@pytest.fixture(scope="session")
def human():
    """Mortality that is infinite at birth, a bend in the force of infection, a week of illness."""
    return AgeModel(
        mortality=lambda a: 0.001 * np.exp(0.06 * a) + 0.3 * a**-0.6 * np.exp(-(a**0.4)),
        fertility=lambda a: 0.45 * np.exp(-(((a - 27) / 5) ** 2)),
        fatality=lambda a: 0.1 + 0.4 * np.exp(-0.3 * a),
        force=lambda a: 0.3 * np.minimum(a / 8.3, 8.3 / a),
        gamma=52,
        kappa=500,
    )


@pytest.fixture(scope="session")
def bistable():
    """Only those past childbearing are susceptible, so their deaths concentrate the infection."""
    return AgeModel(
        mortality=0.05,
        fertility=[1.05, 0],
        fatality=0.9,
        susceptibility=[0, 1, 0],
        gamma=5,
        kappa=50,
        max_age=20,
    )

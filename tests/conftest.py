import os
from pathlib import Path

import matplotlib as mpl
import pytest
from hypothesis import HealthCheck, settings

mpl.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def book():
    """The folder of the whole book: built now, unless EPIMODELS_TEST_BOOK names a built one."""
    from epimodels.publish.build import build
    from epimodels.publish.sources import ROOT

    ready = os.environ.get("EPIMODELS_TEST_BOOK")
    return Path(ready).resolve() if ready else build([], ROOT / "_build").parent


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")

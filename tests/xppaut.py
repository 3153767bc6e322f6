"""Runs XPPAUT on a file. It ends with status 0 after any error, so only its table tells."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

needs_xppaut = pytest.mark.skipif(
    not shutil.which("xppaut"), reason="needs XPPAUT (apt-get install xppaut)"
)


def integrate(path):
    """Return the rows of time and compartments, which have about seven digits."""
    table = path.with_name("output.dat")
    table.unlink(missing_ok=True)
    run = subprocess.run(
        ["xppaut", path.name, "-silent"],
        cwd=path.parent,
        env={"HOME": str(path.parent), "PATH": str(Path(shutil.which("xppaut")).parent)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=30,
    )
    assert table.exists(), run.stdout.decode(errors="replace")[-500:]
    return np.loadtxt(table, ndmin=2)

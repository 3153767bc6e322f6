"""The command line. It exits with 0 when done, 1 if a computation failed and 2 on bad input.

Start at `commands.py`. `analysis_output.py` prints an analysis as it goes, and exits with 130 on
Ctrl-C. `sweep_table.py` reads a sweep's grid and writes its CSV.
"""

from .commands import main

__all__ = ["main"]

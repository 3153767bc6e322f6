"""Solutions in time.

Start at `simulation.py`, which gives `lsoda.py` the coordinates to integrate in. `fate.py` follows
a solution to its end, and `outbreak.py` reports on the one from `initial`. `portrait.py` gathers
what a phase portrait shows, from the `starts.py` that reach every outcome, and `basins.py` cuts a
ternary portrait into basins of attraction.
"""

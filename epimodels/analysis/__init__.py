"""The analysis of any model. It returns data and never draws.

Start at `analyse.py`. `steps.py` runs its parts in turn, and `findings/` says what they mean.
Each folder holds one subject, and its `__init__` says where to start. Every part works on the model
of `preparation.py`, and `tolerances.py` has the thresholds that several of them share.
`scalar.py` finds a root in one variable, so that the common path need not import SciPy.
"""

"""Following equilibria as one or two parameters move.

Start at `stepper.py`, which follows any `Curve` (`curve.py`, in a `face.py`), and `trace.py`, which
finds the zeros of a test along the result. The other files give those two their problems:

                      One parameter          Two parameters
    Entry, results    branches.py            plane.py
    The equations     branch_equations.py    plane_equations.py
    Special points    branch_points.py       plane_points.py
    Finding them all  branch_survey.py       plane_survey.py
    Where to start    branch_seeds.py        (from diagrams in one)
    Filling in        filling.py, picture.py
    Where they cross  junctions.py
    Stability         branch_spectra.py
"""

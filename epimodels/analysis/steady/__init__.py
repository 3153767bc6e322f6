"""Equilibria at one set of parameter values, from no starting guess.

Start at `equilibria.py`. It takes bare states from `roots.py`, which eliminates where it can and
otherwise has `search.py` run `newton.py` on each of the `faces.py`; `stability.py` classifies them.
`disease_free.py` picks the states at which R0 is taken, by `untouched.py` if there are no births,
and `totals.py` checks what is conserved. `products.py` evaluates many terms at many states.
"""

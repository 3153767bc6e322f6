"""The analysis of many parameter values at once, which `sweep` is built on.

Each step also says at which points it cannot be sure. Those go to the pointwise analysis.
"""

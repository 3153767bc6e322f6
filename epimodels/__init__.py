"""Epidemic models in which R0 < 1 is not enough: define one once, and analyse it without a guess.

Drawing is in `epimodels.plots`, and the age-structured model in `epimodels.age`.
"""

import lazy_loader

# The names are in __init__.pyi. Each is imported when first used, which shortens start-up.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

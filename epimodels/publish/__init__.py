"""The ledger, papermill runs, the book build and reports. A notebook needs only these names."""

from ..model.tables import digits
from .chapter import Chapter
from .live import live_figure

__all__ = ["Chapter", "digits", "live_figure"]

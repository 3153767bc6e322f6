"""The ledger, papermill runs, the book build and reports. A notebook needs only these names."""

from ..model.tables import digits
from .chapter import Chapter
from .live import live_figure
from .report import report_figures

__all__ = ["Chapter", "digits", "live_figure", "report_figures"]

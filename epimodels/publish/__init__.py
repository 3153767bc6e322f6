"""The ledger, papermill runs, the book build and reports. A notebook needs only these names."""

from ..model.tables import digits
from .chapter import Chapter

__all__ = ["Chapter", "digits"]

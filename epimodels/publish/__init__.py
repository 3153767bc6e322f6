"""The book: running its chapters, checking their ledger, and building the site.

A notebook needs only the names below; start at `chapter.py`. `build.py` makes the book, from the
runs of `run.py` and the pages that `stage.py` lays out. `ledger.py` reads what the works print.
`model_files.py` offers each chapter's models for download. `pdf.py` prints the built book.
"""

import lazy_loader

# The names are in __init__.pyi. Loading them late lets a build do without Matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

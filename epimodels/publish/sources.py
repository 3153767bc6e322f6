"""Where the book's sources are."""

from pathlib import Path

import yaml

from ..model.names import resolve

PACKAGE = Path(__file__).resolve().parents[1]
#: A wheel carries the sources inside the package; a checkout has them beside it.
ROOT = PACKAGE / "_book" if (PACKAGE / "_book").is_dir() else PACKAGE.parent
#: Set for a kernel that nobody watches, and whose last cell draws nothing. A figure is then drawn
#: one cell late, which spares drawing it twice where that cell finishes it.
DEFER_DRAFTS = "EPIMODELS_DEFER_DRAFTS"


def chapters() -> list[str]:
    """Return the names of the notebooks, in the order of the book."""
    contents = (ROOT / "_toc.yml").read_text(encoding="utf-8")
    files = [
        entry["file"] for part in yaml.safe_load(contents)["parts"] for entry in part["chapters"]
    ]
    listed = [Path(file).name for file in files]
    present = sorted(path.stem for path in (ROOT / "notebooks").glob("*.ipynb"))
    return sorted(present, key=lambda name: listed.index(name) if name in listed else len(listed))


def notebook(chapter: str) -> Path:
    """Return the committed notebook of a chapter, given its name or its file's name."""
    return ROOT / "notebooks" / f"{resolve(Path(chapter).stem, chapters(), 'chapter')}.ipynb"

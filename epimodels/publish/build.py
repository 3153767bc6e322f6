"""The book build: run the chapters that changed, check the ledger, and build the site."""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from tqdm import tqdm

from ..errors import ComputationError, InputError
from ..replacing import keep_aside, replacing
from .downloads import add_downloads
from .ledger import read_ledger
from .model_files import keep_announced, last_cell
from .pdf import link_pdf
from .run import execute, records
from .sources import PACKAGE, ROOT, chapters, notebook
from .stage import configuration, stage

_LIBRARIES = ("numpy", "scipy", "sympy", "matplotlib", "mpltern", "python-flint", "jupyter-book")
#: Nearly all that Sphinx makes lives to the end, so a search for garbage only costs time.
_JUPYTER_BOOK = "import gc; gc.disable(); from jupyter_book.cli.main import main; main()"


def build(names: Sequence[str], out: Path, jobs: int | None = None) -> Path:
    """Build the book in `out`/html and return its front page.

    Only the chapters in `names` are run, or all if there are none; others appear if an earlier
    run of them is still current. The last good book stays in place until the new one is complete.
    """
    wanted = list(dict.fromkeys(notebook(name).stem for name in names)) or chapters()
    html, cache, settings = out / "html", out / "cache", configuration()
    if (
        html.exists()
        and not (html / "ledger.json").exists()
        and (html.is_file() or any(html.iterdir()))
    ):
        raise InputError(f"{html} holds something other than this book. Choose another --out.")
    try:
        cache.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write to {out}: {error.strerror}. Choose another --out."
        ) from None
    keys = _keys()
    current = {name: cache / f"{name}-{key}.ipynb" for name, key in keys.items()}
    _run({name: current[name] for name in wanted if not current[name].exists()}, jobs)
    current = {name: path for name, path in current.items() if path.exists()}
    pages = _files(ROOT / "book", ROOT / "_toc.yml")
    key = _digest(pages, settings, [path.name for path in current.values()], list(keys))
    stamp = html / ".sources"
    if not (stamp.exists() and stamp.read_text() == key and (html / "index.html").exists()):
        with tempfile.TemporaryDirectory(dir=out, prefix="stage-") as folder:
            site = _site(Path(folder), {name: nbformat.read(p, 4) for name, p in current.items()})
            (site / stamp.name).write_text(key)
            try:
                if html.exists():
                    html.rename(Path(folder) / "previous")
            except OSError as error:
                raise InputError(keep_aside(site, html, error)) from None
            site.rename(html)
    link_pdf(html)  # a new book has no PDF, and that of an unchanged one may have been deleted
    return html / "index.html"


def _files(*roots: Path) -> list[Path]:
    found = (path for root in roots for path in (root, *root.rglob("*")) if path.is_file())
    return sorted(path for path in found if "__pycache__" not in path.parts)


def _digest(files: Iterable[Path], *more: Any) -> str:
    digest = hashlib.sha256(repr(more).encode())
    for path in files:
        digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


def _keys() -> dict[str, str]:
    """A fingerprint of all that each chapter's outputs depend on."""
    code = [path for path in _files(PACKAGE) if PACKAGE / "_book" not in path.parents]
    ledgers = ROOT / "data" / "ledger"
    data = [path for path in _files(ROOT / "data") if path.parent != ledgers]
    shared = _digest(code + data, sys.version, [version(name) for name in _LIBRARIES])
    return {n: _digest(_files(notebook(n), ledgers / f"{n}.yml"), shared) for n in chapters()}


def _run(targets: dict[str, Path], jobs: int | None) -> None:
    """Run chapters side by side, and keep those whose ledger holds."""

    def one(name: str) -> None:
        ledger = read_ledger(name)
        ledger.check_judgements()
        executed = execute(name, {}, last=last_cell(name))
        keep_announced(executed)
        ledger.check(records(name, executed))
        for stale in targets[name].parent.glob(f"{name}-*.ipynb"):
            stale.unlink()
        with replacing(targets[name]) as scratch:
            nbformat.write(executed, scratch)

    if not targets:
        print("No chapter has changed.", file=sys.stderr)
        return
    # The longest chapter starts first, so that the others fill the time beside it.
    order = sorted(targets, key=lambda name: -notebook(name).stat().st_size)
    failures = []
    pool = ThreadPoolExecutor(jobs or os.cpu_count())
    try:
        running = {pool.submit(one, name): name for name in order}
        for future in tqdm(as_completed(running), "Chapters", len(running), disable=None):
            if error := future.exception():
                failures.append(str(error))
            tqdm.write(f"{'Failed' if error else 'Ran'} {running[future]}", sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    if failures:
        raise ComputationError("\n".join(failures))


def _site(folder: Path, executed: dict[str, Any]) -> Path:
    """Build the site inside `folder`, treating every warning as an error."""
    print("Building the pages.", file=sys.stderr)
    entries = []
    for name, run in executed.items():
        found = {record["id"]: record for record in records(name, run)}
        entries += [found[key] for key in read_ledger(name).items]
    stage(folder / "source", executed, entries)
    command = [sys.executable, "-c", _JUPYTER_BOOK, "build"]
    command += ["source", "--path-output", ".", "--warningiserror", "--keep-going", "--quiet"]
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if process.returncode:
        log = process.stderr.replace(f"{folder.resolve()}{os.sep}source{os.sep}", "")
        raise ComputationError(f"Jupyter Book failed:\n{log.partition('Traceback')[0] or log}")
    site = folder / "_build" / "html"
    add_downloads(site)
    text = json.dumps(entries, indent=1, ensure_ascii=False)
    (site / "ledger.json").write_text(text, encoding="utf-8")
    return site

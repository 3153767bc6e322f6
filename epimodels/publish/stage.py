"""The folder that Jupyter Book builds: a mirror of the repository, with outputs filled in."""

import base64
import json
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell

from ..errors import InputError
from .ledger import Record, read_ledger
from .sources import ROOT, chapters
from .summaries import generated_pages

#: The address of the repository, which turns on the launch and source buttons.
REPOSITORY = "EPIMODELS_REPOSITORY"


def stage(folder: Path, executed: Mapping[str, Any], records: Sequence[Record]) -> None:
    """Fill `folder` with the book's sources and the `executed` notebooks."""
    shutil.copytree(ROOT / "book", folder / "book")
    (folder / "notebooks" / "figures").mkdir(parents=True)
    shutil.copy(ROOT / "_toc.yml", folder)
    (folder / "_config.yml").write_text(yaml.safe_dump(configuration()), encoding="utf-8")
    for name in chapters():
        if name in executed:
            page = nbformat.from_dict(executed[name])
            page.cells = [new for cell in page.cells for new in _cells(cell, folder / "notebooks")]
        else:
            text = f"# {read_ledger(name).title}\n\nThis build left the chapter out."
            page = nbformat.v4.new_notebook(cells=[new_markdown_cell(text)])
        nbformat.write(page, folder / "notebooks" / f"{name}.ipynb")
    (folder / "book" / "generated").mkdir()
    for name, text in generated_pages(records, executed).items():
        (folder / "book" / "generated" / name).write_text(text, encoding="utf-8")


def configuration() -> dict[str, Any]:
    """Return _config.yml, with buttons that lead to the repository if its address is known."""
    config: dict[str, Any] = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    if address := os.environ.get(REPOSITORY, "").strip().removesuffix("/").removesuffix(".git"):
        if not address.startswith("https://"):
            raise InputError(
                f"{REPOSITORY} is no web address. Start it with https://, or unset it."
            )
        config["repository"] = {"url": address, "branch": "main"}
        config["html"] |= {"use_repository_button": True, "use_edit_page_button": True}
        config["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
    return config


def _cells(cell: Any, folder: Path) -> Iterator[Any]:
    """Move each output into a cell of its own, where it can have a caption and an anchor."""
    outputs = cell.get("outputs", [])
    if outputs:
        cell.outputs = []
    yield cell
    for output in outputs:
        data, tag = output.get("data", {}), output.get("metadata", {}).get("epimodels", {})
        if tag.get("repeats"):
            continue
        if "caption" in tag:
            (folder / "figures" / f"{tag['anchor']}.png").write_bytes(
                base64.b64decode(data["image/png"])
            )
            text = figure(output, "figures")
        elif "text/markdown" in data:
            text = (f"({tag['anchor']})=\n" if "anchor" in tag else "") + data["text/markdown"]
        else:
            # A cell with no source would be dropped.
            yield new_code_cell("...", outputs=[output], metadata={"tags": ["remove-input"]})
            continue
        if "hide-cell" in cell.metadata.get("tags", ()):
            text = f"````{{toggle}}\n{text}\n````"
        yield new_markdown_cell(text)


def figure(output: Any, folder: str) -> str:
    """Return the MyST directive that shows a chapter's figure."""
    tag, image = output.metadata.epimodels, output.metadata["image/png"]
    return (
        f"```{{figure}} {folder}/{tag.anchor}.png\n---\nname: {tag.anchor}\n"
        f"alt: {json.dumps(image.alt, ensure_ascii=False)}\nwidth: {image.width}px\n---\n"
        f"{tag.caption}\n```"
    )

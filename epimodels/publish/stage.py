"""The folder that Jupyter Book builds: a mirror of the repository, with outputs filled in."""

import base64
import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell

from .downloads import COLAB, repository
from .generated import generated_pages
from .layout import Group, arrange, tags
from .ledger import Record, read_ledger
from .model_files import offer_models
from .references import Entry, bibliography, cite, read_references
from .sources import ROOT, chapters


def stage(folder: Path, executed: Mapping[str, Any], records: Sequence[Record]) -> None:
    """Fill `folder` with the book's sources and the `executed` notebooks."""
    shutil.copytree(ROOT / "book", folder / "book")
    (folder / "notebooks" / "figures").mkdir(parents=True)
    shutil.copy(ROOT / "_toc.yml", folder)
    (folder / "_config.yml").write_text(yaml.safe_dump(configuration()), encoding="utf-8")
    references = read_references()
    for path in (folder / "book").rglob("*.md"):
        path.write_text(cite(path.read_text(encoding="utf-8"), references), encoding="utf-8")
    for name in chapters():
        if name in executed:
            staged = page(executed[name], folder / "notebooks", references)
            offer_models(name, staged, folder / "notebooks")
        else:
            text = f"# {read_ledger(name).title}\n\nThis build left the chapter out."
            staged = nbformat.v4.new_notebook(cells=[new_markdown_cell(text)])
        nbformat.write(staged, folder / "notebooks" / f"{name}.ipynb")
    (folder / "book" / "generated").mkdir()
    generated = generated_pages(records, executed) | {"references.md": bibliography(references)}
    for name, text in generated.items():
        (folder / "book" / "generated" / name).write_text(cite(text, references), encoding="utf-8")


def configuration() -> dict[str, Any]:
    """Return _config.yml, with buttons that lead to the repository if its address is known."""
    config: dict[str, Any] = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    if address := repository():
        config["repository"] = {"url": address, "branch": "main"}
        config["html"] |= {"use_repository_button": True, "use_edit_page_button": True}
        config["launch_buttons"]["binderhub_url"] = "https://mybinder.org"
        if address.startswith("https://github.com/"):
            config["launch_buttons"]["colab_url"] = COLAB
    return config


def page(executed: Any, folder: Path, references: Mapping[str, Entry]) -> Any:
    """Return an executed notebook as the book shows it, and put its figures in `folder`."""
    staged = nbformat.from_dict(executed)
    staged.cells = list(_cells(arrange(staged.cells), folder))
    for cell in staged.cells:
        if cell.cell_type == "markdown":
            cell.source = cite(cell.source, references)
    return staged


def _cells(parts: Sequence[Any], folder: Path) -> Iterator[Any]:
    """Give each output a cell of its own, where it can have a caption and an anchor."""
    for part in parts:
        if isinstance(part, Group):
            # Plain HTML, because a directive cannot span cells or hold a live figure.
            if part.kind in ("fold", "solution"):
                start = f'<details class="book-{part.kind}"><summary>\n\n{part.title}\n\n</summary>'
                end = "</details>"
            else:
                start = f'<div class="book-{part.kind}" data-title="{escape(part.title)}">'
                end = "</div>"
            yield new_markdown_cell(start)
            yield from _cells(part.parts, folder)
            yield new_markdown_cell(end)
        elif "output_type" in part:
            if (moved := _moved(part, folder)) is not None:
                yield moved
        elif part.cell_type != "code":
            yield part
        elif "remove-input" not in tags(part):
            yield new_code_cell(part.source, metadata={"tags": sorted(tags(part) - {"hide-cell"})})


def _moved(output: Any, folder: Path) -> Any:
    data, tag = output.get("data", {}), output.get("metadata", {}).get("epimodels", {})
    if tag.get("repeats"):
        return None
    if "caption" in tag:
        image = folder / "figures" / f"{tag['anchor']}.png"
        image.write_bytes(base64.b64decode(data["image/png"]))
        return new_markdown_cell(_figure(output))
    if "text/markdown" in data:
        target = f"({tag['anchor']})=\n" if "anchor" in tag else ""
        return new_markdown_cell(target + tag.get("linked", data["text/markdown"]))
    # A cell with no source would be dropped.
    return new_code_cell("...", outputs=[output], metadata={"tags": ["remove-input"]})


def _figure(output: Any) -> str:
    """Return the MyST directive that shows a chapter's figure."""
    tag, image = output.metadata.epimodels, output.metadata["image/png"]
    return (
        f"```{{figure}} figures/{tag.anchor}.png\n---\nname: {tag.anchor}\n"
        f"alt: {json.dumps(image.alt, ensure_ascii=False)}\nwidth: {image.width}px\n---\n"
        f"{tag.caption}\n```"
    )

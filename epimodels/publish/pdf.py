"""The built site as one PDF: its pages are joined into one, which Chromium prints."""

import io
import re
import shutil
import tempfile
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urldefrag, urljoin

from ..errors import ComputationError, InputError
from ..replacing import replacing
from .sources import ROOT

PDF = "book.pdf"
_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
#: The first Chromium that prints page numbers from a style sheet.
_OLDEST_BROWSER = 131
_SCREEN_ONLY = "script, style, .headerlink, .toctree-wrapper, .tag_hide-input details, .live-body"
_SCREEN_ONLY += ", #the-models-as-files"
_PAGE = """<!DOCTYPE html>
<html lang="en" data-theme="light"><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="{static}/pygments.css"><link rel="stylesheet" href="{ours}/print.css">
<script src="{ours}/print.js"></script><script defer src="{static}/mathjax/tex-chtml.js"></script>
<header><h1>{title}</h1><p>{credit}</p></header>
<nav><h1>Contents</h1>{contents}</nav>{articles}</html>"""


class _Heading(NamedTuple):
    level: int  # 0 for a part, 1 for a page of the site, 2 for a section
    anchor: str
    text: str


def print_book(site: Path) -> Path:
    """Print the book that is built in `site` to a PDF in that folder, and link its pages to it."""
    if not all((site / name).is_file() for name in ("index.html", "ledger.json")):
        raise InputError(f"There is no book in {site}. Run `epimodels build` with the same --out.")
    if missing := [name for name in ("bs4", "playwright", "pypdf") if not find_spec(name)]:
        raise InputError(
            f"Printing needs {' and '.join(missing)}. "
            "Run: pip install beautifulsoup4 playwright pypdf"
        )
    if not (browser := next(filter(None, map(shutil.which, _BROWSERS)), None)):
        raise InputError(
            f"Printing needs a browser, and none of {', '.join(_BROWSERS)} is on the PATH. "
            "On Debian: apt-get install chromium"
        )
    with replacing(site / PDF) as scratch:
        document = _print(*_joined(site.resolve()), browser)
        if not scratch.exists():
            raise ComputationError("The book was rebuilt while it printed. Print it again.")
        document.write(scratch)
    link_pdf(site)
    return site / PDF


def link_pdf(site: Path) -> None:
    """Make each page's side bar link to the PDF if there is one, and not otherwise."""
    for page in site.rglob("*.html"):
        old = page.read_text(encoding="utf-8")
        new = re.sub(r'<li class="toctree-l1 book-pdf">.*?</li>', "", old)
        if (site / PDF).is_file():
            address = "../" * (len(page.relative_to(site).parts) - 1) + PDF
            link = f'<li class="toctree-l1 book-pdf"><a href="{address}">The book as a PDF</a></li>'
            new = re.sub(r'(?s)(bd-sidenav__home-link">.*?)(</ul>)', rf"\1{link}\2", new, count=1)
        if new != old:
            with replacing(page) as scratch:
                scratch.write_text(new, encoding="utf-8")


def _joined(site: Path) -> tuple[str, list[_Heading]]:
    """Return the whole book as one page of HTML, and the headings in its table of contents."""
    from bs4 import BeautifulSoup

    def read(name: str) -> Any:
        try:
            return BeautifulSoup((site / name).read_text(encoding="utf-8"), "html.parser")
        except OSError as error:
            raise InputError(
                f"Cannot read {site / name}: {error.strerror}. Remove {site}, and build again."
            ) from None

    home = read("index.html").meta["content"].partition("url=")[2]
    front, parts = read(home), {home: ""}
    for link in front.select(".bd-docs-nav a.internal:not([href='#'])"):
        caption = link.find_parent("ul").find_previous_sibling()
        opens = caption and caption.name == "p" and not link.parent.find_previous_sibling()
        parts[unquote(urljoin(home, link["href"]))] = caption.get_text() if opens else ""
    numbers = {name: f"p{k}" for k, name in enumerate(parts)}
    articles, headings = [], []
    for name, part in parts.items():
        article = read(name).select_one("article.bd-article")
        _still(article)
        _relink(article, name, numbers, site)
        headings += [_Heading(0, numbers[name], part)] if part else []
        article["data-title"] = article.h1.get_text()
        headings.append(_Heading(1, numbers[name], article["data-title"]))
        headings += [_Heading(2, h.parent["id"], h.get_text()) for h in article.select("[id] > h2")]
        articles.append(str(article))
    contents = [
        f'<a class="level-{level}" href="#{anchor}"><span class="math">{escape(text)}</span></a>'
        for level, anchor, text in headings
    ]
    html = _PAGE.format(
        title=escape(front.select_one(".logo__title").get_text()),
        credit=escape(front.select_one(".bd-footer-content .footer-item").get_text()),
        static=(site / "_static").as_uri(),
        ours=(ROOT / "book" / "static").as_uri(),
        contents="".join(contents),
        articles="".join(articles),
    )
    return html, headings


def _still(article: Any) -> None:
    """Open what is folded, and take out what works only on a screen."""
    for element in article.select(_SCREEN_ONLY):
        element.extract()
    for hint in article.select(".live-hint"):
        hint.string = "On the web site, this figure has sliders, and a click starts a trajectory."
    for tab in article.select(".book-tab:has(figcaption)"):
        if tab.figcaption.get_text().strip().startswith(f"{tab['data-title']}."):
            del tab["data-title"]  # the caption says it already
    for element in article.select("details, summary"):
        element["class"] = [*element.get("class", ()), element.name]
        element.name = "div"


def _relink(article: Any, name: str, numbers: dict[str, str], site: Path) -> None:
    """Make a page's anchors unique in the book, and point its links at those of the others."""
    for element in article.select("[id]"):
        element["id"] = f"{numbers[name]}-{element['id']}"
    article["id"] = numbers[name]
    for image in article.select("img[src]:not([src^='data:'])"):
        image["src"] = urljoin((site / name).as_uri(), image["src"])
    for link in article.select("a[href]"):
        page, anchor = map(unquote, urldefrag(urljoin(name, link["href"])))
        if page in numbers:
            link["href"] = f"#{numbers[page]}-{anchor}" if anchor else f"#{numbers[page]}"
        elif not page.startswith(("https:", "http:", "mailto:")):
            link.unwrap()  # a file beside the pages, which a reader of the PDF does not have


def _print(html: str, headings: list[_Heading], browser: str) -> Any:
    """Print `html` twice, first to learn its page numbers, and return the PDF with bookmarks."""
    from playwright.sync_api import Error, sync_playwright
    from pypdf import PdfReader, PdfWriter
    from pypdf.generic import Fit

    def printed() -> tuple[Any, list[Any]]:
        pdf = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, print_background=True)))
        places = {name.lstrip("/"): place for name, place in pdf.named_destinations.items()}
        return pdf, [places[heading.anchor] for heading in headings]

    def pages() -> list[int]:
        return [pdf.get_destination_page_number(place) + 1 for place in places]

    try:
        with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
            chromium = driver.chromium.launch(executable_path=browser)
            if int(chromium.version.partition(".")[0]) < _OLDEST_BROWSER:
                raise InputError(
                    f"{browser} is version {chromium.version}, which cannot number pages. "
                    f"Install version {_OLDEST_BROWSER} or later."
                )
            (source := Path(folder) / "book.html").write_text(html, encoding="utf-8")
            page = chromium.new_page(offline=True)
            page.goto(source.as_uri(), timeout=0)
            if faults := page.evaluate("prepare()"):
                raise ComputationError("\n".join(["Mend these, and build again:", *faults]))
            titles = page.evaluate("texts => texts.map(plain)", [h.text for h in headings])
            pdf, places = printed()
            page.evaluate("numbers => paginate(numbers)", expected := pages())
            pdf, places = printed()
    except Error as error:
        raise ComputationError(
            f"{browser} could not print the book: {error.message.splitlines()[0]}. "
            "Check that it starts, and that there is memory to spare."
        ) from None
    if pages() != expected:
        raise ComputationError("Numbering the contents moved the pages. See `nav` in print.css.")
    writer = PdfWriter(pdf, incremental=True)  # a clone would repeat a colour profile per image
    parents: dict[int, Any] = {}
    for (level, _, _), title, number, place in zip(headings, titles, expected, places, strict=True):
        parents[level] = writer.add_outline_item(
            title=title,
            page_number=number - 1,
            parent=parents.get(level - 1),
            fit=Fit.xyz(top=place.top),
            is_open=not level,
        )
    writer.page_mode = "/UseOutlines"
    return writer

"""The built book in a browser. Each page is loaded once, and the tests read what was found."""

import threading
from collections import defaultdict
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlsplit

import pytest

from tests.browser.reader import Reader, watch

PHONE, DESKTOP = {"width": 360, "height": 740}, {"width": 1280, "height": 800}
WORKS = ("hoti2017", "knipl2013", "safan2006", "shim2004", "siddiqui2008")
FAULTS = (
    "request to another host",
    "script error",
    "broken link",
    "broken image",
    "missing alt text",
    "raw markup",
    "MathJax error",
    "traceback or warning",
    "sideways scrolling",
    "dead live figure",
)
INSPECT = (Path(__file__).parent / "inspect.js").read_text(encoding="utf-8")
# Tables and equations may scroll on their own. The page, and the theme's column, may not.
OVERFLOW = """() => [...document.querySelectorAll("html, .bd-article-container, article")]
    .filter(box => box.scrollWidth > box.clientWidth + 1).slice(-1).map(box => {
        const edge = box.getBoundingClientRect().left + box.scrollWidth;
        const widest = [...box.querySelectorAll("*")]
            .find(e => Math.abs(e.getBoundingClientRect().right - edge) < 2);
        return `${box.scrollWidth} px in ${box.clientWidth}: ${widest?.textContent.slice(0, 80)}`;
    })"""
# Jupyter Book declares this constant twice on every page, which harms nothing.
HARMLESS = "THEBE_JS_URL"


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/favicon.ico":  # the browser's own idea, not the book's
            self.send_response(204)
            self.end_headers()
        else:
            super().do_GET()

    def log_message(self, *_):
        pass


@contextmanager
def serving(folder):
    """Serve a site under a path, as GitHub Pages does, so that a link from the root breaks."""
    handler = partial(Handler, directory=folder.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{folder.name}/"
        finally:
            server.shutdown()


def responds(reader):
    """Whether a live figure has started, and follows its first slider and the keyboard."""
    if not reader.portrait.is_visible():
        return False
    seen = []
    for end in (0, 1):
        reader.slide(0, end)
        seen.append((reader.r0, reader.equilibria))
    reader.root.get_by_role("button", name="Clear paths").click()
    reader.press(reader.portrait, "Enter")
    return seen[0] != seen[1] and reader.count(".orbit") > 0


def survey(browser, folder, home):
    """Return the faults of a site by kind, and its pages that have a working live figure."""
    faults, links, anchors, alive = defaultdict(list), {}, {}, []
    names = [path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*.html"))]
    assert names, f"{folder} has no pages."
    page = browser.new_page()
    outside, errors = watch(page, home)
    for name in names:
        if name.startswith("_") or name == "index.html":  # templates, and a redirect
            continue
        page.set_viewport_size(PHONE)
        page.goto(home + name)
        found = page.evaluate(INSPECT)
        links[name], anchors[name] = set(found.pop("links")), set(found.pop("anchors"))
        figures = [responds(Reader(root)) for root in page.locator(".live").all()]
        alive += [name] * any(figures)
        found["dead live figure"] = [f"number {k}" for k, ok in enumerate(figures, 1) if not ok]
        found["sideways scrolling"] = page.evaluate(OVERFLOW)
        found["request to another host"] = outside
        found["script error"] = [error for error in errors if HARMLESS not in error]
        for kind, instances in found.items():
            faults[kind] += [f"{name}: {instance}" for instance in instances]
        outside.clear()
        errors.clear()
    page.close()
    for name, addresses in links.items():
        for address in addresses:
            if urlsplit(address).netloc != urlsplit(home).netloc:
                continue
            target, anchor = map(unquote, urldefrag(address.removeprefix(home)))
            target = target.partition("?")[0]
            lost = anchor and target in anchors and anchor not in anchors[target]
            if lost or not (folder / target).exists():
                faults["broken link"].append(f"{name}: {address.removeprefix(home)}")
    return faults, alive


@pytest.fixture(scope="module")
def home(browser, request):
    """The book's address. It is not built if there is no browser to read it."""
    with serving(request.getfixturevalue("book")) as address:
        yield address


@pytest.fixture(scope="module")
def findings(browser, home, request):
    return survey(browser, request.getfixturevalue("book"), home)


@pytest.fixture
def page(browser, home):
    page = browser.new_page(viewport=DESKTOP)
    outside, _ = watch(page, home)
    yield page
    page.close()
    assert outside == []


@pytest.mark.parametrize("kind", FAULTS)
def test_no_page_has_a_fault(findings, kind):
    faults, _ = findings
    assert not faults[kind], "\n".join(faults[kind])


@pytest.mark.parametrize("work", WORKS)
def test_each_work_has_a_live_figure_that_responds(findings, work):
    _, alive = findings
    assert any(name.startswith(f"notebooks/{work}") for name in alive)


def test_the_menu_leads_to_a_chapter_on_a_phone(page, home):
    page.set_viewport_size(PHONE)
    page.goto(home + "book/intro.html")
    link = page.locator(".bd-sidebar-primary a[href$='knipl2013.html']")
    assert not link.is_visible()
    page.locator(".primary-toggle:visible").first.click()
    link.click()
    page.wait_for_url("**/knipl2013.html")
    assert "Knipl" in page.locator("article").inner_text()


def test_search_finds_hysteresis(page, home):
    page.goto(home + "index.html")
    page.wait_for_url("**/intro.html")
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("hysteresis")
    page.keyboard.press("Enter")
    page.locator("#search-results li a").first.click()
    page.wait_for_url(lambda address: "search.html" not in address)
    assert "hysteresis" in page.locator("article").inner_text().lower()


def test_the_survey_sees_every_kind_of_fault(browser, tmp_path):
    (site := tmp_path / "site").mkdir()
    (site / "faulty.html").write_text(
        r"""<!doctype html><article>
        <a href="#nowhere">a</a> <a href="missing.html">b</a> <a href="/faulty.html">c</a>
        <a href="#here" id="here">d</a> <img src="missing.png"> <img src="../outside.png" alt="a b">
        <p>$\beta$</p> <div class="output stderr">e</div> <p style="width: 500px">f</p>
        <mjx-assistive-mml><math><merror>g</merror></math></mjx-assistive-mml>
        <div class="live"></div> <script>undefined.h</script></article>"""
    )
    with serving(site) as address:
        faults, alive = survey(browser, site, address)
    assert {kind for kind, instances in faults.items() if instances} == set(FAULTS)
    assert (len(faults["broken link"]), alive) == (3, [])

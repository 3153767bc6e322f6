import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    """Chromium. It closes with each module, because Playwright keeps an event loop running."""
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed.")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("There is no chromium on PATH. On Debian: apt-get install chromium.")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=path, args=["--disable-quic"])
        yield chromium
        chromium.close()

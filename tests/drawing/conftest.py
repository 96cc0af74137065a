import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def browser():
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    if found is None:
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found,
            args=[*QUIET, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )


@pytest.fixture
def visit(browser):
    """Open a file with every request blocked. Any request, dialog or error fails the test."""
    faults, pages = [], []

    def open_page(name, width=1100):
        page, address = (
            browser.new_page(viewport={"width": width, "height": 750}),
            Path(name).resolve().as_uri(),
        )
        pages.append(page)

        def block(route):
            faults.append(route.request.url)
            route.abort()

        page.route(lambda url: url != address, block)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.set_default_timeout(15_000)
        page.goto(address)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []

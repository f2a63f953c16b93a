import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.sites import Site

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("there is no Chromium on PATH, so the browser tests are not run")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])


@pytest.fixture(scope="module")
def site(browser):
    """With the member `press` and the superuser `admin`."""
    with Site() as site:
        site.serve().add_member()
        site.add_staff()
        yield site


@pytest.fixture
def page(browser, site):
    """A script that fails, or anything that the Content-Security-Policy blocks, fails the test."""
    context = browser.new_context(base_url=site.url, viewport={"width": 1200, "height": 800})
    context.set_default_timeout(60_000)
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on(
        "console",
        lambda line: "Security Policy" in line.text and errors.append(f"{page.url} {line.text}"),
    )
    yield page
    context.close()
    assert errors == []


@pytest.fixture
def plain_page(browser, site):
    """A page with JavaScript off."""
    context = browser.new_context(base_url=site.url, java_script_enabled=False)
    context.set_default_timeout(60_000)
    yield context.new_page()
    context.close()

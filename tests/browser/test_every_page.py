"""Every page, empty and full, wide and at a phone's width: it fits, and axe-core finds nothing.

tests/browser/pages lists them. RA_TEST_PAGES may name some of its files, to visit only theirs. With
RA_TEST_SCREENSHOTS set to a folder, each page is also saved there as a picture.
"""

import os

import pytest
from django.template.loader import render_to_string

from tests.browser.inspecting import faults_on
from tests.browser.pages import areas
from tests.browser.steps import sign_in

CHOSEN = os.environ.get("RA_TEST_PAGES", "").replace(",", " ").split() or list(areas())
DOORS = ("/portal/sign-in", "/portal/reset", "/portal/password/", "/admin/login/")
MISSING = [path for area in areas().values() for path in getattr(area, "MISSING", ())]


def faults_of(page, state, path):
    assert page.goto(path).status == (404 if path in MISSING else 200), path
    return faults_on(page, f"{state}{path}")


def visitor_of(path):
    if path.startswith(DOORS) or not path.startswith(("/portal/", "/admin/")):
        return None
    return "press" if path.startswith("/portal/") else "admin"


def tour(page, state, paths):
    for visitor, door in ((None, ""), ("press", "/portal/"), ("admin", "/admin/")):
        theirs = [path for path in paths if visitor_of(path) == visitor]
        page.context.clear_cookies()
        if visitor and theirs:
            sign_in(page, visitor, door)
        for path in theirs:
            yield from faults_of(page, state, path)


@pytest.mark.slow
def test_every_page_fits_and_is_accessible(page, site):
    faults = list(tour(page, "empty", [path for name in CHOSEN for path in areas()[name].EMPTY]))
    sign_in(page)
    paths = []
    for name, area in areas().items():
        more = []
        if hasattr(area, "fill") and (name in CHOSEN or name == "batches"):
            more = area.fill(page, site) or []
        if name in CHOSEN:
            paths += [*area.FULL, *more]
    faults += tour(page, "full", paths)

    assert not faults, "\n".join(faults)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["400", "403", "403_csrf", "500", "too_large"])
def test_an_error_page_fits_and_is_accessible(page, name):
    """A sound site cannot be made to give all of these, so the browser is handed the template."""
    content = render_to_string(f"{name}.html", {"limit": 10**8})
    page.route("**/error", lambda route: route.fulfill(body=content, content_type="text/html"))
    page.goto("/error")

    assert faults_on(page, f"error-{name}") == []

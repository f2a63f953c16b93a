"""Every page, empty and full, wide and at a phone's width: it fits, axe-core finds nothing,
and it offers the same with JavaScript off.

tests/browser/pages lists them. RA_TEST_PAGES may name some of its files, to visit only theirs. With
RA_TEST_SCREENSHOTS set to a folder, each page is also saved there as a picture.
"""

import os

import pytest
from django.template.loader import render_to_string

from tests.browser.inspecting import faults_on
from tests.browser.pages import areas
from tests.browser.scriptless import faults_without_scripts
from tests.browser.steps import sign_in

CHOSEN = os.environ.get("RA_TEST_PAGES", "").replace(",", " ").split() or list(areas())
DOORS = ("/portal/sign-in", "/portal/reset", "/portal/password/", "/admin/login/")
MISSING = [path for area in areas().values() for path in getattr(area, "MISSING", ())]


def faults_of(page, plain_page, state, path):
    for one in (page, plain_page):
        assert one.goto(path).status == (404 if path in MISSING else 200), path
    name = f"{state}{path}"
    return faults_on(page, name) + faults_without_scripts(page, plain_page, name)


def visitor_of(path):
    if path.startswith(DOORS) or not path.startswith(("/portal/", "/admin/")):
        return None
    return "press" if path.startswith("/portal/") else "admin"


def tour(page, plain_page, state, paths):
    for visitor, door in ((None, ""), ("press", "/portal/"), ("admin", "/admin/")):
        theirs = [path for path in paths if visitor_of(path) == visitor]
        page.context.clear_cookies()
        if visitor and theirs:
            sign_in(page, visitor, door)
        plain_page.context.clear_cookies()
        plain_page.context.add_cookies(page.context.cookies())
        for path in theirs:
            yield from faults_of(page, plain_page, state, path)


@pytest.mark.slow
def test_every_page_fits_is_accessible_and_needs_no_script(page, plain_page, site):
    paths = [path for name in CHOSEN for path in areas()[name].EMPTY]
    faults = list(tour(page, plain_page, "empty", paths))
    sign_in(page)
    paths = []
    for name, area in areas().items():
        more = []
        if hasattr(area, "fill") and (name in CHOSEN or name == "batches"):
            more = area.fill(page, site) or []
        if name in CHOSEN:
            paths += [*area.FULL, *more]
    faults += tour(page, plain_page, "full", paths)

    assert not faults, "\n".join(faults)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["400", "403", "403_csrf", "500", "too_large"])
def test_an_error_page_fits_and_is_accessible(page, name):
    """A sound site cannot be made to give all of these, so the browser is handed the template."""
    content = render_to_string(f"{name}.html", {"limit": 10**8})
    page.route("**/error", lambda route: route.fulfill(body=content, content_type="text/html"))
    page.goto("/error")

    assert faults_on(page, f"error-{name}") == []


@pytest.mark.slow
def test_what_needs_a_script_is_found(page, plain_page):
    content = """<form><input name="a"><button>Send</button><button type="button">More</button></form>
        <a href="#">Open</a> <select name="b"></select> <a id="next" href="/next" hidden>Next</a>
        <script>next.hidden = false; document.body.append(new Text(" 3 results"))</script>"""
    for one in (page, plain_page):
        one.route("**/made", lambda route: route.fulfill(body=content, content_type="text/html"))
        one.goto("/made")

    assert faults_without_scripts(page, plain_page, "made") == [
        "made has only with scripts: 3, Next, a /next Next, results",
        "made has controls that need a script: button More, a # Open, select b",
    ]

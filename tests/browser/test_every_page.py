"""Every page, empty and full, wide and at a phone's width: it fits, and axe-core finds nothing serious.

tests/browser/pages lists them. RA_TEST_PAGES may name some of its files, to visit only theirs. With
RA_TEST_SCREENSHOTS set to a folder, each page is also saved there as a picture.
"""

import os
import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.pages import areas
from tests.browser.steps import sign_in

PICTURES = os.environ.get("RA_TEST_SCREENSHOTS")
CHOSEN = os.environ.get("RA_TEST_PAGES", "").replace(",", " ").split() or list(areas())
# Preloading would add inline styles, which the policy blocks.
AXE = {"resultTypes": ["violations"], "preload": False}
WIDTHS = (390, 1280)
DOORS = ("/portal/sign-in", "/portal/reset", "/portal/password/", "/admin/login/")
MISSING = [path for area in areas().values() for path in getattr(area, "MISSING", ())]


def faults_of(page, state, path):
    assert page.goto(path).status == (404 if path in MISSING else 200), path
    for width in WIDTHS:
        page.set_viewport_size({"width": width, "height": 800})
        if page.evaluate("document.documentElement.scrollWidth") > width:
            yield f"{path} is wider than {width}"
        if PICTURES:
            name = re.sub(r"\W+", "-", f"{state}-{width}{path}")[:70]
            page.screenshot(path=Path(PICTURES) / f"{name}.png", full_page=True)
    for found in Axe().run(page, options=AXE).response["violations"]:
        if found["impact"] in ("serious", "critical"):
            yield f"{path}: {found['id']} at {found['nodes'][0]['html'][:120]}"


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

"""Inspects the page that a browser shows, at a phone's width and at a desktop's."""

import os
import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

PICTURES = os.environ.get("RA_TEST_SCREENSHOTS")
# Preloading would add inline styles, which the policy blocks.
AXE = {"resultTypes": ["violations"], "preload": False}
WIDTHS = (390, 1280)
UNFOLD = "document.querySelectorAll('main details').forEach(one => { one.open = true })"


def faults_on(page, name):
    """Whether it is too wide, and all that axe-core finds, with whatever is folded open."""
    faults = []
    for width in WIDTHS:
        page.set_viewport_size({"width": width, "height": 800})
        if page.evaluate("document.documentElement.scrollWidth") > width:
            faults.append(f"{name} is wider than {width}")
        if PICTURES:
            file = re.sub(r"\W+", "-", f"{width}-{name}")[:70]
            page.screenshot(path=Path(PICTURES) / f"{file}.png", full_page=True)
    page.evaluate(UNFOLD)
    for found in Axe().run(page, options=AXE).response["violations"]:
        where = found["nodes"][0]["html"][:120]
        faults.append(f"{name}: {found['id']} ({found['impact']}) at {where}")
    return faults

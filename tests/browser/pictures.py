"""Makes the manual's pictures from a new site. It runs only when it is named to pytest."""

import pytest

from tests.browser.pages import batches
from tests.browser.steps import click, sign_in
from tests.docs.pages import ROOT

WIDTH = 1280
# ORCID keeps this fictitious researcher for examples.
ARTICLE = {
    "DOI": "10.5555/tl.4.1",
    "URL": "https://press.example.org/tide-letters/4/1",
    "Title": "CO<sub>2</sub> uptake by <i>Fucus</i> in rock pools",
    "Date of publication": "2026-05",
    "Given names": "Josiah",
    "Family name": "Carberry",
    "ORCID iD": "0000-0002-1825-0097",
    "ROR ID": "05gq02987",
    "Journal": "Tide Letters",
    "Volume": "4",
    "Issue": "2",
}


def take(page, name, height):
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.mouse.move(0, 0)
    page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


@pytest.mark.slow
def test_take_the_pictures(page, site):
    page.goto("/join")
    page.get_by_label("Your organisation").fill("Tidal Press")
    page.get_by_label("Your name").fill("Ada Okafor")
    page.get_by_label("Your mail address").fill("ada@tidal.example.org")
    take(page, "join", 960)
    click(page, "Send the application", "button")

    sign_in(page)
    batches.fill(page, site)
    page.goto("/portal/")
    take(page, "portal", 900)
    page.goto("/portal/batches/3")
    assert page.locator("mark").count() == 1
    take(page, "batch", 860)

    page.goto("/portal/new?kind=article")
    for label, text in ARTICLE.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_role("textbox", name="Affiliation").fill("Brown University")
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    take(page, "form", 1590)

    sign_in(page, "admin", "/admin/")
    take(page, "admin", 720)

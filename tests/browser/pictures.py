"""Makes the manual's pictures from a new site. It runs only when it is named to pytest."""

import pytest

from tests.browser.pages import batches
from tests.browser.steps import click, sign_in
from tests.docs.pages import ROOT

WIDTH = 1280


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

    sign_in(page, "admin", "/admin/")
    take(page, "admin", 720)

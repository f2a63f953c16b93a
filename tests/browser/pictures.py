"""Makes the manual's pictures from a new site: `python -m tests.browser.pictures`."""

from playwright.sync_api import sync_playwright

from tests.browser.conftest import launch
from tests.browser.pages import batches
from tests.browser.steps import click, sign_in
from tests.docs.pages import ROOT
from tests.support.sites import Site

WIDTH = 1280


def take(page, name, height):
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.mouse.move(0, 0)
    page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


def take_all(page, site):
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
    take(page, "batch", 860)

    sign_in(page, "admin", "/admin/")
    take(page, "admin", 720)


if __name__ == "__main__":
    with Site(RA_CONTACT_EMAIL="help@agency.example") as site, sync_playwright() as playwright:
        site.serve().add_member()
        site.add_staff()
        take_all(launch(playwright).new_page(base_url=site.url), site)

"""The walk in docs/profiles.md: its steps in the admin, and then its commands."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_journeys import click, sign_in
from tests.docs.pages import ROOT
from tests.docs.test_shell_examples import check_examples, shell
from tests.support.sites import PASSWORD

__all__ = ["shell"]


@pytest.mark.slow
def test_from_an_empty_site_to_a_film_profile(page, site, shell):
    sign_in(page, "admin", "/admin/")
    page.goto("/admin/handles/profile/")
    click(page, "Add profile")
    page.get_by_label("Name").fill("Films")
    page.get_by_label("Description").fill("Feature films and shorts.")
    page.get_by_label("Upload a schema").set_input_files(ROOT / "schemas/examples/film-profile.xsd")
    page.get_by_label("Requires own element").check()
    click(page, "Save", "button")
    expect(page.locator(".messagelist")).to_contain_text("Films (10.profile/2)")

    page.goto("/admin/handles/service/")
    click(page, "Add service")
    page.get_by_label("Name").fill("Rights clearance")
    page.get_by_label("Description:", exact=True).fill("Ask to show a film.")
    page.locator("[name=instances-0-provider]").fill("Clearing House")
    template = "https://clearing.example.org/request?doi={doi}"
    page.locator("[name=instances-0-url_template]").fill(template)
    click(page, "Save", "button")
    expect(page.locator(".messagelist")).to_contain_text("Rights clearance (10.service/2)")

    page.goto("/admin/handles/profile/2/change/")
    page.get_by_label("Rights clearance").check()
    click(page, "Save", "button")
    expect(page.locator(".messagelist")).to_contain_text("was changed")

    check_examples("docs/profiles.md", shell, f"RA={site.url}\nLOGIN='press:{PASSWORD}'\n")

"""Hidden DOIs and drafts in the portal."""

import pytest

from metadata.drafts.models import Draft, Media
from metadata.models import Declaration, HiddenDeclaration
from ra.members.models import Member
from schemas.model.description import Description
from schemas.model.parts import Parts
from schemas.model.work import Work
from tests.metadata.states import draft, hide
from tests.support.batches import record
from tests.support.pages import fields, submit, words

DOI = "10.5555/a"


def test_the_owner_hides_reads_edits_and_publishes(press):
    press.register(record(DOI, title="Tides"), record("10.5555/b", title="Winds"))
    browser = press.browser
    assert f"/portal/hide/{DOI}" in browser.get(f"/portal/dois/{DOI}").text

    page = submit(browser, f"/portal/hide/{DOI}")
    assert words(page, "//p[@class='lead']") == "Hidden Tides"
    assert "Okafor" in words(page, "//dl")
    assert "Public page" not in page.text
    assert "Hidden Tides" in words(browser.get("/portal/dois"), "//tbody")
    only_hidden = words(browser.get("/portal/dois?hidden=1"), "//tbody")
    assert ("Tides" in only_hidden, "Winds" in only_hidden) == (True, False)
    assert "Metadata hidden" in words(browser.get(f"/portal/versions/2/{DOI}"))

    assert fields(browser.get(f"/portal/edit/{DOI}"))["title"] == "Tides"
    page = submit(browser, f"/portal/edit/{DOI}", title="Ebb")
    assert HiddenDeclaration.objects.get().card.title == "Ebb"
    assert f"/portal/publish/{DOI}" in page.text
    page = browser.post(f"/portal/publish/{DOI}", follow=True)
    assert "Published by press" in words(page)
    assert Declaration.objects.get(name=DOI).card.title == "Ebb"


def test_the_owner_lists_reads_and_deletes_a_draft(press):
    media = (Media("text/csv", "https://press.example.org/a.csv"),)
    soon = draft(press, "10.5555/soon", "Tides", url="https://press.example.org/s", media=media)
    assert "10.5555/soon Tides" in words(press.browser.get("/portal/drafts"))

    shown = words(press.browser.get(f"/portal/drafts/{soon.pk}"))
    for expected in ("Okafor", "example.org/s", "text/csv", "Created by press"):
        assert expected in shown
    delete = f"/portal/drafts/{soon.pk}/delete"
    assert delete in press.browser.get(f"/portal/drafts/{soon.pk}").text
    page = press.browser.post(delete, follow=True)
    assert ("You have no draft." in words(page), Draft.objects.count()) == (True, 0)


@pytest.mark.parametrize("description", [None, Description.of_work("x", Work(type=""), Parts())])
def test_a_draft_with_next_to_nothing_has_a_page(press, description):
    bare = draft(press, "10.5555/soon", description=description)

    assert "It has no title yet." in words(press.browser.get(f"/portal/drafts/{bare.pk}"))


@pytest.mark.parametrize("restriction", ["suspended", "requires_signature"])
def test_a_member_that_may_not_deposit_here_changes_no_state(press, restriction):
    press.register(record(DOI), record("10.5555/b"))
    hide(press, DOI)
    soon = draft(press, "10.5555/soon")
    Member.objects.update(**{restriction: True})

    for path in (f"publish/{DOI}", "hide/10.5555/b", f"drafts/{soon.pk}/delete"):
        assert press.browser.post(f"/portal/{path}").status_code == 403
    assert (HiddenDeclaration.objects.get().name, Draft.objects.count()) == (DOI, 1)

"""Every page, empty and full, wide and at a phone's width: it fits, and axe-core finds nothing serious.

With RA_TEST_SCREENSHOTS set to a folder, each is also saved there as a picture.
"""

import os
import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.steps import as_file, click, sign_in
from tests.support.batches import EXAMPLE, batch, fixture, record
from tests.support.sites import eventually

PICTURES = os.environ.get("RA_TEST_SCREENSHOTS")
# Preloading would add inline styles, which the policy blocks.
AXE = {"resultTypes": ["violations"], "preload": False}
DOI = "10.5555/jtr.2020.170"
PUBLIC = [
    "/",
    "/portal/sign-in",
    "/portal/reset",
    "/portal/password/a/b",
    "/admin/login/",
    "/nothing",
]
FULL_PUBLIC = [
    *("/?q=water", f"/metadata/{DOI}", "/dictionary/", "/dictionary/creationType", "/profiles/"),
    *("/profiles/1", "/10.5555/Water.1970.", "/10.5555/party/example-press?noredirect"),
]
MISSING = ("/nothing", "/10.5555/Water.1970.")
PORTAL = "failures batches dois moves queries statistics prefixes keys"
FORMS = "upload register settings colleagues password"
FULL_PORTAL = f"""batches/2 batches/3 batches/4 batches/5 dois/{DOI} dois/10.5555/party/example-press edit/{DOI}
    versions/2/{DOI} withdraw/{DOI} moves?old=press.example.org&new=journals.example.org queries/7"""
ADMIN = "usage/ transfer/ deposits/batch/ handles/handle/ members/member/ metadata/conflict/"
FULL_ADMIN = """timestamps/ second-factor/ deposits/batch/3/change/ deposits/batch/3/mail/ deposits/mail/
    handles/handle/1/change/ members/member/add/ members/member/1/change/ members/prefixblock/
    members/prefixrequest/1/change/ members/account/ metadata/conflict/1/change/ admin/logentry/"""


def faults_of(page, state, paths):
    for path in paths:
        assert page.goto(path).status == (404 if path in MISSING else 200), path
        for width in (1200, 375):
            page.set_viewport_size({"width": width, "height": 800})
            if page.evaluate("document.documentElement.scrollWidth") > width:
                yield f"{path} is wider than {width}"
            if PICTURES:
                name = re.sub(r"\W+", "-", f"{state}-{width}{path}")[:70]
                page.screenshot(path=Path(PICTURES) / f"{name}.png", full_page=True)
        page.set_viewport_size({"width": 1200, "height": 800})
        for found in Axe().run(page, options=AXE).response["violations"]:
            if found["impact"] in ("serious", "critical"):
                yield f"{path}: {found['id']} at {found['nodes'][0]['html'][:120]}"


def tour(page, state, public=(), portal="", admin=""):
    page.context.clear_cookies()
    yield from faults_of(page, state, public)
    sign_in(page)
    yield from faults_of(
        page, state, [f"/portal/{path}" for path in ["", *f"{PORTAL} {portal}".split()]]
    )
    sign_in(page, "admin", "/admin/")
    yield from faults_of(
        page, state, [f"/admin/{path}" for path in ["", *f"{ADMIN} {admin}".split()]]
    )


def fill(page, site):
    works = [
        record("10.5555/reef.12", "www.example.org/reef", title="Reef recovery after bleaching"),
        *(record(f"10.5555/kelp.{n}", title="Kelp forests in a warming sea") for n in (7, 8)),
    ]
    site.deposit(EXAMPLE)
    site.deposit(fixture("crossref-journal.xml"))
    site.deposit(batch(*works, batch_id="marine-2026-4"))
    site.deposit(batch(record("10.5555/eel.3"), batch_id="eels").replace(b"Visual", b"Visible"))
    sign_in(page)
    page.goto("/portal/upload")
    page.get_by_label("Choose files").set_input_files(
        as_file(batch(record("10.5555/crab.1"), batch_id="crabs"))
    )
    page.get_by_label("Check only").check()
    click(page, "Upload", "button")
    page.goto("/portal/moves?old=press.example.org/about&new=press.example.org/us")
    click(page, "Move 1 DOI", "button")
    for path, label, text, button in [
        (
            "queries",
            "Paste references",
            "Frank HS (1970) The structure of ordinary water. Science 169:635\nNobody (1900) Nothing",
            "Find DOIs",
        ),
        (f"edit/{DOI}", "Volume", "13", "Save"),
        ("keys", "What will use it", "Our journal's site", "Make the key"),
        ("prefixes", "What is it for?", "A new book series", "Send the request"),
    ]:
        page.goto(f"/portal/{path}")
        page.get_by_label(label).fill(text)
        click(page, button, "button")
    for name in [DOI] * 9 + ["10.5555/reef.12"] * 3:
        site.target(name)
    eventually(lambda: site.sql("SELECT 1 FROM handles_failedname"))


@pytest.mark.slow
def test_every_page_fits_and_is_accessible(page, site):
    faults = list(tour(page, "empty", PUBLIC, FORMS))
    fill(page, site)
    faults += tour(page, "full", FULL_PUBLIC, FULL_PORTAL, FULL_ADMIN)

    assert not faults, "\n".join(faults)

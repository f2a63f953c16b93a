"""The overview, uploads, batches and moves."""

from tests.browser.pages import under
from tests.browser.steps import as_file, click
from tests.support.batches import EXAMPLE, batch, fixture, record

EMPTY = ["/portal/", *under("/portal/", "failures batches moves upload")]
FULL = [
    "/portal/",
    *under("/portal/", "failures batches moves batches/2 batches/3 batches/4 batches/5"),
    "/portal/moves?old=press.example.org&new=journals.example.org",
]


def fill(page, site):
    works = [
        record("10.5555/reef.12", "www.example.org/reef", title="Reef recovery after bleaching"),
        *(record(f"10.5555/kelp.{n}", title="Kelp forests in a warming sea") for n in (7, 8)),
    ]
    site.deposit(EXAMPLE)
    site.deposit(fixture("crossref-journal.xml"))
    site.deposit(batch(*works, batch_id="marine-2026-4"))
    site.deposit(batch(record("10.5555/eel.3"), batch_id="eels").replace(b"Visual", b"Visible"))
    page.goto("/portal/upload")
    page.get_by_label("Choose files").set_input_files(
        as_file(batch(record("10.5555/crab.1"), batch_id="crabs"))
    )
    page.get_by_label("Check only").check()
    click(page, "Upload", "button")
    page.goto("/portal/moves?old=press.example.org/about&new=press.example.org/us")
    click(page, "Move 1 DOI", "button")

"""Tables of works: a preview, a deposit, one that is refused, and one that was sent as a URL list."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.steps import as_file, click
from tests.support.tables import ARTICLE, new, table

EMPTY = ["/portal/spreadsheet"]
FULL = []
ROWS = table(
    ARTICLE | {"Notes": "Ask Ada"},
    new(2, "10.5555", Title="Duckweed through the seasons", Authors="Wei Li", Date="2021"),
    new(3, Date="31/31/2020", Pages="03-Apr"),
    new(4, "10.5555", URL=""),
)


def _upload(page, content, name, purpose):
    page.goto("/portal/upload")
    page.get_by_label("Choose files").set_input_files(as_file(content, name))
    page.get_by_label(purpose).check()
    click(page, "Upload", "button")
    return _finished(page)


def _finished(page):
    expect(page.locator("#verdict")).not_to_contain_text("Received")
    return urlsplit(page.url).path


def fill(page, site):
    as_urls = _upload(page, ROWS, "ponds.csv", "It moves")
    refused = _upload(page, b"Title,URL\nA,https://a.example/\n", "no-dois.csv", "It registers")
    preview = _upload(page, ROWS, "ponds.csv", "It registers")
    click(page, "Register 2 works", "button")
    deposit = _finished(page)
    return [as_urls, refused, f"{preview}?outcome=all", f"{deposit}?outcome=all"]

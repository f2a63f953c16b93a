"""Finding DOIs."""

from urllib.parse import urlsplit

from tests.browser.pages import send

EMPTY = ["/portal/queries", "/find"]
FULL = EMPTY
REFERENCES = (
    "Frank HS (1970) The structure of ordinary water. Science 169:635\nNobody (1900) Nothing"
)


def fill(page, site):
    send(page, "queries", "Paste references", REFERENCES, "Find DOIs")
    return [urlsplit(page.url).path]

"""Registering, editing and drafts."""

from urllib.parse import urlsplit

from tests.browser.pages import DOI, send, under
from tests.browser.steps import click

EMPTY = under("/portal/", "register drafts fill new?kind=issue new?kind=article new?kind=paper")
FULL = under(
    "/portal/",
    f"edit/{DOI} versions/2/{DOI} describe/{DOI} notice/{DOI} drafts new?in=10.5555/north",
)


def fill(page, site):
    send(page, f"edit/{DOI}", "Volume", "13", "Save")
    describe(page, "book", "10.5555/north", "https://press.example.org/shores", "Preview")
    click(page, "Register", "button")
    # The preview of a draft that has no URL is its form, with the fault.
    paths = ["/portal/dois/10.5555/north"]
    for url in ("", "https://press.example.org/gauges"):
        describe(page, "dataset", "10.5555/", url, "Save as a draft")
        draft = urlsplit(page.url).path
        paths.append(f"{draft}/edit?preview")
    return [*paths, draft]


def describe(page, kind, doi, url, button):
    page.goto(f"/portal/new?kind={kind}")
    typed = {"DOI": doi, "URL": url, "Title": "Northern shores", "Family name": "Okafor"}
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)
    click(page, button, "button")

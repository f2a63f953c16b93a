"""Registering, editing and drafts."""

from tests.browser.pages import DOI, send, under
from tests.browser.steps import click

EMPTY = under("/portal/", "register drafts fill new?kind=issue new?kind=article new?kind=paper")
FULL = under(
    "/portal/",
    f"edit/{DOI} versions/2/{DOI} describe/{DOI} notice/{DOI} drafts new?in=10.5555/north",
)
# The preview of the first draft, which has no URL, is its form with the fault.
FULL += under("/portal/", "dois/10.5555/north drafts/1/edit?preview drafts/2/edit?preview drafts/2")


def fill(page, site):
    send(page, f"edit/{DOI}", "Volume", "13", "Save")
    describe(page, "kind=book", "10.5555/north", "https://press.example.org/shores", "Preview")
    click(page, "Register", "button")
    describe(page, "in=10.5555/north", "10.5555/north.1", "https://press.example.org/1", "Preview")
    click(page, "Register", "button")
    for url in ("", "https://press.example.org/gauges"):
        describe(page, "kind=dataset", "10.5555/", url, "Save as a draft")


def describe(page, query, doi, url, button):
    page.goto(f"/portal/new?{query}")
    typed = {"DOI": doi, "URL": url, "Title": "Northern shores", "Family name": "Okafor"}
    for label, text in typed.items():
        page.get_by_label(label, exact=True).first.fill(text)
    click(page, button, "button")

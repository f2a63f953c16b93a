"""Registering, editing and drafts."""

from tests.browser.pages import DOI, send, under

EMPTY = under("/portal/", "register drafts")
FULL = under("/portal/", f"edit/{DOI} versions/2/{DOI}")


def fill(page, site):
    send(page, f"edit/{DOI}", "Volume", "13", "Save")

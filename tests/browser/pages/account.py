"""Signing in, the membership, and one's own login."""

from tests.browser.pages import send, under

EMPTY = under(
    "/portal/",
    "sign-in reset password/a/b settings prefixes colleagues keys password second-factor export",
)
FULL = under("/portal/", "prefixes keys export")


def fill(page, site):
    send(page, "keys", "What will use it", "Our journal's site", "Make the key")
    send(page, "prefixes", "What is it for?", "A new book series", "Send the request")

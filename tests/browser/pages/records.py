"""Records' public pages, and what describes the registry."""

from tests.browser.pages import DOI

EMPTY = ["/dictionary/", "/dictionary/creationType", "/profiles/", "/profiles/1"]
FULL = [f"/metadata/{DOI}", "/10.5555/party/example-press?noredirect"]

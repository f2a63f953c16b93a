"""The list of DOIs, a DOI's pages, and the reports."""

from tests.browser.pages import DOI, under
from tests.support.sites import eventually

EMPTY = under("/portal/", "dois statistics")
FULL = EMPTY + under(
    "/portal/",
    f"dois/{DOI} dois/10.5555/party/example-press withdraw/{DOI} hide/{DOI} versions/1/{DOI}",
)


def fill(page, site):
    for name in [DOI] * 9 + ["10.5555/reef.12"] * 3:
        site.target(name)
    eventually(lambda: site.sql("SELECT 1 FROM handles_failedname"))

"""Records' public pages, and what describes the registry and its API."""

from tests.browser.pages import DOI, under
from tests.support.batches import batch, record

EMPTY = under(
    "/",
    """dictionary/ dictionary/creationType profiles/ profiles/1 services/0 api/docs/
    api/docs/?console help join join?sent""",
)
FULL = [
    *under("/metadata/", f"{DOI} 10.5555/party/example-press 10.5555/crowd 10.5555/veiled"),
    *under("/10.5555/", "party/example-press?noredirect mirrored gone"),
]
MENU = """<locations chooseby="menu"><location href="https://a.example.org/1" label="Archive"/>
    <location href="https://b.example.org/1" label="Mirror"/></locations>"""


def fill(page, site):
    crowd = record("10.5555/crowd", authors=[f"Okafor{n}, Ada" for n in range(40)])
    mirrored = record("10.5555/mirrored", extra=MENU)
    site.deposit(batch(crowd, mirrored, record("10.5555/gone"), record("10.5555/veiled")))
    page.goto("/portal/withdraw/10.5555/gone")
    page.locator("[name=reason]").fill("It was registered by mistake.")
    with page.expect_navigation():
        page.locator("main form button").click()
    page.goto("/portal/hide/10.5555/veiled")
    with page.expect_navigation():
        page.locator("main form button").click()

"""The list's filters, orders and download, and the completeness report that leads to it."""

import pytest
from django.utils import timezone
from lxml import html

from deposits.models import LinkCheck
from ra.members.models import Prefix
from tests.support import stored
from tests.support.batches import fixture, record
from tests.support.pages import rows, submit, words


@pytest.fixture
def filled(press, rival):
    Prefix.objects.create(prefix="10.abc", member=press.member)
    rival.register(record("10.6666/r", title="Tides"))
    for one in (
        record("10.5555/c", title="Tides", date="2021"),
        record("10.5555/a", title="=winds", date="2019"),
        record("10.abc/d", title="Ebb tides", kind="Dataset", journal="", date="2021-06"),
        record("10.5555/b", title="Kelp", date="2020"),
    ):
        press.register(one)
    submit(press.browser, "/portal/withdraw/10.5555/a", reason="Published twice.")
    press.browser.post("/portal/hide/10.5555/b")
    handle = stored.handle("10.5555/c")
    LinkCheck.objects.create(handle=handle, url=handle.url, state="broken")


def suffixes(press, query):
    """The last letter of each DOI, on every page."""
    found, query = "", f"?{query}"
    while True:
        page = html.fromstring(press.browser.get(f"/portal/dois{query}").content)
        found += "".join(name[-1] for name in page.xpath("//tbody/tr/td[1]/a/text()"))
        if not (following := page.xpath("//a[.='Next page']/@href")):
            return found
        query = following[0]


def test_each_filter_and_order_holds_across_pages_and_in_the_download(filled, press, monkeypatch):
    monkeypatch.setattr("deposits.portal.doi_list.page.ROWS", 2)
    today = timezone.localdate()
    expected = {
        "": "bdac",
        "sort=oldest": "cadb",
        "sort=changed": "badc",
        "sort=published": "dcab",
        "sort=doi": "abcd",
        "sort=title": "adbc",
        "prefix=10.ABC": "d",
        "prefix=10.555": "",
        "type=Dataset": "d",
        "year=2021&sort=doi": "cd",
        "q=tides&type=JournalArticle": "c",
        "q=10.5555&sort=doi": "abc",
        "state=hidden": "b",
        "state=withdrawn": "a",
        "state=broken": "c",
        "state=retracted": "",
        "lacks=abstract&sort=title": "adc",
        f"first={today}&last={today}": "bdac",
        "last=2001-01-01": "",
        "first=9999-12-31&last=9999-12-31": "",
    }

    assert {query: suffixes(press, query) for query in expected} == expected
    for query, letters in expected.items():
        downloaded = rows(press.browser.get(f"/portal/dois?csv=1&{query}"))[1:]
        assert "".join(row[0][-1] for row in downloaded) == letters
    assert words(press.browser.get("/portal/dois?prefix=10.5555"), "//*[@id='count']") == "3 DOIs"


def test_the_download_has_each_works_facts_and_no_formula(filled, press):
    header, row = rows(press.browser.get("/portal/dois?csv=1&state=withdrawn"))

    cells = dict(zip(header, row, strict=True))
    shown = [cells[name] for name in ("Title", "First author", "Year", "Hidden", "Withdrawn")]
    assert shown == ["'=winds", "Okafor", "2019", "no", "yes"]


def test_a_bad_filter_is_explained(press):
    for query in ("year=x", "year=" + "9" * 30, "type=No", "sort=x", "first=2020", "prefix=%25"):
        page = press.browser.get(f"/portal/dois?csv=1&{query}")
        assert words(page, "//*[contains(@class, 'errorlist')]"), query


def test_each_share_leads_to_the_works_that_lack_it(press, rival):
    rival.register(record("10.6666/r"))
    press.register(record("10.5555/bare"))
    press.deposit(fixture("crossref-journal.xml"))

    page = press.browser.get("/portal/completeness?type=JournalArticle&year=2020&prefix=10.5555")

    assert words(page, "//*[@class='total']") == " ".join(["50% 1 of 2"] * 6)
    for link in html.fromstring(page.content).xpath("//section//a/@href"):
        assert words(press.browser.get(link), "//tbody/tr/td[1]") == "10.5555/bare"

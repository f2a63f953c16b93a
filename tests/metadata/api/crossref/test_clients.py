"""The requests of clients that have Crossref's host in their code, and what each depends on.

tests/system/test_crossref_packages.py runs habanero and crossrefapi themselves.
"""

from urllib.parse import quote, urlsplit

from lxml import etree

from tests.metadata.api.crossref.asking import (
    ARTICLE,
    BOOK,
    EVERY_DOI,
    KERNEL,
    dois,
    is_not_found,
    message,
    work,
)
from tests.support.batches import article, crossref, journal


def test_commonmeta(client, settings):
    # It picks its reader by this name, so with any but Crossref's it needs `via`.
    assert client.get("/ra/10.5555").json() == [{"DOI": "10.5555", "RA": settings.RA_NAME}]
    assert work(ARTICLE)["resource"]["primary"]["URL"].startswith("https://press.example.org/")

    path = f"/works/{ARTICLE}/transform/application/vnd.crossref.unixsd+xml"
    root = etree.fromstring(client.get(path, headers={"Accept": "text/xml;charset=utf-8"}).content)
    assert root.findtext("{*}query_result/{*}body/{*}query/{*}doi") == ARTICLE
    assert root.findtext(".//{*}doi_record/{*}crossref//{*}first_page") == "101"


def test_jabref(client):
    fields = {"query.bibliographic": "structure of water", "query.author": "Frank"}
    [found] = message("/works", **fields, filter="from-pub-date:1970", rows=20, offset=0)["items"]

    assert (found["DOI"], found["published-print"]["date-parts"][0][0]) == (KERNEL, 1970)
    assert set(dois(query="water")) == {KERNEL, BOOK}
    for item in message("/works")["items"]:
        assert item["type"]
        assert item.get("ISSN") != []

    assert "RA" in client.get(f"/ra/{KERNEL}").json()[0]
    bibtex = {"Accept": "application/x-bibtex"}
    location = urlsplit(client.get(f"/{KERNEL}", headers=bibtex)["Location"]).path
    assert client.get(location, headers=bibtex).text.startswith("@article{")


def test_zotero(press):
    only_abbreviated = journal(article("10.5555/short"), header="<abbrev_title>J.</abbrev_title>")
    press.deposit(crossref(only_abbreviated.replace("Journal of Examples", " ")))

    assert set(dois(f"/works/?filter=doi:{quote(KERNEL, '')},doi:{BOOK}")) == {KERNEL, BOOK}
    assert dois("/works/?query.bibliographic=Water%2C%20a%20history") == [BOOK]
    items = message("/works/")["items"]
    assert len(items) >= len(EVERY_DOI)
    for item in items:
        assert item["resource"]["primary"]["URL"].startswith("https://")
        assert item["container-title"] or not item["short-container-title"]


def test_thoth(press):
    press.member.prefixes.create(prefix="10.8888")

    # It asks before the first deposit under a prefix, too.
    assert message("/prefixes/10.8888", mailto="desk@press.example.org")["name"] == "Press"
    assert is_not_found("/prefixes/10.9999")

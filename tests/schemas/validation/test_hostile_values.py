"""Values that PostgreSQL, XML or a codec cannot take fail alone, through HTTP."""

import random
from xml.sax.saxutils import escape

import pytest
from django.test import Client
from lxml import etree

from schemas import names
from schemas.validation import identifiers
from tests.support.batches import article, crossref, journal, record
from tests.support.clients import target

NUL_LINK = "https://doi.org/10.1/a%00b"
NEW = "https://new.example.org/a"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (NUL_LINK, "10.1/a%00b"),
        ("https://doi.org/10.1/a%01%3Cb%EF%BF%BF", "10.1/a%01<b%EF%BF%BF"),
        ("https://doi.org/10.1/a%ED%A0%80", "10.1/a\ufffd\ufffd\ufffd"),
        ("doi:10.1/a\0\ud800", "10.1/a%00%ED%A0%80"),
    ],
    ids=range(4),
)
def test_a_typed_name_can_be_stored(typed, name):
    assert names.as_typed(typed) == name


def test_an_identifier_can_be_stored():
    assert identifiers.comparable("https://example.org/a%00b") == "example.org/a%00b"


@pytest.mark.parametrize("text", [NUL_LINK, "https://example.org/a%00b"])
def test_an_encoded_nul_in_a_search(db, text):
    assert Client().get("/api/records", {"q": text}, follow=True).status_code == 200


def test_an_encoded_nul_in_a_query(press):
    assert press.post("/queries", f"k|{NUL_LINK}".encode()).text == "k||not found\n"


def test_an_encoded_nul_in_a_url_list(press):
    press.register(record("10.5555/a"))
    log = press.deposit(f"DOI,URL\n{NUL_LINK},{NEW}\n10.5555/a,{NEW}\n".encode())

    assert [(line.doi, line.status) for line in log.records] == [
        ("10.1/a%00b", "Failure"),
        ("10.5555/a", "Success"),
    ]
    assert target("10.5555/a") == NEW


@pytest.mark.parametrize("doi", ["10.1/a%00b", "10.5555/a%00b"])
def test_an_encoded_nul_in_a_relation(press, doi):
    relation = (
        '<rel:program><rel:related_item><rel:inter_work_relation identifier-type="doi" '
        f'relationship-type="references">https://doi.org/{doi}</rel:inter_work_relation>'
        "</rel:related_item></rel:program>"
    )

    assert press.deposit(crossref(journal(article("10.5555/a", before=relation)))).codes == [
        "added"
    ]
    assert doi in Client().get("/api/relations/10.5555/a").text


def test_an_encoded_nul_in_the_advice_on_a_name(press):
    line = press.deposit(crossref(journal(article(NUL_LINK)))).only

    assert (line.code, "write 10.1/a%00b" in line.message) == ("bad-doi", True)


def test_a_rejected_doi_is_cut_to_the_limit_in_bytes(press):
    generator = random.Random(1)
    doi = "10.5555/" + "".join(chr(generator.randrange(0x4E00, 0x9FFF)) for _ in range(1000))
    files = {
        "bad-doi": crossref(journal(article(doi, title="A title"))),
        "bad-row": f"DOI,URL\n{doi},{NEW},more\n".encode(),
        "invalid": crossref(journal(article(doi, title="A title"))).replace(b"2020", b"soon"),
    }
    for code, content in files.items():
        line = press.deposit(content).only

        assert (line.code, line.doi) == (code, doi[: 8 + 992 // 3])


def test_showurls_keeps_a_locations_namespaced_attributes(press):
    press.register(record("10.5555/a"))
    data = (
        '<locations xmlns:a="urn:a" xmlns:b="urn:b">'
        f'<location href="{NEW}" xml:lang="de" a:id="1" b:id="2"/></locations>'
    )
    written = press.client.put(
        "/api/handles/10.5555/a?index=7",
        {"values": [{"index": 7, "type": "10320/loc", "data": data}]},
        "application/json",
    )
    assert written.status_code in (200, 201), written.content

    shown = etree.fromstring(Client().get("/10.5555/a?action=showurls").content)
    assert dict(shown[0].attrib) == {
        "href": NEW,
        XML_LANG: "de",
        "{urn:a}id": "1",
        "{urn:b}id": "2",
    }


def test_a_namespaced_attribute_does_not_replace_a_locations_own(press):
    attributes = f'href="{escape(NEW)}" x:href="https://x.example/" x:xmlns="a" xml:lang="de"'
    press.register(record("10.5555/a", extra=f'<location xmlns:x="urn:x" {attributes}/>'))

    shown = etree.fromstring(Client().get("/10.5555/a?action=showurls").content)
    assert (shown[0].tag, dict(shown[0].attrib)) == ("location", {"href": NEW, "lang": "de"})


@pytest.mark.parametrize(
    "charset",
    [
        "hex",
        "base64",
        "zlib",
        "rot13",
        "idna",
        "punycode",
        "undefined",
        "utf-16",
        "cp037",
        "a; b*=hex''%41",
    ],
)
def test_a_charset_that_cannot_be_true_is_ignored(press, charset):
    press.register(record("10.5555/a"))
    kind = f"text/plain; charset={charset}"

    asked = press.client.generic("POST", "/queries?a=%41", b"10.5555/none", kind)
    moved = press.client.generic("POST", "/deposits?wait=5", f"10.5555/a,{NEW}".encode(), kind)

    assert (asked.text, moved.status_code, target("10.5555/a")) == ("|not found\n", 200, NEW)

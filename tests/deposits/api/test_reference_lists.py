"""Wrapped lists, BibTeX and RIS, through POST /references, the portal and /find."""

import html
import io
import re
from pathlib import Path

import pytest
from django.test import Client

from metadata.views import find
from tests.metadata.notices import crossmark, update
from tests.support.batches import article, crossref, journal

FILES = Path(__file__).parents[2] / "fixtures" / "reference-lists"
WRAPPED = (FILES / "refs-pdf-wrapped-50.txt").read_text()
BIBTEX = (FILES / "refs.bib").read_text()
RIS = """TY  - JOUR
AU  - Muñoz, J.
TI  - A field comparison of four composting methods for small urban allotments
JO  - J. Gard. Stud.
PY  - 2021
ER  -
TY  - JOUR
ER  -
TY  - BOOK
ID  - other
TI  - A book from elsewhere
DO  - 10.9999/b
ER  -
"""
FIRST = (
    "[1] Lindqvist M, Okafor P. Seasonal flowering of climbing roses in sheltered courtyards of "
    "coastal towns. Journal of Garden Studies. 2020;12(3):11–25."
)
WRAPPED_DOIS = ["10.5555/g1", "10.5555/g2", "10.5555/g6", None]


@pytest.fixture
def garden(press):
    press.deposit((FILES / "targets.xml").read_bytes())
    return press


def ask(member, content, query=""):
    return member.client.post(f"/references{query}", content, "text/plain")


def dois(answer):
    return [result["doi"] for result in answer["results"]]


def box(response, name="linked"):
    return html.unescape(re.search(f'id="{name}"[^>]*>(.*?)</textarea>', response.text, re.S)[1])


def as_file(content):
    file = io.BytesIO(content)
    file.name = "list.txt"
    return file


def test_wrapped_lines_are_joined_only_when_asked(garden):
    joined, apart = ask(garden, WRAPPED, "?split=auto").json(), ask(garden, WRAPPED).json()
    in_a_form = garden.client.post(
        "/references", {"split": "auto", "file": as_file(WRAPPED.encode("utf-16"))}
    )

    assert (dois(joined), list(joined)) == (WRAPPED_DOIS, ["results"])
    assert [result["line"] for result in joined["results"]] == [1, 6, 11, 15]
    assert joined["results"][0]["reference"] == FIRST
    assert in_a_form.json() == joined
    assert (len(apart["results"]), "split=auto" in apart["warnings"][0]) == (14, True)
    assert ask(garden, WRAPPED, "?split=yes").status_code == 400


def test_bibtex_and_ris_give_one_result_for_each_entry(garden):
    broken = "@article{open, title = {Roses,\n"
    bibtex, ris = ask(garden, broken + BIBTEX).json(), ask(garden, RIS).json()

    assert [
        (one["key"], one["line"], one["doi"], "problem" in one) for one in bibtex["results"]
    ] == [
        ("open", 1, None, True),
        ("lindqvist2020", 2, "10.5555/g1", False),
        ("brown2023", 9, None, False),
    ]
    assert dois(ris) == ["10.5555/g2", None, None]
    assert "no title" in ris["results"][1]["problem"]
    assert ris["results"][2]["stated_doi"] == "10.9999/b"


@pytest.mark.parametrize("query", ["", "?split=auto"])
def test_a_list_in_another_code_page_is_not_garbled_silently(press, query):
    (result,) = ask(press, (FILES / "refs-cp1250.txt").read_bytes(), query).json()["results"]

    assert "Dvořák" in result["reference"] or "UTF-8" in result.get("problem", "")


def test_a_queued_list_gets_the_same_answer(garden, settings):
    requests = [(f"References\n{WRAPPED}", "?split=auto"), (WRAPPED, ""), (BIBTEX, ""), (RIS, "")]
    at_once = [ask(garden, *request).json() for request in requests]
    settings.RA_MAX_QUERY_LINES = 1
    queued = [garden.client.get(ask(garden, *one)["Location"]).json() for one in requests]

    assert queued == at_once
    assert "(line 1)" in queued[0]["warnings"][0]


def test_the_portal_gives_the_list_back_with_links(garden):
    client = garden.browser

    def send(**fields):
        return client.post("/portal/queries", fields, follow=True)

    page = send(text=WRAPPED, split="auto")
    saved = client.get(page.redirect_chain[-1][0] + "/result?format=text").text

    assert box(page) == saved
    assert (saved.splitlines()[0], saved.count("\n")) == (f"{FIRST} https://doi.org/10.5555/g1", 4)
    assert "looks wrapped" in send(text=WRAPPED).text
    assert box(send(file=as_file(RIS.encode()))).endswith("elsewhere. https://doi.org/10.9999/b\n")


def test_anyone_gets_a_list_back_with_links(garden):
    notice = article("10.5555/notice", before=crossmark(update("10.5555/g2")))
    garden.deposit(crossref(journal(notice)))
    visitor = Client(enforce_csrf_checks=True)
    page = visitor.post("/find", {"text": WRAPPED, "split": "auto"})
    lines = box(page).splitlines()

    assert 'value="auto"' in visitor.get("/find").text
    assert [line.partition(" https://doi.org/")[2] or None for line in lines] == WRAPPED_DOIS
    assert ("for 3 of 4 references" in page.text, page.text.count("Retracted")) == (True, 1)
    assert box(visitor.post("/find", {"text": box(page), "split": "auto"})) == box(page)


def test_bibtex_and_ris_come_back_with_their_dois(garden, client):
    bibtex = client.post("/find", {"file": as_file(BIBTEX.encode())})
    ris = client.post("/find", {"text": RIS})

    assert box(bibtex, "with-dois") == BIBTEX.replace("2020,", "2020,\n  doi = {10.5555/g1},", 1)
    assert box(ris, "with-dois") == RIS.replace("JOUR", "JOUR\nDO  - 10.5555/g2", 1)


def test_a_visitors_text_stays_text(db, client):
    text = "</textarea><script>alert(1)</script> 2020"
    page = client.post("/find", {"text": text})

    assert (box(page), "<script>alert" in page.text) == (text, False)


@pytest.mark.parametrize(
    ("fields", "status", "advice"),
    [
        ({"text": " "}, 400, "Either paste"),
        ({"text": "a\0"}, 400, "Null characters"),
        ({"text": "@comment{a}"}, 422, "holds no reference"),
        ({"file": b"%PDF-1.7\n"}, 422, "PDF"),
        ({"text": "a\n" * (find.MOST_REFERENCES + 1)}, 413, "500 references"),
        ({"text": "a" + "\n" * (find.MOST_LINES + 1)}, 413, "10,000 lines"),
        ({"file": b"a" * find.MOST_BYTES}, 413, "1 MB"),
    ],
    ids=["blank", "NUL", "no entry", "PDF", "references", "lines", "bytes"],
)
def test_find_says_what_to_change(db, client, fields, status, advice):
    page = client.post("/find", {"file": as_file(fields["file"])} if "file" in fields else fields)

    assert (page.status_code, advice in page.text) == (status, True)


def test_find_is_within_the_anonymous_limit(db, client, settings):
    settings.RA_MAX_ANONYMOUS_REQUESTS = 1
    pages = [client.post("/find", {"text": "Hedges 2019"}) for _ in range(3)]
    refused = next(page for page in pages if page.status_code == 429)

    assert pages[0].status_code == 200
    assert ("Hedges 2019" in refused.text, "Retry-After" in refused) == (True, True)

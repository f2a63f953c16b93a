"""Finding DOIs, and the statistics."""

import json

import pytest
from django.core import mail
from django.utils import timezone

from deposits.models import AnswerPiece, Batch
from ra.handles.resolver import counting
from tests.deposits.api.crossref.calls import upload
from tests.support.batches import EXAMPLE
from tests.support.pages import file, rows, words

LINE = "|Science|Frank|169||635|1970||ref-1|"
REFERENCE = "Frank HS (1970) The structure of ordinary water. Science 169:635-641"


def ask(member, **fields):
    member.deposit(EXAMPLE)
    mail.outbox.clear()
    return member.browser.post("/portal/queries", fields, follow=True)


def test_pasted_references(press):
    page = ask(press, text=f"{REFERENCE}\r\n\r\n=No such work (2001)")

    assert "1 of 2 matched" in words(page)
    assert words(page, "//tbody/tr/td[3]") == "10.5555/Water.1970 Not found"
    path = page.request["PATH_INFO"] + "/result"
    assert rows(press.browser.get(path, {"format": "csv"}))[1:] == [
        [REFERENCE, "10.5555/Water.1970", "resolved"],
        ["'=No such work (2001)", "", "not found"],
    ]
    assert (
        json.loads(press.browser.get(path).getvalue())["results"][0]["doi"] == "10.5555/Water.1970"
    )
    assert mail.outbox == []


def test_an_uploaded_query_file_gives_what_the_api_does(press):
    content = (f"{LINE}\r\nnonsense\r\n" * 601).encode("utf-16")

    path = ask(press, file=file(content, "queries.txt")).request["PATH_INFO"]

    assert press.browser.get(f"{path}/result").getvalue() == press.post("/queries", content).content
    last = press.browser.get(path, {"cursor": 1200})
    assert words(last, "//tbody/tr/td[1]") == "1201 1202"
    assert words(last, "//tbody/tr/td[3]").startswith("10.5555/Water.1970 Malformed: ")


def table_of_the_last_file(member):
    path = f"/portal/queries/{Batch.objects.latest('pk').pk}/result"
    return rows(member.browser.get(path, {"format": "csv"}))[1:]


@pytest.mark.parametrize("as_crossref", [False, True])
def test_answers_of_an_earlier_release_show_the_same(press, as_crossref):
    text = f"{LINE}\n|Nature|Nobody|1||2|1999||ref-2|\n"
    ask(press, text=text)
    if as_crossref:
        upload(text.encode(), operation="doQueryUpload")
    table = table_of_the_last_file(press)
    assert [row[1:] for row in table] == [["10.5555/Water.1970", "resolved"], ["", "not found"]]
    assert table[1][0].endswith("|Nature|Nobody|1||2|1999||ref-2")

    assert AnswerPiece.objects.exclude(packed_rows=None).update(packed_rows=None) == 1 + as_crossref

    assert table_of_the_last_file(press) == table


def test_an_unregistered_doi_in_a_crossref_query_is_not_shown_as_found(press):
    upload(b"10.5555/unregistered\n", operation="doDOIQueryUpload")

    assert [row[1:] for row in table_of_the_last_file(press)] == [["", "not found"]]


def test_nothing_to_ask_is_said(press):
    assert "Either paste" in words(ask(press, text=" "))
    assert "PDF" in words(ask(press, file=file(b"%PDF-1.7")), "//*[contains(@class, 'errorlist')]")


def test_statistics_count_registrations_resolutions_and_failed_names(press, rival, client):
    press.deposit(EXAMPLE)
    for name in ["10.5555/Water.1970"] * 3 + ["10.5555/gone"] * 2 + ["10.6666/theirs"]:
        client.get(f"/{name}")
    counting.flush()

    page = press.browser.get("/portal/statistics")

    month = f"{timezone.now():%b %Y}"
    assert words(page, "//table[@class='chart']/tr[last()]") == f"{month}2 {month}3"
    assert words(page, "//*[@id='not-found']//td") == "10.5555/gone 2"

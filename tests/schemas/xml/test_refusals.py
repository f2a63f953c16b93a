"""Bad input gets a clear answer, and changes nothing."""

import pytest
from django.test import Client

from deposits.models import Batch
from ra.handles.models import Handle
from tests.support.batches import EXAMPLE, batch, line_with, record
from tests.support.clients import basic

ROOT = b'<batch xmlns="urn:doi-ra:batch:1.0">'
LAUGHS = b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(9))


def with_doctype(subset):
    return EXAMPLE.replace(ROOT, b"<!DOCTYPE batch " + subset + b">\n" + ROOT)


FILES = {
    "empty": (b"", "empty-file", "The file is empty"),
    "blank": (b" \r\n\n", "empty-file", "The file is empty"),
    "pdf": (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n", "not-xml", "The file is a PDF"),
    "json": (b'{"doi": "10.5555/a"}', "not-xml", "The file is JSON"),
    "prose": (b"Please register my article.", "not-xml", "neither XML nor a list"),
    "truncated": (EXAMPLE[:-200], "not-well-formed", "send the whole file"),
    "cut after a record": (
        EXAMPLE.rpartition(b"</batch>")[0],
        "not-well-formed",
        "send the whole file",
    ),
    "text after the root": (EXAMPLE + b"thanks", "not-well-formed", "after the root element"),
    "two roots": (EXAMPLE + b"<batch/>", "not-well-formed", "after the root element"),
    "entity": (with_doctype(b'[<!ENTITY a "b">]'), "entity-declaration", "remove <!ENTITY"),
    "external entity": (
        with_doctype(b'[<!ENTITY a SYSTEM "secret.txt">]').replace(b"Science", b"&a;"),
        "entity-declaration",
        "remove <!ENTITY",
    ),
    "parameter entity": (
        with_doctype(b'[<!ENTITY % a SYSTEM "x.dtd">%a;]'),
        "entity-declaration",
        "ENTITY",
    ),
    "entity bomb": (
        with_doctype(b'[<!ENTITY e0 "ha">' + LAUGHS + b"]").replace(b"example-1", b"&e9;"),
        "entity-declaration",
        "remove <!ENTITY",
    ),
    "entity from an unread DTD": (
        with_doctype(b'SYSTEM "batch.dtd"').replace(b"Science", b"A&nbsp;B"),
        "not-well-formed",
        "&nbsp; is not an XML entity",
    ),
    "bare ampersand": (EXAMPLE.replace(b"/water", b"/water?a=1&b=2"), "not-well-formed", "&amp;"),
    "lone ampersand": (EXAMPLE.replace(b"Science", b"Art & Science"), "not-well-formed", "&amp;"),
    "crossed tags": (
        EXAMPLE.replace(b"</mode>", b"</mood>"),
        "not-well-formed",
        "</mood> does not close <mode>",
    ),
    "control character": (
        EXAMPLE.replace(b"Science", b"Sci\x0bence"),
        "not-well-formed",
        "control character",
    ),
    "unknown root": (b"<html><body/></html>", "unknown-format", "urn:doi-ra:batch:1.0"),
    "no namespace": (EXAMPLE.replace(ROOT, b"<batch>"), "unknown-format", "in no namespace"),
    "unknown version": (
        b'<doi_batch xmlns="http://www.crossref.org/schema/9.0.0"/>',
        "unknown-format",
        "4.3.0, 4.3.1",
    ),
    "no records": (batch(), "no-records", "holds no DOI"),
    "too deep": (
        EXAMPLE.replace(b"Science", b"<a>" * 300 + b"</a>" * 300),
        "too-deep",
        "limit of 256",
    ),
}


@pytest.mark.parametrize(("content", "code", "words"), FILES.values(), ids=FILES)
def test_a_broken_file_is_refused_whole(press, content, code, words):
    log = press.deposit(content)

    assert (log.http_status, log.counts, log.only.code) == (422, (1, 0, 0, 1), code)
    assert words in log.only.message
    assert log.location
    assert Handle.objects.count() == 0


def test_a_syntax_fault_has_its_line_and_the_log_its_batch_id(press):
    content = EXAMPLE.replace(b"</mode>", b"</mood>")
    log = press.deposit(content)

    assert (log.batch_id, log.only.line) == ("example-1", line_with(content, "</mood>"))


def test_a_fault_at_the_end_of_a_large_file_leaves_its_start_unapplied(press, settings):
    settings.RA_CHUNK_RECORDS = 100
    content = batch(*(record(f"10.5555/{n}") for n in range(3000)))

    assert press.deposit(content[:-3]).http_status == 422
    assert Handle.objects.count() == 0


@pytest.mark.parametrize(
    "headers", [{}, basic("press", "wrong"), basic("nobody", "x"), {"Authorization": "Basic ?é"}]
)
def test_a_wrong_login_stores_nothing(press, headers):
    response = Client(headers=headers).post("/deposits", EXAMPLE, "application/xml")

    assert (response.status_code, Batch.objects.count()) == (401, 0)
    assert response["WWW-Authenticate"].startswith("Basic ")
    assert "password" in response.text


@pytest.mark.parametrize("prefix", ["10.6666", "10.7777", "10.5555.1"])
def test_a_foreign_prefix_fails_its_own_record_only(press, rival, prefix):
    log = press.send(record(f"{prefix}/a"), record("10.5555/a"))

    assert (log.http_status, log.codes) == (200, ["foreign-prefix", "added"])
    assert log.records[0].message.startswith(
        f"User not allowed to add records for prefix: {prefix}"
    )
    assert Handle.objects.get().name == "10.5555/a"


def test_an_upload_may_reach_the_limit_but_not_pass_it(press, settings):
    settings.RA_MAX_UPLOAD_BYTES = len(EXAMPLE)
    for excess in (1, 500_000):
        response = press.post("/deposits", EXAMPLE + b"\n" * excess)
        assert (response.status_code, Batch.objects.count()) == (413, 0)
        assert f"limit of {len(EXAMPLE):,} bytes" in response.text

    assert press.deposit(EXAMPLE).http_status == 200

"""URL lists saved as .xlsx."""

import gzip
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from deposits.models import Batch
from tests.deposits.intake.test_archives import zipped
from tests.deposits.intake.test_pgp import SIGN, gpg, home, signer  # noqa: F401
from tests.deposits.intake.test_pgp import pytestmark as needs_gpg
from tests.schemas.workbooks import sheet_xml, with_sheet, workbook
from tests.support.batches import record
from tests.support.clients import target

A, B = "10.5555/é", '10.5555/b<1>;"2",3'
OLD, NEW = "https://press.example.org/a", "https://new.example.org/růže"
MOVED = "https://new.example.org/r%C5%AF%C5%BEe"
ROWS = [["DOI", "URL"], [A, NEW], [B, NEW]]
PLAIN = workbook(ROWS)
FILES = {
    "plain": PLAIN,
    "no header": workbook(ROWS[1:]),
    "title, margins and other columns": workbook(
        [
            [],
            [None, "Spring moves"],
            [None, "Date", "New\nURL", "Title", "DOI"],
            [None, date(2026, 1, 2), f" {NEW}\n", '"Two"\nlines\twith a tab', f"doi:{A}"],
            [],
            [None, 7.5, NEW, True, B],
        ]
    ),
    "among other sheets": workbook([["Notes"]], [], ROWS, [[A, OLD]], hidden=[3]),
    "gzip": gzip.compress(PLAIN),
    "zip": zipped({"moves.xlsx": PLAIN}),
}


@pytest.fixture
def registered(press):
    press.register(record(A), record(B))
    return press


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_a_workbook_moves_the_urls(registered, content):
    log = registered.deposit(content)

    assert [(line.doi, line.code) for line in log.records] == [(A, "updated"), (B, "updated")]
    assert (target(A), target(B)) == (MOVED, MOVED)
    assert Batch.objects.get(pk=log.id).amends


@needs_gpg
def test_a_signed_workbook(registered, signer, gpg):  # noqa: F811
    assert signer.deposit(PLAIN).codes == ["missing-signature"]
    assert signer.deposit(gpg(SIGN, PLAIN)).codes == ["updated", "updated"]


def test_the_portal_shows_a_failed_row_and_keeps_the_file_as_sent(registered):
    content = workbook([[], [], ["DOI", "URL"], [A, NEW], [], [B, "no-scheme.example", "Note 7"]])
    file = SimpleUploadedFile("moves.xlsx", content)
    page = registered.browser.post("/portal/upload", {"files": file}, follow=True)

    batch = Batch.objects.latest("pk")
    assert [(line.code, line.line) for line in registered.log(batch.pk).records] == [
        ("updated", 4),
        ("bad-url", 6),
    ]
    assert (page.status_code, "Note 7" in page.text) == (200, True)
    assert b"".join(batch.blocks()) == content


CORNERS = sheet_xml([["10.5555/a"], ["b"]]).replace(b'"A2"', b'"XFD1048576"')
REFUSED = {
    "two lists": (workbook(ROWS, ROWS), "unclear-columns"),
    "no list": (workbook([["Notes"]]), "no-records"),
    "broken sheet": (with_sheet(b"<worksheet><sheetData><row><c"), "bad-archive"),
    "cut short": (PLAIN[:-100], "bad-archive"),
    "cells in opposite corners": (with_sheet(CORNERS), "too-large"),
}


@pytest.mark.parametrize(("content", "code"), REFUSED.values(), ids=REFUSED)
def test_an_unusable_workbook_is_refused(registered, content, code):
    log = registered.deposit(content)

    assert (log.http_status, log.codes, target(A)) == (422, [code], OLD)
    assert registered.browser.get(f"/portal/batches/{log.id}").status_code == 200


def test_the_size_limit_holds_for_what_a_workbook_unpacks_to(press, settings):
    settings.RA_MAX_UPLOAD_BYTES = 100_000
    padded = with_sheet(sheet_xml(ROWS) + b" " * 100_000)
    repeated = with_sheet(
        b"<worksheet><sheetData>%s</sheetData></worksheet>"
        % (b'<row><c t="s"><v>0</v></c></row>' * 200),
        b"<sst><si><t>10.5555/%s</t></si></sst>" % (b"a" * 1000),
    )

    assert press.post("/deposits", padded).status_code == 413
    assert press.deposit(repeated).codes == ["too-large"]


def test_queries_cannot_be_a_workbook(press):
    response = press.post("/queries", PLAIN)

    assert (response.status_code, "save it as CSV" in response.text) == (422, True)

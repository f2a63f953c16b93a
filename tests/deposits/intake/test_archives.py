"""Uploads in gzip and zip."""

import gzip
import io
import zipfile

import pytest
from lxml import etree

from deposits.models import Batch
from tests.support.batches import EXAMPLE, batch, record
from tests.support.logs import SCHEMA


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [gzip.compress(EXAMPLE), zipped({"a.xml.gz": gzip.compress(EXAMPLE)})],
    ids=["gz", "zip"],
)
def test_one_packed_batch_is_answered_as_a_plain_one(press, content):
    assert press.deposit(content).counts == (2, 2, 0, 0)


def test_a_zip_gives_each_batch_its_own_log_and_mail(press, mailoutbox):
    files = {
        "spring/": b"",
        "spring/a.xml": batch(record("10.5555/a")),
        "spring/b.xml": b"<broken",
        "__MACOSX/spring/._a.xml": b"\0\5",
        ".DS_Store": b"\0",
        "moves.csv": b"10.5555/a,https://new.example.org/a\n",
    }
    response = press.post("/deposits", zipped(files))

    logs = etree.fromstring(response.content)
    SCHEMA.assertValid(logs)
    assert [(log.get("file_name"), log.find("record_diagnostic").get("code")) for log in logs] == [
        ("a.xml", "added"),
        ("b.xml", "not-well-formed"),
        ("moves.csv", "updated"),
    ]
    assert (response.status_code, len(mailoutbox)) == (200, 3)
    assert press.log(logs[2].findtext("submission_id")).codes == ["updated"]
    assert len(press.post("/deposits?format=json", zipped(files)).json()["logs"]) == 3


def test_queries_may_be_packed_too(press):
    assert press.post("/queries", gzip.compress(b"10.5555/a")).text == "|not found\n"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gzip.compress(EXAMPLE)[:-20], "damaged or cut short"),
        (zipped({"a.xml": EXAMPLE})[:-30], "damaged or cut short"),
        (zipped({}), "holds no file"),
        (zipped({"[Content_Types].xml": b"<a/>", "xl/workbook.xml": b"<a/>"}), "save it as CSV"),
        (zipped({"a.xml": EXAMPLE}, zipfile.ZIP_BZIP2), "Deflate"),
        (
            gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(EXAMPLE))))),
            "layers",
        ),
    ],
    ids=range(6),
)
def test_an_unusable_archive_is_refused(press, content, words):
    log = press.deposit(content)

    assert (log.http_status, log.only.code, words in log.only.message) == (422, "bad-archive", True)


def test_the_size_limit_holds_after_unpacking_over_all_the_files(press, settings):
    settings.RA_MAX_UPLOAD_BYTES = 2 * len(EXAMPLE)
    over = [
        gzip.compress(EXAMPLE + b" " * 1_000_000),
        zipped({"a": EXAMPLE, "b": EXAMPLE + b" "}),
        zipped({"a": EXAMPLE, "b": gzip.compress(EXAMPLE + b" ")}),
    ]

    assert [press.post("/deposits", content).status_code for content in over] == [413] * 3
    assert Batch.objects.count() == 0
    assert press.post("/deposits", zipped({"a": EXAMPLE, "b": EXAMPLE})).status_code == 200


def test_the_note_in_an_exported_zip_is_no_batch(press):
    content = zipped({"ABOUT-THIS-EXPORT.txt": b"A note.", "a.xml": batch(record("10.5555/a"))})

    assert press.deposit(content).codes == ["added"]
    assert Batch.objects.get().file_name == "a.xml"

"""Uploading in the portal, a batch's page, and the DOIs that stay listed until they are fixed."""

import gzip

import pytest

from deposits.models import Batch, Diagnostic, Failure
from deposits.worker import pipeline
from tests.schemas.workbooks import workbook
from tests.support import stored
from tests.support.batches import article, batch, crossref, journal, line_with, record
from tests.support.clients import target
from tests.support.logs import Log
from tests.support.pages import file, rows, words

FAULTY = batch(record("10.5555/good"), record("10.5555/bad", "a.html"))


def upload(member, *contents, **fields):
    files = [file(content) for content in contents]
    return member.browser.post("/portal/upload", {"files": files, **fields}, follow=True)


def to_fix(member):
    return words(member.browser.get("/portal/failures"), "//tbody/tr/td[1]").split()


def test_a_fault_is_shown_with_its_doi_and_the_lines_round_it(press):
    page = upload(press, FAULTY)

    assert words(page, "//*[@id='verdict']/strong") == "1 added, 1 failed."
    assert words(page, "//mark") == f"{line_with(FAULTY, 'a.html')} <url>a.html</url>"
    assert "<referentDoiName>10.5555/bad" in words(page, "//pre")
    assert "10.5555/good" not in words(page)
    succeeded = press.browser.get(page.request["PATH_INFO"], {"outcome": "succeeded"})
    assert words(succeeded, "//ul[@class='results']") == "Added 10.5555/good"


@pytest.mark.parametrize("encoding", ["utf-16", "windows-1252"])
def test_source_lines_are_shown_in_the_files_encoding(press, encoding):
    text = batch(record("10.5555/a", "é.html")).decode().replace("UTF-8", encoding)

    page = upload(press, gzip.compress(text.replace("\n", "\r\n").encode(encoding)))

    assert words(page, "//mark") == "6 <url>é.html</url>"


def test_a_file_on_one_line_is_shown_round_the_doi(press):
    records = [record(f"10.5555/{n}") for n in range(30)] + [record("10.5555/bad", "a.html")]

    shown = words(upload(press, batch(*records).replace(b"\n", b"")), "//mark")

    assert "<url>a.html</url>" in shown
    assert len(shown) < 500


def test_received_is_not_called_registered(press, no_workers, monkeypatch):
    monkeypatch.setattr("deposits.portal.uploading.WAIT_SECONDS", 0)
    page = upload(press, FAULTY)

    assert "Received, not yet registered" in words(page)
    assert "batch.xml b-1 Received, not yet registered" in words(press.browser.get("/portal/"))
    assert press.browser.get(page.request["PATH_INFO"] + "/progress").json()["waiting"]


def test_a_check_changes_nothing_until_it_is_deposited(press):
    page = upload(press, FAULTY, check="on")
    assert "Checked only: 1 would be added, 1 would fail" in words(page)
    assert (target("10.5555/good"), to_fix(press)) == (None, [])

    page = press.browser.post(page.request["PATH_INFO"] + "/deposit", follow=True)
    assert "1 added, 1 failed" in words(page)
    assert target("10.5555/good")


def test_several_files_have_an_outcome_each(press):
    page = upload(press, batch(record("10.5555/a")), b"%PDF-1.7")

    assert (
        words(page, "//tbody//*[contains(@class, 'badge')]")
        == "Refused: nothing was registered 1 added"
    )


def test_an_upload_over_the_limit_stores_none_of_its_files(press, settings):
    settings.RA_MAX_UPLOAD_BYTES = 5_000
    for size in (6_000, 2_000_000):
        page = upload(press, batch(record("10.5555/a")), b" " * size)
        assert (page.status_code, "nothing was stored" in words(page).lower()) == (413, True)

    assert not Batch.objects.exists()


def test_downloads(press):
    content = b"DOI,URL\n=1+1,https://a.example/\n"
    path = upload(press, content).request["PATH_INFO"]

    original = press.browser.get(f"{path}/original")
    assert (original.getvalue(), original["Content-Type"]) == (content, "application/octet-stream")
    assert Log.of(press.browser.get(f"{path}/log")).codes == ["bad-doi"]
    header, failure = rows(press.browser.get(f"{path}/failures"))
    assert (header[0], failure[0], failure[3]) == ("DOI", "'=1+1", "bad-doi")


def test_a_failed_doi_stays_listed_until_it_is_fixed(press):
    press.deposit(FAULTY)
    press.register(record("10.5555/other"))
    assert to_fix(press) == ["10.5555/bad"]

    press.register(record("10.5555/BAD"))
    assert to_fix(press) == []


def test_a_new_url_does_not_mend_a_failed_record(press):
    press.register(record("10.5555/a"))
    press.send(record("10.5555/a", title="Changed"), timestamp=1)

    assert press.deposit(b"10.5555/a\thttps://new.example.org/\n").codes == ["updated"]
    assert to_fix(press) == ["10.5555/a"]


@pytest.mark.parametrize("reverse", [False, True])
def test_the_last_deposit_decides_whichever_finishes_first(press, no_workers, reverse):
    first = batch(record("10.5555/mended", "x"), record("10.5555/broken"))
    second = batch(record("10.5555/mended"), record("10.5555/broken", "x"), timestamp=101)
    ids = [press.deposit(content, "?wait=0").id for content in (first, second)]

    for batch_id in sorted(ids, reverse=reverse):
        pipeline.process(batch_id)

    assert (to_fix(press), stored.audit()) == (["10.5555/broken"], [])


def test_a_misspelt_name_can_be_dismissed(press):
    press.send(record("10.9999/a"))

    press.browser.post(f"/portal/failures/{Failure.objects.get().pk}/dismiss")

    assert to_fix(press) == []


def test_a_journal_that_an_older_file_repeats_is_nothing_to_fix(press):
    header = "<doi_data><doi>10.5555/j</doi><resource>https://a.example/</resource></doi_data>"
    press.deposit(crossref(journal(article("10.5555/new"), header=header), timestamp=200))

    log = press.deposit(crossref(journal(article("10.5555/old"), header=header)))

    assert (log.codes, to_fix(press)) == (["stale-timestamp", "added"], [])
    assert "usual in an older file" in log.records[0].message


def test_a_repeat_says_when_the_doi_has_been_changed_since(press):
    content = batch(record("10.5555/a"))
    press.deposit(content)
    assert "since" not in press.deposit(content).only.message
    press.deposit(b"10.5555/a\thttps://oops.example.org/\n")

    assert "To undo that, use a timestamp of at least 101" in words(upload(press, content))


@pytest.mark.parametrize(
    ("content", "suffix"),
    [
        (workbook([["10.5555/a", "https://a.example/"]]), "xlsx"),
        (b"10.5555/a,https://a.example/\n", "csv"),
        (FAULTY, "xml"),
        (b"PK\x03\x04 and no more of the archive", "zip"),
    ],
    ids=["workbook", "text", "XML", "damaged zip"],
)
def test_a_file_sent_with_no_name_downloads_as_what_it_is(press, content, suffix):
    number = press.deposit(content).id

    response = press.browser.get(f"/portal/batches/{number}/original")

    assert f'filename="submission-{number}.{suffix}"' in response["Content-Disposition"]
    assert response.getvalue() == content


@pytest.mark.parametrize(
    "content",
    [
        FAULTY,
        batch(record("10.6666/foreign")),
        batch(record("10.5555/bad")).replace(b"<url>", b"<unknown/><url>"),
    ],
    ids=["a reader's fault", "a rule", "a refused file"],
)
def test_failures_of_an_earlier_release_show_the_same(press, content):
    number = press.deposit(content).id

    def pages():
        paths = (f"/portal/batches/{number}", "/portal/failures")
        return [words(press.browser.get(path), "//main") for path in paths]

    shown = pages()
    failure = Failure.objects.get()
    assert failure.stored_advice.splitlines()[0] in shown[1]
    assert f", in {failure.doi}" not in shown[1]
    assert "Deposited XML" not in shown[0] + shown[1]

    assert Diagnostic.objects.exclude(stored_advice=None).update(stored_advice=None) == 1
    Failure.objects.update(stored_advice=None)

    assert pages() == shown

"""A fault of ours is retried, resumes where it stopped, and is never blamed on the sender."""

import random

import pytest
from django.db import OperationalError

from deposits.models import Batch, Failure
from deposits.worker import pipeline, progress, reading
from metadata.models import Version
from ra.db import sql
from ra.handles.models import Handle
from schemas.model.records import Amendment
from tests.deposits.admin.conftest import in_group
from tests.deposits.admin.tools import use
from tests.support import stored
from tests.support.batches import batch, record
from tests.support.pages import words

FIVE = batch(*(record(f"10.5555/{n}") for n in range(5)))
CJK = "".join(map(chr, random.Random(1).choices(range(0x4E00, 0x9FFF), k=1_000)))


@pytest.fixture
def failing(monkeypatch, settings):
    """Each error in the list is raised once, after the second chunk's DOIs are written."""
    settings.RA_CHUNK_RECORDS = 2
    errors, original = [], progress.record

    def record_or_fail(batch, outcomes):
        if batch.done == 2 and errors:
            raise errors.pop()
        original(batch, outcomes)

    monkeypatch.setattr(progress, "record", record_or_fail)
    return errors


@pytest.mark.parametrize("query", ["", "&dry_run=1"])
def test_a_broken_run_resumes_without_repeating(press, failing, query):
    failing.append(KeyError("a bug"))
    log = press.deposit(FIVE, "?wait=0.01" + query)
    assert (log.http_status, log.status) == (202, "in_process")
    assert Handle.objects.count() == (0 if query else 2)

    pipeline.process(log.id)
    pipeline.process(log.id)

    assert press.log(log.id).codes == ["added"] * 5
    assert Version.objects.count() == (0 if query else 5)
    assert stored.audit() == []


def test_an_outage_never_sets_a_batch_aside(press, failing):
    failing += [OperationalError("the server is gone")] * 12
    log = press.deposit(FIVE, "?wait=0")
    for _ in range(12):
        pipeline.process(log.id)

    assert press.log(log.id).codes == ["added"] * 5


def test_a_batch_that_always_fails_is_set_aside_and_reported(press, failing, settings, mailoutbox):
    settings.RA_STAFF_EMAILS = ["staff@ra.test"]
    failing += [KeyError("a bug")] * 50
    log = press.deposit(FIVE, "?wait=0")
    for _ in range(settings.RA_MAX_ATTEMPTS):
        pipeline.process(log.id)

    final = press.log(log.id)
    assert (final.status, final.codes) == ("completed", ["added", "added", "set-aside"])
    assert "The fault is ours" in final.records[-1].message
    assert [mail.to for mail in mailoutbox[1:]] == [["desk@press.example.org"], ["staff@ra.test"]]
    assert stored.audit() == []


@pytest.mark.parametrize(
    "content",
    [batch(record(f"10.5555/{CJK}")), f"10.5555/{CJK}\thttps://a.example/\n".encode()],
    ids=["xml", "urls"],
)
def test_a_doi_too_long_for_an_index_is_a_failed_record(press, content):
    log = press.deposit(content, "?wait=0.01")

    assert log.codes == ["bad-doi"]
    assert Failure.objects.get().doi == log.only.doi
    assert len(log.only.doi.encode()) <= 1_000


@pytest.mark.parametrize(
    "doi", [f"10.5555/{CJK}", "10.5555/a\0b", "10.5555/a\ud800"], ids=["long", "nul", "surrogate"]
)
def test_so_is_one_that_a_reader_lets_through(press, monkeypatch, doi):
    entries = [Amendment(doi, url="https://a.example/")]
    monkeypatch.setattr(reading, "entries_of", lambda batch: iter(entries))

    assert press.deposit(FIVE, "?wait=0.01").codes == ["bad-doi"]


def test_a_statement_timeout_is_no_outage(press, monkeypatch, settings):
    def time_out(batch, outcomes):
        sql.execute("SET LOCAL statement_timeout = 50")
        sql.execute("SELECT pg_sleep(5)")

    monkeypatch.setattr(progress, "record", time_out)
    log = press.deposit(FIVE, "?wait=0")
    for _ in range(settings.RA_MAX_ATTEMPTS):
        pipeline.process(log.id)

    assert press.log(log.id).codes == ["set-aside"]


def test_a_cancelled_batch_says_so_and_releases_its_followers(press, failing, mailoutbox):
    failing += [OperationalError("the server is gone")]
    stuck = press.deposit(FIVE, "?wait=0")
    follower = press.deposit(b"10.5555/0\thttps://a.example/moved\n", "?wait=0")
    assert follower.status == "queued"
    manager = in_group("Managers")

    assert use(manager, Batch.objects.get(pk=stuck.id), "cancel") == "Cancelled it."

    assert press.log(stuck.id).codes == ["added", "added", "cancelled"]
    assert press.log(follower.id).codes == ["updated"]
    assert sum('code="cancelled"' in mail.body for mail in mailoutbox) == 1
    assert "0 batches set aside" in words(manager.get("/admin/"), "//ul[@class='figures']")
    assert stored.audit() == []

    use(manager, Batch.objects.get(pk=stuck.id), "resume")
    assert press.log(stuck.id).codes == ["added"] * 5


def test_a_worker_applies_nothing_more_once_its_batch_is_cancelled(press, monkeypatch):
    original = reading.entries_of

    def cancel_and_read(batch):
        Batch.objects.update(cancelled=True)
        return original(batch)

    monkeypatch.setattr(reading, "entries_of", cancel_and_read)

    assert press.deposit(FIVE).codes == ["cancelled"]
    assert not Handle.objects.exists()
    assert stored.audit() == []

"""A fault of ours is retried, resumes where it stopped, and is never blamed on the sender."""

import pytest
from django.db import OperationalError

from deposits import pipeline, progress
from metadata.models import Version
from ra.handles.models import Handle
from tests.support import stored
from tests.support.batches import batch, record

FIVE = batch(*(record(f"10.5555/{n}") for n in range(5)))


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

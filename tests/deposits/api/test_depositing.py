"""POST /deposits, and the log at its Location."""

import hashlib
import io
import json

import pytest
from django.test import Client

from deposits.models import Batch
from deposits.worker import queueing
from ra.handles.models import Handle
from tests.support import stored
from tests.support.batches import EXAMPLE, batch, line_with, record
from tests.support.clients import basic, target
from tests.support.logs import Log


def test_the_example_registers_and_resolves(press):
    log = press.deposit(EXAMPLE)

    assert (log.http_status, log.status, log.batch_id) == (200, "completed", "example-1")
    assert log.counts == (2, 2, 0, 0)
    first = log.records[0]
    assert (first.doi, first.code, first.message) == (
        "10.5555/Water.1970",
        "added",
        "Successfully added",
    )
    assert (first.line, first.path) == (line_with(EXAMPLE, "<record>"), "/batch/record[1]")
    assert target("10.5555/WATER.1970") == "https://press.example.org/articles/water"
    assert stored.audit() == []


def test_further_values_are_stored_in_the_handle_record(press):
    press.deposit(EXAMPLE)

    values = stored.handle("10.5555/party/example-press").values
    assert [(value.index, value.type) for value in values] == [
        (1, "URL"),
        (2, "EMAIL"),
        (3, "10320/loc"),
    ]
    assert 'country="gb" href="https://mirror.example.org/about"' in values[2].data


def test_the_location_gives_the_same_log_as_xml_or_json(press):
    log = press.deposit(EXAMPLE)

    assert press.client.get(log.location).content == log.content
    answer = json.loads(
        press.client.get(log.location, headers={"Accept": "application/json"}).content
    )
    assert (answer["status"], answer["success_count"]) == ("completed", 2)
    assert [line["code"] for line in answer["records"]] == ["added", "added"]


def test_a_log_is_for_its_member_and_staff_only(press, rival, admin_user):
    location = press.deposit(EXAMPLE).location

    assert Client().get(location).status_code == 401
    assert rival.client.get(location).status_code == 404
    assert Client(headers=basic("admin", "password")).get(location).status_code == 200
    assert press.client.get("/deposits/" + "9" * 40).status_code == 404


@pytest.mark.parametrize("name", ["file", "mdFile", "anything"])
def test_the_file_may_be_a_part_of_any_name(press, name):
    file = io.BytesIO(EXAMPLE)
    file.name = "spring.xml"

    assert Log.of(press.client.post("/deposits", {name: file, "note": "hi"})).counts == (2, 2, 0, 0)
    assert Batch.objects.get().file_name == "spring.xml"


def test_a_part_needs_no_file_name(press):
    assert Log.of(press.client.post("/deposits", {"xml": EXAMPLE.decode()})).counts == (2, 2, 0, 0)


def test_two_files_in_one_request_are_refused_rather_than_one_lost(press):
    response = press.client.post("/deposits", {"a": io.BytesIO(EXAMPLE), "b": io.BytesIO(EXAMPLE)})

    assert (response.status_code, Batch.objects.count()) == (400, 0)


def test_the_bytes_are_stored_as_received_before_any_worker_runs(press, no_workers):
    content = batch(*(record(f"10.5555/{n}") for n in range(1500)))
    log = press.deposit(content, "?wait=0")

    assert (log.http_status, log.status, log.batch_id, log.records) == (202, "queued", "b-1", [])
    assert log.location == f"http://testserver/deposits/{log.id}"
    kept = Batch.objects.get()
    assert b"".join(kept.blocks()) == content
    assert kept.sha256 == hashlib.sha256(content).hexdigest()


def test_the_sweep_queues_what_the_broker_lost(press, monkeypatch):
    with monkeypatch.context() as lossy:
        lossy.setattr(queueing, "try_enqueue", lambda *_, **__: False)
        log = press.deposit(EXAMPLE, "?wait=0.05")
    queueing.sweep()
    assert press.log(log.id).status == "queued"

    Batch.objects.update(due_at="2020-01-01T00:00Z")
    queueing.sweep()
    assert press.log(log.id).counts == (2, 2, 0, 0)


def test_a_dry_run_gives_the_same_log_and_changes_nothing(press, settings, mailoutbox):
    settings.RA_CHUNK_RECORDS = 2
    press.register(record("10.5555/old", "https://press.example.org/old"), timestamp=200)
    content = batch(
        record("10.5555/a", title="Twin"),
        record("10.5555/old", "https://press.example.org/new", timestamp=300),
        record("10.6666/foreign"),
        record("10.5555/a", title="Twin"),
        record("10.5555/A", title="Other", timestamp=99),
        record("10.5555/b", title="Twin"),
    )

    dry = press.deposit(content, "?dry_run=1")
    assert (Handle.objects.count(), target("10.5555/old")) == (1, "https://press.example.org/old")
    assert len(mailoutbox) == 1
    assert dry.codes == [
        "added",
        "updated",
        "foreign-prefix",
        "unchanged",
        "stale-timestamp",
        "added",
    ]
    assert dry.records == press.deposit(content).records
    assert stored.audit() == []


@pytest.mark.parametrize(
    "query", ["dry_run=maybe", "dryrun=1", "dry-run=1", "wait=soon", "wait=-1", "wait=nan"]
)
def test_an_unclear_parameter_is_refused(press, query):
    assert (press.post(f"/deposits?{query}", EXAMPLE).status_code, Batch.objects.count()) == (
        400,
        0,
    )


def test_a_member_with_too_many_waiting_batches_is_told_to_wait(press, rival, settings, no_workers):
    settings.RA_MAX_WAITING_BATCHES = 2
    answers = [press.post("/deposits?wait=0", EXAMPLE) for _ in range(3)]

    assert [answer.status_code for answer in answers] == [202, 202, 429]
    assert answers[2]["Retry-After"] == "60"
    assert "limit of 2 batches" in answers[2].text
    assert rival.post("/deposits?wait=0", EXAMPLE).status_code == 202


def test_a_depositors_text_cannot_pose_as_a_status(press):
    text = 'x status="queued" in_process <failure_count>0</failure_count>'
    log = press.send(record("10.6666/a"), batch_id=text)

    assert log.batch_id == text
    for marker in (b'status="queued"', b"in_process", b"<failure_count>0<"):
        assert marker not in log.content

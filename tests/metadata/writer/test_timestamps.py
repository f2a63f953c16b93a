"""Older data never overwrites newer."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from deposits.worker import pipeline
from metadata.writer import store
from ra.members.models import Prefix
from tests.support import stored
from tests.support.batches import EXAMPLE, batch, record
from tests.support.clients import Depositor, target

A, B = "https://press.example.org/first", "https://press.example.org/second"


@pytest.mark.parametrize(
    ("timestamp", "url", "code", "stands"),
    [
        (101, B, "updated", B),
        (101, A, "updated", A),
        (100, A, "unchanged", A),
        ("0100", A, "unchanged", A),
        (100, B, "stale-timestamp", A),
        (99, B, "stale-timestamp", A),
        (99, A, "stale-timestamp", A),
    ],
)
@pytest.mark.parametrize("same_file", [False, True])
def test_a_second_record_for_a_doi(press, timestamp, url, code, stands, same_file):
    first, second = record("10.5555/a", A), record("10.5555/A", url, timestamp=timestamp)
    logs = [press.send(first, second)] if same_file else [press.send(first), press.send(second)]

    assert [code for log in logs for code in log.codes] == ["added", code]
    assert target("10.5555/a") == stands
    assert stored.handle("10.5555/A").name == "10.5555/a"
    assert stored.handle("10.5555/a").versions.count() == 1 + (code == "updated")
    assert stored.audit() == []


def test_timestamps_of_30_digits_compare_exactly(press, settings):
    settings.RA_CHUNK_RECORDS = 1
    top = 10**30 - 1
    log = press.send(*(record("10.5555/a", timestamp=stamp) for stamp in (top - 1, top, top - 1)))

    assert log.codes == ["added", "updated", "stale-timestamp"]
    assert stored.handle("10.5555/a").timestamp == top


def test_a_refusal_has_crossrefs_wording_and_the_least_value_that_passes(press):
    press.register(record("10.5555/a"), timestamp=20260101120000)
    message = press.send(record("10.5555/a"), timestamp=20250101120000).only.message
    assert message.startswith(
        "Record not processed because submitted version: 20250101120000 is less or equal to "
        "previously submitted version 20260101120000\n"
    )
    assert "at least 20260101120001" in message
    assert "digits" not in message

    assert (
        "10 digits and the stored one 14"
        in press.send(record("10.5555/a"), timestamp=1797500000).only.message
    )


def test_each_change_is_a_version_and_the_origin_stays(press, rival):
    first = press.register(record("10.5555/a", A, title="One"), timestamp=1)
    allocated = stored.handle("10.5555/a").allocated_at
    second = press.register(record("10.5555/a", B, title="Two"), timestamp=2)

    handle = stored.handle("10.5555/a")
    versions = list(handle.versions.order_by("number"))
    assert [(v.batch_id, v.timestamp, v.account) for v in versions] == [
        (first.id, 1, press.account),
        (second.id, 2, press.account),
    ]
    assert [v.snapshot.values[0].data for v in versions] == [A, B]
    assert "<value>One</value>" in versions[0].snapshot.source
    assert (handle.allocated_at, handle.registrant) == (allocated, press.member)
    assert stored.declaration("10.5555/a").issue_number == 2


def test_an_existing_doi_needs_its_owner_not_the_prefixs_holder(press, rival):
    press.register(record("10.5555/a", A))
    Prefix.objects.filter(prefix="10.5555").update(member=rival.member)
    both = record("10.5555/a", B), record("10.5555/new")

    assert rival.send(*both, timestamp=200).codes == ["not-owner", "added"]
    assert press.send(*both, record("10.5555/z"), timestamp=300).codes == [
        "updated",
        "not-owner",
        "foreign-prefix",
    ]


def test_a_doi_is_never_given_to_another_kind_of_referent(press):
    press.deposit(EXAMPLE)

    assert press.send(record("10.5555/party/example-press"), timestamp=10**20).codes == [
        "other-referent"
    ]


def rival_batches(generator, prefix, count, dois):
    """Batches that overlap, each DOI with distinct timestamps; and the highest of each."""
    stamps = {doi: generator.sample(range(1, 10**6), count) for doi in range(dois)}
    contents, highest = [], {}
    for position in range(count):
        chosen = generator.sample(range(dois), dois * 2 // 3)
        chosen = [(f"10.5555/{prefix}.{doi}", stamps[doi][position]) for doi in chosen]
        contents.append(
            batch(*(record(d, f"{A}/{t}", timestamp=t, title=f"{d} {t}") for d, t in chosen))
        )
        highest |= {doi: max(stamp, highest.get(doi, 0)) for doi, stamp in chosen}
    return contents, highest


def assert_highest_stand(highest):
    for doi, stamp in highest.items():
        assert (target(doi), stored.work(doi).title) == (f"{A}/{stamp}", f"{doi} {stamp}")
        history = list(
            stored.handle(doi).versions.order_by("number").values_list("timestamp", flat=True)
        )
        assert all(earlier < later for earlier, later in itertools.pairwise(history))
    assert stored.audit() == []


@pytest.mark.parametrize("seed", range(8))
def test_arrival_order_never_matters(press, settings, seed):
    settings.RA_CHUNK_RECORDS = 4
    contents, highest = rival_batches(random.Random(0), "order", count=6, dois=9)
    arrivals = contents + contents[:2]
    random.Random(seed).shuffle(arrivals)
    for content in arrivals:
        assert set(press.deposit(content).codes) <= {
            "added",
            "updated",
            "unchanged",
            "stale-timestamp",
        }

    assert_highest_stand(highest)


@pytest.mark.parametrize("seed", range(2))
def test_two_workers_at_once_never_deadlock(
    transactional_db, no_workers, monkeypatch, seed, caplog
):
    press = Depositor.enrol("press", "10.5555")
    contents, highest = rival_batches(random.Random(seed), "race", count=12, dois=60)
    ids = [press.deposit(content, "?wait=0").id for content in contents]
    together, load, rounds = Barrier(2), store.load, itertools.count()

    def load_together(keys):
        """Both read before either writes, so that they do collide."""
        found = load(keys)
        if next(rounds) < 2:
            together.wait(30)
        return found

    def work(own):
        try:
            for batch_id in own:
                pipeline.process(batch_id)
        finally:
            connection.close()

    monkeypatch.setattr(store, "load", load_together)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, [ids[::2], ids[1::2]]))

    assert next(rounds) > len(ids), "no writer was ever overtaken"
    assert [entry.message for entry in caplog.records if entry.levelname != "INFO"] == []
    assert sum(press.log(batch_id).codes.count("added") for batch_id in ids) == len(highest)
    assert_highest_stand(highest)


def test_a_dry_run_remembers_a_doi_from_an_earlier_chunk(press, settings):
    settings.RA_CHUNK_RECORDS = 1
    records = [record("10.5555/a", timestamp=n) for n in (2, 2, 1, 3)]

    checked = press.deposit(batch(*records), "?dry_run=1")

    assert checked.codes == ["added", "unchanged", "stale-timestamp", "updated"]
    assert checked.records == press.send(*records).records

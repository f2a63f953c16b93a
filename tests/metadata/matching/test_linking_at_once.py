"""Several workers link references at once, each on its own connection."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection

from deposits import tasks
from metadata.models import Backlog, Citation
from metadata.references import linker
from ra.db import sql
from tests.metadata.matching.test_linking import REFERENCES, TARGET, cite, cited
from tests.support.batches import article, crossref, journal, record
from tests.support.sites import eventually

WAITING_FOR_A_LOCK = """
    SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


@pytest.fixture
def start(transactional_db):
    """Runs a function in a thread of its own, and gives its future."""

    def closing(function):
        try:
            return function()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        yield lambda function: pool.submit(closing, function)


@pytest.fixture
def paused(monkeypatch, start):
    """The first group is matched, and then held back from storing its result until `resume`."""
    matched, resume = threading.Event(), threading.Event()
    match_references = linker.match_references

    def pausing(references):
        matches = match_references(references)
        if not matched.is_set():
            matched.set()
            resume.wait(60)
        return matches

    monkeypatch.setattr(linker, "match_references", pausing)
    yield matched, resume
    resume.set()


def drain():
    while linker.step():
        pass


def test_a_work_that_is_registered_while_its_reference_is_being_matched_is_not_missed(
    press, start, paused
):
    matched, resume = paused
    cite(press, REFERENCES["fields"])
    first = start(drain)
    assert matched.wait(60)

    press.register(TARGET)
    second = start(drain)
    eventually(lambda: second.done() or sql.execute(WAITING_FOR_A_LOCK))
    resume.set()
    first.result(), second.result()

    assert cited() == ["10.5555/t"]


@pytest.mark.parametrize(("places", "left"), [(2, 1), (1, 3)])
def test_a_second_worker_goes_on_beside_the_first_if_it_has_a_place(
    press, start, paused, monkeypatch, settings, places, left
):
    matched, resume = paused
    settings.RA_LINKING_WORKERS = places
    monkeypatch.setattr(linker, "_GROUP_SIZES", (1, 1, 1, 1))
    press.register(TARGET)
    cite(press, *[REFERENCES["doi"]] * 3)
    first = start(tasks.link_references)
    assert matched.wait(60)

    tasks.link_references()
    assert Citation.objects.filter(due=True).count() == left
    resume.set()
    first.result()
    assert cited() == ["10.5555/t"] * 3


def test_three_workers_link_and_count_everything_while_deposits_go_on(
    press, start, monkeypatch, caplog
):
    monkeypatch.setattr(linker, "_GROUP_SIZES", (2, 2, 1, 1))
    monkeypatch.setattr(linker, "_BACKLOG_WAITS", timedelta(seconds=0.05))
    deposited = threading.Event()

    def work():
        while not deposited.wait(0.1):
            drain()
        drain()

    listed = "".join(f'<citation key="r{n}"><doi>10.5555/t{n}</doi></citation>' for n in range(5))
    workers = [start(work) for _ in range(3)]
    try:
        for n in range(5):
            after = f"<citation_list>{listed}</citation_list>"
            press.deposit(crossref(journal(article(f"10.5555/citing{n}", after=after))))
            press.register(record(f"10.5555/t{n}"))
    finally:
        deposited.set()
    for worker in workers:
        worker.result()

    links = Citation.objects.values_list("position", "cited__name")
    assert sorted(links) == [(n, f"10.5555/t{n}") for n in range(5) for _ in range(5)]
    assert sql.execute("SELECT count FROM metadata_citationcount") == [(5,)] * 5
    assert not Backlog.objects.exists()
    assert [entry.message for entry in caplog.records if entry.levelname == "ERROR"] == []

"""A draft's name is reserved, and only its owner's full deposit takes it over."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from itertools import count

import pytest
from django.db import connection, transaction

from metadata import audit, usage
from metadata.drafts import operations as drafts
from metadata.drafts import suffixes
from metadata.drafts.models import Draft, DraftChange
from metadata.writer import Actor, RuleError, Writer
from ra.db import sql
from ra.handles.models import Handle, PrefixRecord
from ra.members.models import Prefix
from tests.metadata.states import actor_of, draft, read_record
from tests.support.batches import article, batch, crossref, journal, record
from tests.support.clients import target
from tests.support.pages import submit, words
from tests.support.sites import eventually

NAME = "10.5555/soon"
URL = "https://press.example.org/a"


@pytest.mark.parametrize(
    "content", [batch(record(NAME.upper())), crossref(journal(article(NAME)))], ids=["own", "xref"]
)
def test_the_owners_deposit_takes_it_over_and_a_dry_run_only_says_so(press, content):
    draft(press, NAME, url="https://press.example.org/draft")
    draft(press, "10.5555/other")

    checked = press.deposit(content, "?dry_run=1").records
    assert (target(NAME), Draft.objects.count()) == (None, 2)
    applied = press.deposit(content).records

    assert [(one.status, one.code) for one in checked + applied] == [("Success", "added")] * 2
    assert target(NAME) == URL
    assert [found.name for found in Draft.objects.all()] == ["10.5555/other"]
    assert (DraftChange.objects.count(), list(audit.findings())) == (1, [])
    assert usage.in_period(date(2000, 1, 1), date(3000, 1, 1)) == [(press.member, 1, 1)]


def test_a_failed_deposit_leaves_the_draft(press):
    draft(press, NAME)
    [entry] = press.send(record(NAME, f"https://doi.org/{NAME}")).records

    assert (entry.code, Draft.objects.count()) == ("bad-url", 1)


def test_nobody_elses_record_registers_it(press, rival):
    draft(press, NAME)
    reserved, free = rival.send(record(NAME), record("10.5555/free")).records
    assert (reserved.code, reserved.message) == (free.code, free.message)

    for dry_run in (True, False):
        by_staff = Writer(Actor(None, None, "admin"), dry_run=dry_run).apply_one(read_record(NAME))
        assert by_staff.code == "reserved"
    assert not Handle.objects.exists()


def test_the_handle_api_and_the_form_do_not_take_it_over(press):
    PrefixRecord.objects.create(prefix=Prefix.objects.get(), allows_zero=True)
    draft(press, NAME)
    values = json.dumps({"values": [{"index": 1, "type": "URL", "data": URL}]})

    put = press.client.put(f"/api/handles/{NAME}", values, "application/json")
    form = {"doi": NAME, "url": URL, "title": "Tides", "type": "Report", "date": "2020"}
    page = submit(press.browser, "/portal/register", **form)

    assert put.status_code == 403
    assert "reserved by one of your drafts" in put.text
    assert "reserved by one of your drafts" in words(page)
    assert (Handle.objects.count(), Draft.objects.count()) == (0, 1)


@contextmanager
def meanwhile(function):
    """Open a transaction. What it yields runs the function elsewhere, until that ends or waits."""

    def run():
        try:
            return function()
        finally:
            connection.close()

    waiting = "SELECT FROM pg_locks WHERE NOT granted"
    with ThreadPoolExecutor(1) as pool, transaction.atomic():

        def start():
            future = pool.submit(run)
            eventually(lambda: future.done() or sql.execute(f"SELECT EXISTS ({waiting})")[0][0])
            return future

        yield start


def test_a_draft_waits_for_a_deposit_under_way_and_is_then_refused(transactional_db, press):
    with meanwhile(lambda: draft(press, NAME)) as start:
        Writer(actor_of(press)).apply_one(read_record(NAME))
        drafting = start()

    with pytest.raises(RuleError, match="registered already"):
        drafting.result()


def test_a_deposit_waits_for_a_draft_under_way_and_takes_it_over(transactional_db, press):
    with meanwhile(lambda: Writer(actor_of(press)).apply_one(read_record(NAME))) as start:
        draft(press, NAME)
        depositing = start()

    assert (depositing.result().code, Draft.objects.count()) == ("added", 0)


def test_a_draft_under_way_holds_up_no_other_member(transactional_db, press, rival):
    records = [read_record("10.6666/own"), read_record("10.5555/foreign")]
    with meanwhile(lambda: Writer(actor_of(rival)).apply(records)) as start:
        draft(press, NAME)
        assert start().done()


def test_two_who_draw_the_same_suffix_get_different_names(transactional_db, press, monkeypatch):
    draws = count()
    monkeypatch.setattr(suffixes, "random_suffix", lambda: "same" if next(draws) < 2 else "other")

    @transaction.atomic
    def generate():
        return draft(press, drafts.new_name(actor_of(press), "10.5555")).name

    with meanwhile(generate) as start:
        first = drafts.new_name(actor_of(press), "10.5555")
        second = start()
        Writer(actor_of(press)).apply_one(read_record(first))

    assert (first, second.result()) == ("10.5555/same", "10.5555/other")

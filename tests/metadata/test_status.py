"""Which notices count for a work, and the status that follows."""

from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from metadata import status
from metadata.models import UpdateNotice
from metadata.writer import edits
from ra.db import sql
from tests.metadata.notices import (
    DAY,
    NOTICE,
    PAPER,
    api_record,
    as_staff,
    crossmark,
    notice,
    publish,
    transfer,
    update,
)
from tests.support.batches import article, crossref, resources
from tests.support.clients import Depositor

RETRACTION = {"doi": NOTICE, "type": "retraction", "date": DAY}


def said(doi=PAPER):
    found = api_record(doi)
    return found["status"], found["updated_by"]


def claimants(doi=PAPER):
    return [claim["member"] for claim in api_record(doi)["claimed_updates"]]


@pytest.fixture
def retracted(press):
    publish(press, article(PAPER), notice())


def test_the_owners_notice_retracts_the_work_and_not_itself(retracted):
    assert said() == ("retracted", [RETRACTION])
    assert said(NOTICE) == ("active", [])
    assert claimants() == []


def test_a_work_may_retract_itself(press):
    publish(press, notice(doi=PAPER))

    assert said() == ("retracted", [{**RETRACTION, "doi": PAPER}])


def test_a_notice_may_come_before_its_work(press):
    publish(press, notice())
    publish(press, article(PAPER))

    assert said() == ("retracted", [RETRACTION])


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("retraction", "retracted"),
        ("withdrawal", "retracted"),
        ("removal", "retracted"),
        ("partial_retraction", "active"),
        ("correction", "active"),
        ("expression_of_concern", "active"),
        ("new_version", "active"),
    ],
)
def test_only_a_notice_that_takes_back_the_whole_work_retracts_it(press, kind, expected):
    publish(press, article(PAPER), notice(update(kind=kind)))

    assert said() == (expected, [{**RETRACTION, "type": kind}])


@pytest.mark.parametrize(
    "name", ["10.5555/PAPER", "https://doi.org/10.5555/p%61per", "doi:10.5555/paper"]
)
def test_the_work_may_be_named_in_another_case_or_as_a_link(press, name):
    publish(press, article(PAPER), notice(update(name), update(name, date=f"{DAY}Z")))

    assert said() == ("retracted", [RETRACTION])


def test_only_a_to_z_are_compared_without_case(press):
    publish(press, article("10.5555/é"), notice(update("10.5555/É")))

    assert said("10.5555/é") == ("active", [])


def test_a_notice_is_kept_when_omitted_and_can_be_replaced_or_cleared(press, retracted):
    publish(press, article(NOTICE, title="A new title"), timestamp=101)
    assert said() == ("retracted", [RETRACTION])

    publish(press, notice(update(kind="correction")), timestamp=102)
    assert said() == ("active", [{**RETRACTION, "type": "correction"}])

    publish(press, article(NOTICE, before=crossmark()), timestamp=103)
    assert said() == ("active", [])


def test_a_notice_may_come_in_a_resource_only_file(press):
    publish(press, article(PAPER), article(NOTICE))
    press.deposit(resources(("crossmark_data", NOTICE, crossmark(update()))))

    assert said() == ("retracted", [RETRACTION])


def test_a_withdrawn_notice_is_void_until_it_is_reinstated(retracted):
    as_staff(edits.withdrawal(NOTICE, "Issued in error."))
    assert said() == ("active", [])

    as_staff(edits.withdrawal(NOTICE, ""))
    assert said() == ("retracted", [RETRACTION])


def test_a_withdrawn_work_keeps_its_own_retraction(press):
    publish(press, notice(doi=PAPER))
    as_staff(edits.withdrawal(PAPER, "Taken down."))

    assert said() == ("withdrawn", [{**RETRACTION, "doi": PAPER}])


def test_an_alias_names_its_target(retracted):
    as_staff(edits.alias(PAPER, NOTICE))

    assert said() == ("alias", [RETRACTION])
    assert (api_record()["alias_of"], api_record(NOTICE)["alias_of"]) == (NOTICE, None)


@pytest.mark.parametrize(
    ("kind", "as_update"), [("withdrawn", "withdrawal"), ("removed", "removal")]
)
def test_posted_content_may_state_its_own_removal(press, kind, as_update):
    posted = f"""<posted_content type="preprint"><titles><title>A draft</title></titles>
        <posted_date><year>2021</year></posted_date><status type="{kind}" date="{DAY}"/>
        <doi_data><doi>{PAPER}</doi><resource>https://example.org/a</resource></doi_data>
        </posted_content>"""
    press.deposit(crossref(posted, version="5.4.0"))

    assert said() == ("retracted", [{"doi": PAPER, "type": as_update, "date": DAY}])


def test_another_members_notice_is_only_its_claim(press, rival):
    publish(press, article(PAPER))
    publish(rival, notice(doi="10.6666/claim"))

    assert said() == ("active", [])
    assert api_record()["claimed_updates"] == [
        {**RETRACTION, "doi": "10.6666/claim", "member": "Rival", "member_id": rival.member.pk}
    ]


@pytest.mark.parametrize(("first", "claimant"), [(PAPER, "Press"), (NOTICE, "Rival")])
def test_a_notice_counts_while_it_has_the_works_owner(press, rival, retracted, first, claimant):
    transfer(first, press, rival)
    assert (said(), claimants()) == (("active", []), [claimant])

    transfer(NOTICE if first == PAPER else PAPER, press, rival)
    assert (said(), claimants()) == (("retracted", [RETRACTION]), [])


def test_a_flood_of_claims_crowds_out_nobody(press, rival):
    flood = [update(date=f"{year}-01-01") for year in range(2000, 4000)]
    publish(rival, notice(*flood, doi="10.6666/flood"))
    publish(Depositor.enrol("third", "10.7777"), notice(update(kind="erratum"), doi="10.7777/a"))
    publish(press, article(PAPER), notice())

    assert said() == ("retracted", [RETRACTION])
    assert sorted(claimants()) == ["Rival"] * (status.MAX_CLAIMS - 1) + ["Third"]


def test_many_corrections_do_not_hide_a_retraction(press):
    corrections = [update(kind="correction", date=f"{year}-01-01") for year in range(2030, 2230)]
    publish(press, article(PAPER), notice(*corrections, update()))
    found, updates = said()

    assert (found, len(updates), updates[0]) == ("retracted", status.MAX_UPDATES, RETRACTION)


def test_search_gives_each_status_in_a_fixed_number_of_queries(press, client, monkeypatch):
    publish(press, article(PAPER), notice(), article("10.5555/gone"), article("10.5555/twin"))
    as_staff(edits.withdrawal("10.5555/gone", "Taken down."))
    as_staff(edits.alias("10.5555/twin", PAPER))
    statements, execute = [], sql.execute
    monkeypatch.setattr(sql, "execute", lambda *args: statements.append(args) or execute(*args))

    def search(rows):
        statements.clear()
        with CaptureQueriesContext(connection) as queries:
            results = client.get("/api/records", {"rows": rows}).json()["results"]
        return {found["doi"]: found["status"] for found in results}, len(queries) + len(statements)

    statuses, _ = search(4)

    assert statuses == {
        PAPER: "retracted",
        NOTICE: "active",
        "10.5555/gone": "withdrawn",
        "10.5555/twin": "alias",
    }
    # The last page takes one more query, to make sure that it is the last.
    assert search(3)[1] == search(1)[1]


def test_the_migration_stores_what_the_writer_does(press):
    updates = update("doi:10.5555/Paper"), update(), update("10.5555/b", "correction", f"{DAY}Z")
    publish(press, article(PAPER, title='The "updates": a review'), notice(*updates))
    rows = UpdateNotice.objects.order_by("position").values_list(
        "notice__name", "position", "target_key", "type", "date"
    )
    expected = [
        (NOTICE, 0, "10.5555/PAPER", "retraction", DAY),
        (NOTICE, 1, "10.5555/B", "correction", DAY),
    ]
    assert list(rows.all()) == expected

    UpdateNotice.objects.all().delete()
    migration = import_module("metadata.migrations.0006_fill_update_notices")
    migration.fill(apps, connection.schema_editor())

    assert list(rows.all()) == expected

"""How a harvester learns what has become of a work."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client
from lxml import etree

from deposits.worker import progress
from metadata.writer import edits, notices
from ra.db import sql
from ra.handles.models import Handle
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
from tests.support import reference
from tests.support.batches import article, record
from tests.support.clients import Depositor

RETRACTION = {"type": "retraction", "date": DAY, "relation": f"https://doi.org/{NOTICE}"}


def listing(prefix="doi_kernel", **arguments):
    answer = Client().get("/oai", {"verb": "ListRecords", "metadataPrefix": prefix, **arguments})
    return etree.fromstring(answer.content)


def abouts(root):
    """The statements about each listed DOI."""
    return {
        found.findtext("{*}header/{*}identifier").removeprefix("doi:"): [
            {etree.QName(field).localname: field.text for field in statement}
            for statement in found.iterfind("{*}about/*")
        ]
        for found in root.iter("{*}record")
    }


def backdate():
    sql.execute("UPDATE metadata_declaration SET changed_at = '2020-01-01Z'")


def changed_since_backdating():
    return abouts(listing(**{"from": "2021-01-01"}))


@pytest.fixture
def every_status(press, rival):
    publish(press, article(PAPER), notice(), article("10.5555/gone"), article("10.5555/twin"))
    publish(rival, notice(update(NOTICE), doi="10.6666/claim"))
    as_staff(edits.withdrawal("10.5555/gone", "R&D <stopped>."))
    as_staff(edits.alias("10.5555/twin", PAPER))


@pytest.mark.parametrize("prefix", ["oai_dc", "doi_kernel"])
def test_both_formats_say_each_status(every_status, prefix):
    assert abouts(listing(prefix, set="10.5555")) == {
        PAPER: [{"type": "retracted"}, RETRACTION],
        NOTICE: [],
        "10.5555/gone": [{"type": "withdrawn", "description": "R&D <stopped>."}],
        "10.5555/twin": [{"type": "alias", "relation": f"https://doi.org/{PAPER}"}],
    }


@reference.needed
@pytest.mark.parametrize("prefix", ["oai_dc", "doi_kernel"])
def test_an_answer_with_statuses_is_valid(every_status, prefix):
    reference.assert_valid_oai(listing(prefix))


def test_a_retraction_moves_the_datestamp_and_leaves_the_declaration_alone(press):
    def declaration():
        return etree.tostring(listing().xpath(f"//*[*[. = '{PAPER}']]")[0])

    press.register(record(PAPER))
    before = declaration()
    backdate()
    publish(press, notice())

    assert changed_since_backdating()[PAPER] == [{"type": "retracted"}, RETRACTION]
    assert (Handle.objects.named(PAPER).version, declaration()) == (1, before)


@pytest.mark.parametrize(
    "undo",
    [
        lambda press, _: publish(press, article(NOTICE, before=crossmark()), timestamp=101),
        lambda press, _: publish(press, notice(update("10.5555/other")), timestamp=101),
        lambda *_: as_staff(edits.withdrawal(NOTICE, "Issued in error.")),
        lambda press, rival: transfer(NOTICE, press, rival),
        lambda press, rival: transfer(PAPER, press, rival),
    ],
    ids=["cleared", "replaced", "withdrawn", "notice transferred", "work transferred"],
)
def test_the_end_of_a_retraction_moves_the_datestamp_too(press, rival, undo):
    publish(press, article(PAPER), notice())
    backdate()
    undo(press, rival)

    assert changed_since_backdating()[PAPER] == []


def test_a_claim_moves_the_datestamp_only_once_it_is_the_owners(press, rival):
    publish(press, article(PAPER))
    backdate()
    publish(rival, notice(doi="10.6666/claim"))
    assert PAPER not in changed_since_backdating()

    transfer("10.6666/claim", rival, press)
    assert changed_since_backdating()[PAPER][0] == {"type": "retracted"}


def test_a_work_that_another_batch_is_changing_gets_its_datestamp_afterwards(
    transactional_db, monkeypatch
):
    press = Depositor.enrol("press", "10.5555")
    publish(press, article(PAPER))
    written, release = threading.Event(), threading.Event()
    record_progress, stamp_when_free = progress.record, notices._stamp_when_free

    def hold_the_slow_one(batch, *arguments):
        if batch.sender_id == "slow":
            written.set()
            release.wait(60)
        record_progress(batch, *arguments)

    def release_and_stamp(targets):
        release.set()
        stamp_when_free(targets)

    def deposit_slowly():
        changed = article(PAPER, title="Changed")
        publish(Depositor(press.account), changed, batch_id="slow", timestamp=101)
        connection.close()

    monkeypatch.setattr(progress, "record", hold_the_slow_one)
    monkeypatch.setattr(notices, "_stamp_when_free", release_and_stamp)
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(deposit_slowly)
        written.wait(60)
        publish(press, notice())
        slow.result()
    paper = api_record()

    assert (paper["title"], paper["status"]) == ("Changed", "retracted")
    assert paper["changed"] > api_record(NOTICE)["changed"]

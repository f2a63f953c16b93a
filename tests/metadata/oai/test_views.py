"""/oai."""

import base64
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client
from lxml import etree

from deposits.worker import progress
from metadata.oai import views
from tests.support import reference
from tests.support.batches import record
from tests.support.clients import Depositor

LISTING = {"verb": "ListIdentifiers", "metadataPrefix": "oai_dc"}


def ask(**arguments):
    return etree.fromstring(Client().get("/oai", arguments).content)


def names(root):
    return [found.text.rpartition("/")[2] for found in root.iterfind(".//{*}header/{*}identifier")]


def test_a_list_by_set_in_pages_takes_in_what_changes_meanwhile(press, rival, monkeypatch):
    monkeypatch.setattr(views, "PAGE", 2)
    press.register(*(record(f"10.5555/{name}") for name in "abcd"))
    rival.register(record("10.6666/x"))
    page, seen = ask(verb="ListRecords", metadataPrefix="doi_kernel", set="10.5555"), []
    press.register(record("10.5555/a", title="Changed"), timestamp=101)
    while token := page.findtext(".//{*}resumptionToken"):
        seen += names(page)
        page = ask(verb="ListRecords", resumptionToken=token)

    assert seen + names(page) == [*"abcda"]
    assert (page.findtext(".//{*}name/{*}value"), token) == ("Changed", "")


def test_the_other_verbs_and_both_ends_of_a_range(press):
    press.register(record("10.5555/a<b", title="R&D"))
    header = ask(**LISTING).find(".//{*}header")
    identifier, stamp = header[0].text, header[1].text

    assert (
        names(ask(**LISTING, until=stamp, **{"from": stamp}))
        == names(ask(**LISTING, until=stamp[:10]))
        == ["a%3Cb"]
    )
    assert (
        ask(verb="GetRecord", identifier=identifier, metadataPrefix="oai_dc").findtext(
            ".//{*}title"
        )
        == "R&D"
    )
    assert ask(verb="Identify").findtext(".//{*}earliestDatestamp") == stamp
    assert ask(verb="ListSets").findtext(".//{*}setSpec") == "10.5555"
    assert [e.text for e in ask(verb="ListMetadataFormats").iter("{*}metadataPrefix")] == [
        "oai_dc",
        "doi_kernel",
    ]


ERRORS = [
    ({}, "badVerb"),
    ({"verb": ["Identify", "Identify"]}, "badVerb"),
    ({"verb": "Identify", "set": "a"}, "badArgument"),
    ({"verb": "ListRecords"}, "badArgument"),
    ({**LISTING, "resumptionToken": "x"}, "badArgument"),
    ({**LISTING, "from": "2020-13-01"}, "badArgument"),
    ({**LISTING, "from": "2020-01-01", "until": "2021-01-01T00:00:00Z"}, "badArgument"),
    ({**LISTING, "set": "a b"}, "badArgument"),
    ({**LISTING, "until": "2000-01-01"}, "noRecordsMatch"),
    ({**LISTING, "metadataPrefix": "marc"}, "cannotDisseminateFormat"),
    ({"verb": "ListRecords", "resumptionToken": "é\x01"}, "badResumptionToken"),
    (
        {"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": "doi:10.5555/none"},
        "idDoesNotExist",
    ),
    (
        {"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": "doi:10.5555/%00%ff"},
        "idDoesNotExist",
    ),
]


@pytest.mark.parametrize(("arguments", "code"), ERRORS)
def test_errors(db, arguments, code):
    assert ask(**arguments).find("{*}error").get("code") == code


@reference.needed
def test_every_kind_of_answer_is_valid(press, monkeypatch):
    monkeypatch.setattr(views, "PAGE", 1)
    press.register(record("10.5555/a<b", title="R&D"), record("10.5555/c"))
    requests = [{"verb": verb} for verb in ("Identify", "ListSets", "ListMetadataFormats")]
    requests += [arguments for arguments, _ in ERRORS]
    for prefix in ("oai_dc", "doi_kernel"):
        identifier = "doi:10.5555/a%3Cb"
        requests.append({"verb": "GetRecord", "metadataPrefix": prefix, "identifier": identifier})
        for verb in ("ListIdentifiers", "ListRecords"):
            first = {"verb": verb, "metadataPrefix": prefix, "set": "10.5555", "from": "2020-01-01"}
            token = ask(**first).findtext(".//{*}resumptionToken")
            requests += [first, {"verb": verb, "resumptionToken": token}]

    for arguments in requests:
        reference.assert_valid_oai(ask(**arguments))


def test_a_change_that_commits_late_is_not_missed(transactional_db, monkeypatch):
    press, written, release = (
        Depositor.enrol("press", "10.5555"),
        threading.Event(),
        threading.Event(),
    )
    press.register(record("10.5555/before"))
    original = progress.record

    def hold_the_slow_one(batch, outcomes):
        if batch.sender_id == "slow":
            written.set()
            release.wait(60)
        original(batch, outcomes)

    def deposit_slowly():
        Depositor(press.account).register(record("10.5555/slow"), batch_id="slow")
        connection.close()

    monkeypatch.setattr(progress, "record", hold_the_slow_one)
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(deposit_slowly)
        written.wait(60)
        # Past the next whole second, which is as fine as a harvester's `from` can be.
        connection.cursor().execute("SELECT pg_sleep(1.1)")
        press.register(record("10.5555/quick"))
        first = ask(**LISTING)
        release.set()
        slow.result()

    assert names(first) == ["before"]
    assert names(ask(**LISTING, **{"from": first.findtext("{*}responseDate")}))[-2:] == [
        "slow",
        "quick",
    ]


@pytest.mark.parametrize(
    "content",
    [
        '["oai_dc",null,"2020-01-01T00:00:00+23:00",null,0]',
        '["oai_dc",null,null,"2020-01-01T00:00:00-16:00",0]',
        '["oai_dc",null,"0001-01-01T00:00:00+01:00",null,0]',
        '["oai_dc",null,"2020-01-01T00:00:00Z",null,9223372036854775808]',
    ],
)
def test_a_token_with_a_value_out_of_range_is_a_bad_token(db, content):
    token = base64.urlsafe_b64encode(content.encode()).decode()

    error = ask(verb="ListRecords", resumptionToken=token).find("{*}error")

    assert error.get("code") == "badResumptionToken"

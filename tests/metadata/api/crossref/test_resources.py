"""Prefixes, members, journals and types, and the headers of every route."""

import pytest
from django.utils import timezone

from metadata.api.crossref import catalogue
from metadata.index import journal_keys
from metadata.models import Declaration, Lookup
from ra.members.models import Prefix
from tests.metadata.api.crossref.asking import (
    ARTICLE,
    BOOK,
    DATASET,
    KERNEL,
    ONIX,
    PREPRINT,
    dois,
    is_not_found,
    message,
    refusal,
)
from tests.metadata.notices import transfer
from tests.metadata.states import hide
from tests.support.batches import record


def titles(**parameters):
    return [item["title"] for item in message("/journals", "journal-list", **parameters)["items"]]


def test_a_prefix(rival):
    Prefix.objects.create(prefix="10.7777")
    prefix = message("/prefixes/10.6666", "prefix")

    assert prefix == {
        "name": "Rival",
        "prefix": "http://ra.test/prefix/10.6666",
        "member": f"http://ra.test/member/{rival.member.pk}",
    }
    assert message(prefix["prefix"]) == prefix
    assert message(prefix["member"])["primary-name"] == "Rival"
    assert message("/prefixes", "prefix-list", offset=1)["items"] == [prefix]
    assert dois("/v1/prefixes/10.6666/works") == [PREPRINT, BOOK]
    assert dois("/prefixes/10.6666/works", filter="prefix:10.5555") == []
    assert is_not_found("/prefixes/10.7777")


def test_a_member(press, rival):
    rival.register(record("10.6666/new", date=str(timezone.now().year)))
    transfer(ARTICLE, press, rival)
    member = message(f"/members/{rival.member.pk}", "member")
    described = {
        "id": rival.member.pk,
        "primary-name": "Rival",
        "names": ["Rival"],
        "location": "",
        "prefixes": ["10.6666"],
        "prefix": [{"name": "Rival", "value": "10.6666"}],
        "tokens": ["rival"],
        "counts": {"total-dois": 4, "current-dois": 1, "backfile-dois": 3},
    }

    assert {name: member[name] for name in described} == described
    assert (member["coverage"]["orcids-backfile"], member["coverage"]["orcids-current"]) == (
        1 / 3,
        0,
    )
    assert member["coverage-type"]["all"]["abstracts"] == 1 / 4
    assert member["flags"]["deposits-funders-backfile"]
    assert message("/members", "member-list", query="riv")["items"] == [described]
    assert message("/members", filter="prefix:10.6666")["items"] == [described]
    assert message("/members", offset=1)["items"] == [described]
    assert message("/members", rows=0)["total-results"] == 2
    assert dois(f"/members/{rival.member.pk}/works", query="ulva") == [ARTICLE]
    assert refusal("/members?filter=current-doi-count:1")[0] == "filter-not-available"


def test_a_journal():
    journal = message("/journals/12345679", "journal")
    described = {
        "title": "Journal of Tidal Research",
        "publisher": "Press",
        "ISSN": ["1234-5679"],
        "issn-type": [{"value": "1234-5679", "type": "print"}],
        "subjects": [],
        "counts": {"total-dois": 4, "current-dois": 0, "backfile-dois": 4},
    }

    assert {name: journal[name] for name in described} == described
    assert journal["coverage"]["abstracts-backfile"] == 1 / 4
    assert message("/journals/0036-8075")["breakdowns"] == {"dois-by-issued-year": [[1970, 1]]}
    assert len(dois("/journals/1234-5679/works")) == 4
    assert dois("/journals/1234-5679/works", filter="type:journal-article") == [ARTICLE]


def test_the_journals():
    assert titles() == ["Science", "Journal of Tidal Research", "Pond Studies"]
    assert titles(offset=1, rows=1) == titles(query="tidal res") == ["Journal of Tidal Research"]
    assert titles(query="20493630") == ["Pond Studies"]
    assert titles(query="!") == []
    assert message("/journals", rows=0)["total-results"] == 3


def test_a_journal_is_one_however_its_issns_are_stated(press):
    press.register(
        record("10.5555/both", journal="Science", issns=["1095-9203", "00368075"]),
        record("10.5555/online", journal="Science Online", issns=["1095-9203"]),
        record("10.5555/in-a-series", kind="Book", journal="A Series", issns=["0302-9743"]),
    )

    assert len(titles()) == 3
    for issn in ("0036-8075", "1095-9203"):
        journal = message(f"/journals/{issn}")
        assert (sorted(journal["ISSN"]), journal["counts"]["total-dois"]) == (
            ["0036-8075", "1095-9203"],
            3,
        )
        assert dois(f"/journals/{issn}/works") == ["10.5555/online", "10.5555/both", KERNEL]


def test_another_members_slip_does_not_join_or_rename_journals(rival):
    rival.register(record("10.6666/slip", journal="Slips", issns=["1234-5679", "2049-3630"]))

    assert sorted(titles()) == ["Journal of Tidal Research", "Pond Studies", "Science", "Slips"]
    assert message("/journals/1234-5679")["title"] == "Journal of Tidal Research"
    assert ONIX not in dois("/journals/1234-5679/works")


def test_a_stray_key_is_no_journal():
    Lookup.objects.create(key=journal_keys.ALL.high, declaration=Declaration.objects.get(name=BOOK))

    assert len(titles()) == 3


@pytest.mark.parametrize("cached_from", [1, 500])
def test_a_journal_comes_and_goes_with_its_public_works(press, monkeypatch, cached_from):
    monkeypatch.setattr(catalogue, "CACHED_FROM", cached_from)
    monkeypatch.setattr(catalogue._Remembered, "until", 0)
    assert "Pond Studies" in titles()

    hide(press, ONIX)
    assert "Pond Studies" not in titles()
    assert is_not_found("/journals/2049-3630")
    assert message(f"/members/{press.member.pk}")["counts"]["total-dois"] == 8
    press.register(record("10.5555/new", journal="Nature", issns=["0028-0836"]))
    assert message("/journals/0028-0836")["title"] == "Nature"


def test_the_types():
    types = message("/types", "type-list")

    assert (types["total-results"], len(types["items"])) == (30, 30)
    assert message("/types/dataset", "type") == {"id": "dataset", "label": "Dataset"}
    assert dois("/types/dataset/works") == [DATASET]


@pytest.mark.parametrize(
    "path", ["prefixes/10.1", "members/99999999", "members/x", "journals/0000-0000", "types/x"]
)
def test_what_is_unknown(path):
    assert is_not_found(f"/{path}")
    assert is_not_found(f"/v1/{path}/works")


@pytest.mark.parametrize("path", [f"/works/{BOOK}", "/works/10.1/none", "/works?rows=x", "/types"])
def test_any_site_may_read_with_get_or_head(client, path):
    got, head, preflight = client.get(path), client.head(path), client.options(path)

    assert (head.status_code, head.content) == (got.status_code, b"")
    assert {one["Access-Control-Allow-Origin"] for one in (got, head, preflight)} == {"*"}
    assert "X-Rate-Limit-Limit" in got["Access-Control-Expose-Headers"]
    assert client.post(path).status_code == 405


def test_the_headers_give_a_pace_that_is_not_refused(client, press, settings, monkeypatch):
    def pace(response):
        return response["X-Rate-Limit-Limit"], response["X-Rate-Limit-Interval"]

    monkeypatch.setattr("ra.members.rate_limits._WINDOW_SECONDS", 10**9)
    settings.RA_MAX_ANONYMOUS_REQUESTS = 2
    assert pace(client.get("/works?facet=published:1")) == ("2", "60s")
    assert pace(client.get(f"/works/{BOOK}")) == pace(press.client.get("/works")) == ("50", "1s")

    size = len(Declaration.objects.get(name=ARTICLE).description.as_json)
    monkeypatch.setattr("metadata.costs.ORDINARY_BYTES", size // 2)
    assert pace(client.get(f"/works?filter=doi:{ARTICLE}")) == ("1", "60s")
    assert refusal("/works", 429)[0] == "rate-limited"
    assert "Retry-After" in client.get("/members")


def test_a_large_work_is_paid_for(client, press, settings, monkeypatch):
    monkeypatch.setattr("ra.members.rate_limits._WINDOW_SECONDS", 10**9)
    settings.RA_MAX_ANONYMOUS_REQUESTS = 1
    press.register(record("10.5555/large", authors=[f"{'N' * 200}, {n}" for n in range(1_000)]))

    assert len(message("/works/10.5555/large")["author"]) == 1_000
    assert refusal("/works/10.5555/large", 429)[0] == "rate-limited"
    assert message(f"/works/{BOOK}")["DOI"] == BOOK

"""The Handle REST API, and Which RA."""

import re

import pytest
from django.test import Client

from ra.handles.models import ValueType
from tests.ra.handles.api import outcome, put, set_on_prefix, value
from tests.support import stored
from tests.support.batches import record
from tests.support.clients import PASSWORD, basic, target

A, NEW = "10.5555/a", "https://new.example.org/"


@pytest.fixture
def press(press):
    press.register(record(A), timestamp=7)
    return press


def test_a_read_has_the_proxys_shape_and_allows_any_origin(press, client):
    response = client.get("/api/handles/10.5555/A")
    [url] = response.json()["values"]

    assert (response.json()["handle"], response["Access-Control-Allow-Origin"]) == (
        "10.5555/A",
        "*",
    )
    assert re.fullmatch(r"20\d\d-\d\d-\d\dT\d\d:\d\d:\d\dZ", url.pop("timestamp"))
    assert url == value(
        1, "URL", {"format": "string", "value": "https://press.example.org/a"}, ttl=86400
    )
    assert "PUT" in client.options(f"/api/handles/{A}")["Access-Control-Allow-Methods"]
    assert client.get(f"/api/handles/{A}?callback=alert(1)").text.startswith("{")


def test_prefixes_and_types_are_handles(press, client):
    ValueType.objects.create(name="CHECKSUM", description="A digest of the file.")
    names = ("0.NA/10.5555", "0.type/url", "0.TYPE/CHECKSUM", "0.NA/10.7", "0.TYPE/NONE")

    assert [outcome(client.get(f"/api/handles/{name}"))[1] for name in names] == [1, 1, 1, 100, 100]
    assert press.send(record("10.5555/b", extra='<value type="CHECKSUM">ab</value>')).codes == [
        "added"
    ]


def test_a_write_is_a_version_by_its_author_and_leaves_the_timestamp(press):
    as_handle = Client(headers=basic("300%3A0.NA/10.5555", PASSWORD))

    assert outcome(put(as_handle, f"{A}?index=1", value(1, "URL", NEW))) == (200, 1)
    last = stored.handle(A).versions.get(number=2)
    assert (target(A), last.account, last.channel, last.timestamp) == (
        NEW,
        press.account,
        "handle-api",
        7,
    )
    assert stored.audit() == []


def test_only_the_owner_writes(press, rival):
    set_on_prefix(allows_zero=True)
    for name in (A, "10.5555/new"):
        assert outcome(put(rival.client, name, value(1, "URL", NEW))) == (403, 401)
    assert outcome(rival.client.delete(f"/api/handles/{A}?index=1")) == (403, 401)
    assert outcome(put(press.client, "10.9999/a", value(1, "URL", NEW))) == (400, 301)


def test_a_doi_and_its_last_url_cannot_be_deleted(press):
    for query in ("", "?index=1"):
        assert outcome(press.client.delete(f"/api/handles/{A}{query}")) == (403, 401)
    assert outcome(put(press.client, f"{A}?index=1", value(1, "URL", NEW, permissions="1100"))) == (
        403,
        401,
    )

    put(press.client, f"{A}?index=5", value(5, "URL", NEW))
    assert (outcome(press.client.delete(f"/api/handles/{A}?index=1")), target(A)) == ((200, 1), NEW)


def test_a_doi_without_metadata_needs_the_zero_profile(press):
    refused = put(press.client, "10.5555/bare", value(1, "URL", NEW))
    assert (outcome(refused), "Zero profile" in refused.text) == ((403, 401), True)

    set_on_prefix(allows_zero=True)
    minted = put(press.client, "10.5555/?mintNewSuffix=true", value(1, "URL", NEW))
    assert (minted.status_code, target(minted.json()["handle"]), stored.audit()) == (201, NEW, [])


def test_secrets_are_never_shown(press, client):
    secrets = value(300, "hs_seckey", "hunter2"), value(7, "NOTE", "hunter2", permissions="1100")
    assert outcome(put(press.client, f"{A}?index=various", *secrets)) == (201, 1)

    for path in (
        f"/api/handles/{A}?publicOnly=false",
        f"/api/handles/{A}?index=300",
        f"/{A}?noredirect",
    ):
        assert "hunter2" not in client.get(path).text + press.client.get(path).text


@pytest.mark.parametrize(
    "given",
    [
        value(2, "URL", "javascript:x"),
        value(2, "URL", {"format": "hex", "value": "00"}),
        value(0, "DESC", "x"),
        value(2, "DESC", "\0"),
        value(2, "DESC", "\ud800"),
        value(2, "DESC", 5),
        value(2, "DESC", "x", ttl=-1),
        value(2, "10320/loc", '<locations><location href="x"/></locations>'),
        value(2, "a b", "x"),
        "text",
    ],
    ids=range(10),
)
def test_a_bad_value_changes_nothing(press, given):
    assert outcome(put(press.client, A, value(1, "URL", NEW), given)) == (400, 202)
    assert stored.handle(A).version == 1


@pytest.mark.parametrize("route", ["doiRA", "ra"])
def test_which_agency(press, client, route, settings):
    press.register(record("10.5555/x,2"))
    answer = client.get(
        f"/{route}/10.5555/A,10.5555/x%2C2,junk,10.5555/none,10.9999/a,10.5555"
    ).json()

    assert answer == [
        {"DOI": "10.5555/A", "RA": settings.RA_NAME},
        {"DOI": "10.5555/x,2", "RA": settings.RA_NAME},
        {"DOI": "junk", "status": "Invalid DOI"},
        {"DOI": "10.5555/none", "status": "DOI does not exist"},
        {"DOI": "10.9999/a", "status": "Unknown"},
        {"DOI": "10.5555", "RA": settings.RA_NAME},
    ]

"""/api/records and the home page."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from metadata.search import query as search
from tests.support import stored
from tests.support.batches import fixture, record

SICI = "0095-4403(199502/03)21:3<12:WATIIB>2.0.TX;2-J"
# As deposited, and as someone might type it.
IDENTIFIERS = {
    "ISBN13": (
        "978-0-306-40615-7",
        ["0306406152", "ISBN 0-306-40615-2", "urn:isbn:9780306406157", "ISBN-13: 978 0306406157"],
    ),
    "ISSN": ("2434-561X", ["2434561x", "ISSN 2434-561X", "eISSN: 2434–561X"]),
    "SICI": (SICI, [SICI.lower(), f"info:sici/{SICI.replace('<', '%3C')}"]),
    "BICI": (
        "0471443603(1969)<31-50;ST;2>B.T.TX;1-X",
        ["BICI 0471443603(1969)<31-50;st;2>B.T.TX;1-X"],
    ),
    "PII": ("S0165-3806(96)00403-8", ["PII: S0165380696004038"]),
    "ISWC": ("T-034.524.680-1", ["t0345246801"]),
    "ISRC": ("US-RC1-76-07839", ["ISRC USRC17607839"]),
    "ISAN": (
        "0000-0000-D07A-0090-Q-0000-0000-X",
        ["ISAN 0000-0000-D07A-0090-Q", "00000000d07a0090q00000000x"],
    ),
    "URN": ("urn:nbn:de:101-2018", ["URN:NBN:de:101-2018"]),
    "PURL": (
        "http://purl.org/net/example",
        ["https://purl.org/net/example/", "purl.org/net/example"],
    ),
}


def found(client, **parameters):
    response = client.get("/api/records", parameters)
    assert response.status_code == 200, response.text
    return [one["doi"].partition("/")[2] for one in response.json()["results"]]


@pytest.fixture(params=[2000, 1], ids=["by scan", "by index"])
def registry(request, monkeypatch, press, rival):
    monkeypatch.setattr(search, "_SCANNED_FIRST", request.param)
    press.register(
        record("10.5555/a", title="The Éclair's rise", authors=["Müller, Inês"], date="1999"),
        record("10.5555/b", title="Rise of 日本の海", kind="Preprint"),
    )
    rival.register(record("10.6666/c", title="Rise and fall", kind="Book", journal=None))


@pytest.mark.usefixtures("registry")
def test_each_filter(client, rival):
    assert found(client) == found(client, q="RISE") == ["c", "b", "a"]
    assert (
        found(client, q="the eclairs muller")
        == found(client, name="Ines Müller")
        == found(client, year=1999)
        == ["a"]
    )
    assert (
        found(client, q="日本")
        == found(client, name="doi:10.5555/B")
        == found(client, type="preprint")
        == ["b"]
    )
    assert found(client, type="Article") == found(client, prefix="10.5555") == ["b", "a"]
    assert found(client, member=rival.member.pk) == found(client, member="rival", q="rise") == ["c"]
    assert (
        found(client, q="rise", year=1999, type="Book")
        == found(client, q="!?")
        == found(client, q="10.5555/none")
        == []
    )
    changed = stored.declaration("10.6666/c").changed_at.isoformat()
    assert (found(client, changed_from=changed), found(client, changed_until=changed)) == (
        ["c"],
        ["b", "a"],
    )


@pytest.mark.usefixtures("registry")
def test_paging_is_by_cursor_and_counts_nothing(client, press):
    seen, link = [], "/api/records?q=rise&rows=1"
    with CaptureQueriesContext(connection) as statements:
        while link:
            page = client.get(link).json()
            seen, link = seen + [one["doi"] for one in page["results"]], page["next"]
            press.register(record(f"10.5555/new{len(seen)}", title=f"Rise {len(seen)}"))

    assert seen == ["10.6666/c", "10.5555/b", "10.5555/a"]
    assert not [query for query in statements if "COUNT(" in query["sql"].upper()]


def test_a_legacy_identifier_however_it_is_typed(press, client):
    log = press.register(
        *(
            record(f"10.5555/{kind}", identifiers=[(kind, text)])
            for kind, (text, _) in IDENTIFIERS.items()
        )
    )
    press.deposit(fixture("every-element.xml").replace(b"D07A-0090-Q", b"D07A-0091-Q"))
    assert log.counts[2] == 0

    typed = {kind: [text, *spellings] for kind, (text, spellings) in IDENTIFIERS.items()}
    typed |= {
        "film": ["https://orcid.org/0000-0002-1825-0097", "0000000218250097"],
        "studio": ["ISNI 0000-0001-2281-955x"],
    }
    for kind, spellings in typed.items():
        for text in spellings:
            assert found(client, identifier=text) == found(client, q=text) == [kind], text
            assert client.get("/api/records", {"identifier": text}).json()["warnings"] == [], text


@pytest.mark.parametrize(
    "text",
    ["978-0-306-40615-8", "2434-5610", "T-034.524.680-2", "0000-0002-1825-0098", SICI[:-1] + "K"],
)
def test_a_wrong_check_digit_is_pointed_out(db, client, text):
    assert (
        "check digit is wrong"
        in client.get("/api/records", {"identifier": text}).json()["warnings"][0]
    )


@pytest.mark.parametrize(
    "query", ["year=soon", "type=Paper", "cursor=x", "rows=0", "changed_from=1/2/2024", "yaer=2020"]
)
def test_a_bad_filter_is_named(db, client, query):
    response = client.get(f"/api/records?{query}")

    assert (
        response.status_code,
        response.json()["detail"].startswith(query.partition("=")[0]),
    ) == (400, True)
    assert client.get(f"/?{query}").status_code == 400


def test_only_anonymous_callers_are_limited(press, client, settings):
    settings.RA_MAX_ANONYMOUS_REQUESTS = 2
    refused = [
        answer for _ in range(6) if (answer := client.get("/api/records")).status_code == 429
    ]

    assert refused[0]["Retry-After"].isdigit()
    assert {press.client.get("/api/records").status_code for _ in range(6)} == {200}


def test_one_record_and_the_home_page(press, client):
    press.deposit(fixture("crossref-journal.xml"))
    one = client.get("/api/records/10.5555/JTR.2020.170").json()

    assert (one["doi"], one["member"], one["year"], one["mirrored_from"]) == (
        "10.5555/jtr.2020.170",
        "Press",
        2021,  # That of its printed issue.
        None,
    )
    assert one["metadata"]["parts"]["funding"][0]["funder"] == "Sea Fund"
    assert 'href="/metadata/10.5555/jtr.2020.170"' in client.get("/?q=ulva&type=&year=").text
    assert "Nothing matches" in client.get("/?q=zebra").text

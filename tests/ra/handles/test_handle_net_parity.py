"""The cases recorded from Handle.Net 9.3.1. docs/resolving.md lists the deliberate differences."""

from urllib.parse import quote

import pytest
from django.test import Client
from lxml import etree

from ra.handles.models import Handle
from tests.ra.handles.api import outcome, put, set_on_prefix, value

SITE = "https://example.org/"
LOCATIONS = f"""<locations>
<location id="0" href="{SITE}uk" country="gb" weight="0"/>
<location id="1" href="{SITE}one" weight="1"/>
<location id="2" href="{SITE}see" weight="0" http_sc="303"/>
<location http_role="conneg" href_template="{SITE}meta/{{hdl}}" weight="0"/>
</locations>"""
TEMPLATE = """<namespace><template delimiter="@"><foreach><if value="type" test="equals" expression="URL">
<value data="${data}?part=${extension}"/></if></foreach></template></namespace>"""
ABC = [
    value(1, "URL", SITE + "first"),
    value(2, "URL", SITE + "second"),
    value(3, "EMAIL", "a@example.org"),
]


@pytest.fixture(autouse=True)
def _handles(press):
    set_on_prefix(allows_zero=True)
    plain = ("é", "a+b", "a b", "a#b", "a;2-x", "a%b", "dot.", "a/b/c", "a<1>")
    records = {
        **{name: [value(1, "URL", SITE + quote(name))] for name in plain},
        "Abc": ABC,
        "alias": [value(1, "HS_ALIAS", "10.5555/Abc"), value(2, "URL", SITE + "own")],
        "loop": [value(1, "HS_ALIAS", "10.5555/loop"), value(2, "URL", SITE)],
        "loc": [value(1, "URL", SITE + "plain"), value(2, "10320/loc", LOCATIONS)],
        "t": [value(1, "URL", SITE + "t"), value(2, "HS_NAMESPACE", TEMPLATE)],
    }
    for suffix, values in records.items():
        assert outcome(put(press.client, f"10.5555/{quote(suffix)}", *values)) == (201, 1)


PROXY = """
/10.5555/abc 302 first
/10.5555%2Fabc 302 first
/doi:10.5555/abc 302 first
/info:doi/10.5555/abc 302 first
/urn:doi:10.5555:abc 302 first
/urn:doi:10.5555/abc 302 first
/urn:doi:10.5555:a%2Fb%2Fc 302 a/b/c
/10.5555/abc/ 404
/10.5555/missing 404
/10.5555/%C3%A9 302 %C3%A9
/10.5555/%C3%89 404
/10.5555/e%CC%81 404
/10.5555/a+b 302 a%2Bb
/10.5555/a%2Bb 302 a%2Bb
/10.5555/a%20b 302 a%20b
/10.5555/a%23b 302 a%23b
/10.5555/a;2-x 302 a%3B2-x
/10.5555/a%25b 302 a%25b
/10.5555/dot. 302 dot.
/10.5555/a/b/c 302 a/b/c
/10.5555/a%3C1%3E 302 a%3C1%3E
/10.5555/abc?noredirect 200
/10.5555/abc?noredirect=false 200
/10.5555/abc?index=2 302 second
/10.5555/abc?index=x 302 first
/10.5555/abc?index=99 200
/10.5555/abc?type=EMAIL 200
/10.5555/abc?type=url 302 first
/10.5555/abc?type=NOPE 200
/10.5555/abc?urlappend=%3Fa=1+2 302 first?a=1+2
/10.5555/abc?foo=1 302 first
/10.5555/alias?ignore_aliases 302 own
/10.5555/alias?noredirect 200
/10.5555/alias?type=URL 302 own
/10.5555/loop 404
/10.5555/loc 302 one
/10.5555/loc?locatt=id:0 302 uk
/10.5555/loc?locatt=id:2 303 see
/10.5555/loc?locatt=id:9 302 one
/10.5555/loc?country=gb 302 uk
/10.5555/loc?type=URL 302 plain
/10.5555/t@Ch1 302 t?part=Ch1
/10.5555/missing@x 404
"""


def test_the_proxy(client):
    for path, status, *target in map(str.split, PROXY.strip().splitlines()):
        for response in (client.get(path), client.head(path)):
            assert (response.status_code, response.get("Location")) == (
                int(status),
                SITE + target[0] if target else None,
            ), path
            assert status[0] == "3" or response["Content-Type"].startswith("text/html")
    assert client.get("/", PATH_INFO="///10.5555/abc")["Location"] == SITE + "first"


def test_an_alias(client):
    for query in ("", "?urlappend=x"):
        response = client.get(f"/10.5555/alias{query}")
        assert (response.status_code, response["Location"]) == (
            301,
            f"http://ra.test/10.5555/Abc{query}",
        )
    assert SITE + "second" in client.get("/10.5555/alias?noredirect").text


def test_showurls(client):
    def shown(suffix):
        root = etree.fromstring(client.get(f"/10.5555/{suffix}?action=showurls").content)
        return [
            (e.get("href").removeprefix(SITE), e.get("weight"), e.get("mode"))
            for e in root.iter("location")
        ]

    assert shown("abc") == [("first", "1.0", "legacy"), ("second", "0.0", "legacy")]
    assert shown("loc")[3:] == [("meta/10.5555%2Floc", "0", None), ("plain", "0.0", "legacy")]


def test_accept(client):
    for accept, target in {
        "application/x-bibtex": "meta/10.5555%2Floc",
        "text/html": "one",
        "*/*": "one",
        "application/pdf": "one",
        "application/json, text/html": "one",
        "application/json, text/html;q=0.5": "meta/10.5555%2Floc",
    }.items():
        response = client.get("/10.5555/loc", headers={"Accept": accept})
        assert (response.status_code, response["Location"], response["Vary"]) == (
            302,
            SITE + target,
            "Accept",
        )


def test_writes(press):
    client, fourth = press.client, value(4, "DESC", "x")

    assert [
        outcome(put(client, "10.5555/Abc", *ABC)),
        outcome(put(client, "10.5555/Abc?overwrite=false", *ABC)),
        outcome(put(client, "10.5555/Abc?index=4", fourth)),
        outcome(put(client, "10.5555/Abc?index=4", fourth)),
        outcome(put(client, "10.5555/Abc?index=4&overwrite=false", fourth)),
        outcome(put(client, "10.5555/Abc?index=4", value(5, "DESC", "x"))),
        outcome(put(client, "10.5555/none?index=4", fourth)),
        outcome(client.delete("/api/handles/10.5555/Abc?index=4")),
        outcome(client.delete("/api/handles/10.5555/Abc?index=4")),
        outcome(client.delete("/api/handles/10.5555/none")),
    ] == [
        (200, 1),
        (409, 101),
        (201, 1),
        (200, 1),
        (409, 201),
        (400, 4),
        (404, 100),
        (200, 1),
        (400, 200),
        (404, 100),
    ]


def test_reads(client):
    def read(path):
        response = client.get(f"/api/handles/10.5555/{path}")
        return (
            *outcome(response),
            [(v["index"], v["data"]["value"]) for v in response.json().get("values", ())],
        )

    assert read("abc?index=1&type=EMAIL") == (200, 1, [(1, SITE + "first"), (3, "a@example.org")])
    assert read("abc?type=NOPE") == (200, 200, [])
    assert read("abc?index=x") == (400, 4, [])
    assert read("missing") == (404, 100, [])
    assert read("alias") == (200, 1, [(1, "10.5555/Abc"), (2, SITE + "own")])
    assert read("t@Ch1") == (200, 1, [(1, SITE + "t?part=Ch1")])
    assert outcome(client.get("/api/handles/10.9999/x")) == (400, 301)
    assert client.get("/api/handles/10.5555/abc?callback=cb").text.startswith(
        'cb({"responseCode": 1, "handle": "10.5555/abc"'
    )
    assert client.get("/api/prefixes").json() == {
        "responseCode": 1,
        "totalCount": "1",
        "prefixes": ["0.NA/10.5555"],
    }


def test_listing(press):
    for size in (3, 0):
        answer = press.client.get(f"/api/handles?prefix=10.5555&page=0&pageSize={size}").json()
        assert (answer["totalCount"], answer["pageSize"], len(answer["handles"])) == (
            str(Handle.objects.count()),
            size,
            size,
        )


def test_the_deliberate_differences(press):
    for response in (put(Client(), "10.5555/x", *ABC), Client().get("/api/handles?prefix=10.5555")):
        assert (*outcome(response), response["WWW-Authenticate"][:5]) == (401, 402, "Basic")
    assert outcome(put(press.client, "10.5555/nourl", ABC[2])) == (403, 401)
    assert Client().get("/10.5555/abc")["Vary"] == "Accept"

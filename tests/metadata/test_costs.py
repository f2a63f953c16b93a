"""What a caller with no login may make us do, and what a script on another site may read."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import AnonymousUser
from django.db import connection
from django.http import HttpResponse
from django.test import Client
from lxml import etree
from rdflib import Graph

from metadata import costs
from metadata.views import records
from ra.members import rate_limits
from tests.support.batches import record
from tests.support.clients import PASSWORD, Depositor, basic
from tests.support.pages import words

LISTING = "/oai?verb=ListRecords&metadataPrefix=oai_dc"
ROUTES = [
    "/metadata/{}",
    "/metadata/{}?format=turtle",
    "/api/records/{}",
    "/api/references/{}",
    "/api/relations/{}?direction=in",
    "/api/cited-by/{}",
    "/oai?verb=GetRecord&metadataPrefix=doi_kernel&identifier=doi:{}",
]


def large(doi, size=450_000, **options):
    """A record of about this stored size, with a small card."""
    names = ["Okafor, Ada"] * 10 + ["Long, " + "x" * 10_000] * (size // 10_000)
    return record(doi, authors=names, **options)


@pytest.fixture(autouse=True)
def clock(monkeypatch, settings):
    """A budget of two large records, and a clock that stands 15 s into a minute."""

    class Clock:
        now = 615.0

        def time(self):
            return self.now

    settings.RA_MAX_ANONYMOUS_REQUESTS = 4
    monkeypatch.setattr(rate_limits, "time", stopped := Clock())
    return stopped


@pytest.mark.parametrize("route", [*ROUTES, LISTING])
def test_a_large_record_is_limited_for_each_address_and_minute(press, client, clock, route):
    press.register(large("10.5555/large"))
    path = route.format("10.5555/large")

    answers = [client.get(path) for _ in range(3)]

    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert (answers[2]["Retry-After"], "send your login" in answers[2].text) == ("45", True)
    assert client.get(path, headers=basic("press", "wrong")).status_code in (401, 429)
    assert client.get(path, REMOTE_ADDR="192.0.2.1").status_code == 200
    assert press.client.get(path).status_code == press.browser.get(path).status_code == 200
    clock.now += 45
    assert client.get(path).status_code == 200


def test_ordinary_records_are_served_when_the_budget_is_spent(press, client):
    relation = '<relation relator="IsDerivedFrom">10.5555/small</relation>'
    press.register(record("10.5555/small"), large("10.5555/large", 1_500_000, extra=relation))
    assert [client.get("/api/records/10.5555/large").status_code for _ in "ab"] == [200, 429]

    own = [route.format("10.5555/small").replace("=in", "=out") for route in ROUTES]
    assert {client.get(path).status_code for path in own} == {200}
    assert {client.get("/metadata/10.5555/small?format=csl").status_code for _ in range(9)} == {200}
    assert "are left out just now" in words(client.get("/metadata/10.5555/small"))
    assert "is derived from this" in words(press.browser.get("/metadata/10.5555/small"))
    assert client.get("/api/relations/10.5555/small?direction=in").status_code == 429


def test_lists_of_large_cards_are_limited(press, client):
    press.register(
        record("10.5555/large", abbreviations=[f"{n}" + "x" * 10_000 for n in range(90)])
    )

    assert [client.get(path).status_code for path in ("/", "/api/records")] == [200, 429]
    assert client.get("/")["Retry-After"] == "45"


def test_an_oai_page_ends_at_a_megabyte_and_ordinary_records_are_free(press, client):
    press.register(*(large(f"10.5555/{n}", 180_000) for n in range(12)))
    path, pages = LISTING, []
    while path:
        root = etree.fromstring(client.get(path).content)
        pages.append([found.text for found in root.iterfind(".//{*}header/{*}identifier")])
        token = root.findtext(".//{*}resumptionToken")
        path = token and f"/oai?verb=ListRecords&resumptionToken={token}"

    assert [len(page) for page in pages] == [5, 5, 2]
    assert {name for page in pages for name in page} == {f"doi:10.5555/{n}" for n in range(12)}


def test_only_two_large_records_are_written_at_once(
    transactional_db, client, monkeypatch, settings
):
    settings.RA_MAX_ANONYMOUS_REQUESTS = 100
    Depositor.enrol("press", "10.5555").register(large("10.5555/large"), record("10.5555/small"))
    begun, may_end, render = threading.Semaphore(0), threading.Event(), records.render

    def held_render(*arguments):
        begun.release()
        may_end.wait(30)
        return render(*arguments)

    def read_page():
        try:
            return Client().get("/metadata/10.5555/large").status_code
        finally:
            connection.close()

    monkeypatch.setattr(records, "render", held_render)
    with ThreadPoolExecutor(2) as pool:
        pages = [pool.submit(read_page) for _ in range(2)]
        assert all(begun.acquire(timeout=30) for _ in pages)
        third, small = (client.get(f"/api/records/10.5555/{name}") for name in ("large", "small"))
        may_end.set()

    assert (third.status_code, third.get("Retry-After"), small.status_code) == (429, "2", 200)
    assert [page.result() for page in pages] == [200, 200]
    assert client.get("/api/records/10.5555/large").status_code == 200


def test_long_queries_from_a_stranger_are_charged_by_size(db, client):
    line = "|J Examples|Okafor|1||10|2020|||"
    asked = {"pid": "ada@example.org", "qdata": line + " " * 250_000 + "\n" + line}

    assert [client.post("/servlet/query", asked).status_code for _ in "ab"] == [200, 429]


def test_the_dictionary_is_written_as_turtle_only_once(db, client, monkeypatch):
    first = client.get("/api/dictionary?format=turtle&list=relator").text
    monkeypatch.delattr(Graph, "serialize")

    assert client.get("/api/dictionary?format=turtle&list=relator").text == first


@pytest.mark.parametrize(
    "path",
    [*(route.format("10.5555/a") for route in ROUTES[:-1]), "/api/records", "/api/dictionary"],
)
def test_a_browsers_preflight_is_allowed(db, client, path):
    asked = {
        "Origin": "https://reader.example",
        "Access-Control-Request-Method": "GET",
        "Access-Control-Request-Headers": "accept, authorization",
    }
    answer = client.options(path, headers=asked)

    assert answer.status_code in (200, 204)
    assert answer["Access-Control-Allow-Origin"] == "*"
    assert "GET" in answer["Access-Control-Allow-Methods"]
    assert "Authorization" in answer["Access-Control-Allow-Headers"]


def test_other_work_is_counted_as_requests_and_needs_no_slot(press, rf, monkeypatch):
    monkeypatch.setattr(costs, "_slots", threading.BoundedSemaphore(0))

    @costs.metered
    def view(request):
        costs.charge_requests(4)
        costs.charge_requests(1)
        return HttpResponse()

    def ask(**headers):
        request = rf.get("/", headers=headers)
        request.session, request.user = {}, AnonymousUser()
        return view(request).status_code

    assert [ask(), ask(), ask(**basic("press", PASSWORD))] == [200, 429, 200]

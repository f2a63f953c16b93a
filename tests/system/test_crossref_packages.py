"""habanero and crossrefapi against a running site, with only their address changed."""

import socket

import habanero
import pytest
from crossref import restful

from tests.support.batches import batch, fixture, record

pytestmark = pytest.mark.slow

ARTICLE = "10.5555/jtr.2020.170"
# More than crossrefapi takes in one page.
KELP = {f"10.5555/kelp{number}" for number in range(130)}
TOTAL = len(KELP) + 5


@pytest.fixture(scope="module", autouse=True)
def _filled(site):
    kelp = (record(doi, title=f"Kelp {doi[12:]}", issns=["2049-3630"], date="1999") for doi in KELP)
    for content in (fixture("crossref-journal.xml"), batch(*kelp)):
        assert set(site.deposit(content).codes) == {"added"}


@pytest.fixture(autouse=True)
def _only_this_machine(monkeypatch):
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        assert host == "127.0.0.1"
        return look_up(host, *arguments, **options)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(socket, "getaddrinfo", guarded)


def dois_in(*answers):
    return [item["DOI"] for answer in answers for item in answer["message"]["items"]]


def test_habanero(site):
    client = habanero.Crossref(base_url=site.url, mailto="reader@example.org", timeout=60)

    assert client.works(ids=ARTICLE)["message"]["page"] == "101-118"
    assert dois_in(client.works(query="ulva uptake", query_author="Müller")) == [ARTICLE]
    wanted = {"has_abstract": True, "from_pub_date": "2020", "type": ["journal-article", "book"]}
    assert client.works(filter=wanted, select=["DOI"])["message"]["items"] == [{"DOI": ARTICLE}]
    assert client.works(limit=0)["message"]["total-results"] == TOTAL
    paged = dois_in(*client.works(query="kelp", cursor="*", limit=40, sort="published"))
    assert sorted(paged) == sorted(KELP)
    assert len(client.random_dois(3)) == 3
    assert client.registration_agency(ARTICLE) == [client.works(ids=ARTICLE)["message"]["source"]]
    facets = client.works(facet="published:1", limit=0)["message"]["facets"]
    assert facets["published"]["values"] == {"1999": len(KELP)}

    [member] = client.members(query="press")["message"]["items"]
    assert client.members(ids=member["id"])["message"]["counts"]["total-dois"] == TOTAL
    assert client.prefixes(ids="10.5555")["message"]["name"] == "Press"
    assert client.journals(ids="1234-5679")["message"]["title"] == "Journal of Tidal Research"
    assert set(dois_in(*client.journals(ids="2049-3630", works=True, cursor="*", limit=99))) == KELP
    assert dois_in(client.types(ids="component", works=True)) == [f"{ARTICLE}.f1"]
    with pytest.raises(habanero.RequestError, match="'has-archive' is not available"):
        client.works(filter={"has_archive": True})


def test_crossrefapi(site, monkeypatch):
    # An agency behind TLS needs only the first of these. The test site has no certificate.
    monkeypatch.setattr(restful, "API", site.url.removeprefix("http://"))
    address = restful.build_url_endpoint
    monkeypatch.setattr(
        restful, "build_url_endpoint", lambda *parts: address(*parts).replace("https:", "http:", 1)
    )
    works = restful.Works()

    assert works.doi(ARTICLE)["page"] == "101-118"
    assert works.doi("10.5555/none") is None
    assert (works.doi_exists(ARTICLE), works.doi_exists("10.5555/none")) == (True, False)
    assert works.agency(ARTICLE)["DOI"] == ARTICLE
    assert [one["DOI"] for one in works.query(bibliographic="ulva uptake", editor="Chen")] == [
        ARTICLE
    ]
    assert works.count() == TOTAL
    assert works.filter(has_abstract="true", from_pub_date="2020").count() == 1
    old = works.filter(until_pub_date="1999").sort("deposited").order("asc").select("DOI")
    assert sorted(one["DOI"] for one in old) == sorted(KELP)
    assert len(list(works.sample(3))) == 3
    assert works.facet("type-name", 1)["type-name"]["values"] == {"Journal Article": len(KELP) + 1}

    [member] = restful.Members().query("press")
    assert restful.Members().works(member["id"]).count() == TOTAL
    assert restful.Prefixes().prefix("10.5555")["name"] == "Press"
    assert [one["ISSN"] for one in restful.Journals()] == [["1234-5679"], ["2049-3630"]]
    assert restful.Journals().works("2049-3630").count() == len(KELP)
    assert len(list(restful.Types().all())) == restful.Types().count() == 30

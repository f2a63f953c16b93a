"""Publishers' and generators' own files, and names seen in the wild."""

import html
import io
from urllib.parse import quote

import pytest
from django.core.management import call_command
from lxml import etree

from schemas.names import prefix_of, to_path
from schemas.validation.urls import to_ascii
from tests.ra.handles.api import put, value
from tests.support import content_types, reference, stored
from tests.support.batches import article, crossref, fixture, journal, record
from tests.support.clients import Depositor, target

pytestmark = reference.needed


def holder_of(dois):
    return Depositor.enrol("press", *{prefix_of(doi) for doi in dois})


@pytest.mark.slow
@pytest.mark.parametrize("row", reference.full_deposits(valid=True), ids=lambda row: row["file"])
def test_a_valid_file_registers_every_doi(db, row):
    content = reference.deposit(row)
    dois = reference.dois_in(content)
    log = holder_of(doi for doi, _ in dois).deposit(content)

    assert [(line.doi, line.code) for line in log.records] == [(doi, "added") for doi, _ in dois]
    assert not any("duplicate" in line.warnings for line in log.records)
    for doi, url in dois:
        assert target(doi) == (to_ascii(url) or f"http://ra.test/metadata/{doi}")
    assert stored.audit() == []


@pytest.mark.slow
def test_with_the_xsds_installed_we_agree_with_the_manifest(press):
    call_command("install_schemas", reference.FOLDER / "xsd" / "crossref", stdout=io.StringIO())
    rows = sorted(reference.full_deposits(), key=lambda row: row["schema_version"])
    logs = {row["file"]: press.deposit(reference.deposit(row)) for row in rows}

    assert {name: log.http_status for name, log in logs.items()} == {
        row["file"]: 200 if row["xsd_valid"] == "yes" else 422 for row in rows
    }
    assert {log.root.get("validation") for log in logs.values() if log.http_status == 200} == {
        "crossref-xsd"
    }
    messages = [line.message for log in logs.values() for line in log.records]
    assert not [text for text in messages if "{http" in text or "facet" in text]

    own = [crossref(body) for body, _, _ in content_types.BODIES.values()]
    own += [fixture("crossref-journal.xml"), crossref(journal(article("\n 10.5555/padded ")))]
    assert [press.deposit(content).http_status for content in own] == [200] * len(own)


def test_awkward_names_register_and_resolve_apart(db):
    dois = reference.awkward_dois()
    log = holder_of(dois).send(
        *(record(doi, f"https://a.example/{n}", title=str(n)) for n, doi in enumerate(dois))
    )

    assert [(line.doi, line.code) for line in log.records] == [(doi, "added") for doi in dois]
    assert [target(doi) for doi in dois] == [f"https://a.example/{n}" for n in range(len(dois))]
    assert len({doi.lower() for doi in dois}) == len(dois) - 1


@pytest.mark.parametrize(
    "row", reference.resource_deposits(valid=True), ids=lambda row: row["file"]
)
def test_a_resource_only_file_applies_once_its_dois_exist(db, row):
    content = reference.deposit(row)
    dois = [name.text.strip() for name in etree.fromstring(content).iterfind("{*}body/*/{*}doi")]
    press = holder_of(dois)
    assert press.deposit(content).codes == ["unknown-doi"] * len(dois)

    press.register(*map(record, set(dois)))
    assert press.deposit(content).codes == ["updated"] * len(dois)
    assert press.deposit(content).codes == ["unchanged"] * len(dois)
    assert stored.audit() == []


@pytest.mark.slow
def test_awkward_names_work_on_every_route(db, client):
    dois = reference.awkward_dois()
    press = holder_of(dois)
    press.register(*(record(doi, title=str(n)) for n, doi in enumerate(dois)))

    for doi in dois:
        for path in (to_path(doi), quote(doi, safe="")):
            for route in ("/doi:{}", "/urn:doi:{}", "/info:doi/{}", "/{}?index=1"):
                assert client.get(route.format(path)).status_code == 302, (route, doi)
            for route in ("/{}?noredirect", "/metadata/{}"):
                assert doi in html.unescape(
                    client.get(route.format(path), headers={"Accept": "text/html"}).text
                )
            assert client.get(f"/api/handles/{path}").json()["handle"] == doi
            assert client.get(f"/doiRA/{path}").json() == [
                {"DOI": doi, "RA": "DOI Registration Agency"}
            ]
            for route in ("structure", "services", "records"):
                assert client.get(f"/api/{route}/{path}").json()["doi"] == doi
            for route in ("relations", "references", "cited-by"):
                assert press.client.get(f"/api/{route}/{path}").status_code == 200
        asked = {
            "verb": "GetRecord",
            "metadataPrefix": "doi_kernel",
            "identifier": f"doi:{to_path(doi)}",
        }
        assert (
            etree.fromstring(client.get("/oai", asked).content).findtext(".//{*}referentDoiName")
            == doi
        )
        assert press.client.get("/api/records", {"q": doi}).json()["results"][0]["doi"] == doi
        assert put(press.client, f"{path}?index=2", value(2, "DESC", "x")).status_code == 201
        assert press.client.delete(f"/api/handles/{path}?index=2").status_code == 200

    listed = "\n".join(dois).encode()
    assert [
        line.split("|")[-2] for line in press.post("/queries", listed).text.splitlines()
    ] == dois
    assert [result["doi"] for result in press.post("/references", listed).json()["results"]] == dois
    moves = "".join(f"{doi}\thttps://new.example/\n" for doi in dois)
    assert [(line.doi, line.code) for line in press.deposit(moves.encode()).records] == [
        (d, "updated") for d in dois
    ]

"""Requests in the shapes that DataCite's known clients send. tests/system has the real package."""

import json

from lxml import etree

from tests.deposits.api.datacite.calls import DOI, JSON_API, TEXT, URL, XML, answer, create, read
from tests.support import datacite
from tests.support.clients import PASSWORD, basic, target

WANTS_XML = {"Accept": "application/xml"}


def after_challenge(client, method, path, body="", content_type=XML, headers=None):
    """Send a request as Apache HttpClient does: with no login until it is challenged."""
    first = client.generic(method, path, body, content_type, headers=headers)
    assert (first.status_code, first["WWW-Authenticate"].split()[0]) == (401, "Basic")
    headers = {**(headers or {}), **basic("press", PASSWORD)}
    return client.generic(method, path, body, content_type, headers=headers)


def test_inveniordm(press, client):
    def send(method, path, attributes):
        body = json.dumps({"data": {"attributes": attributes}})
        return press.client.generic(method, path, body, JSON_API)

    person = {"name": "Lee, Kim", "nameType": "Personal", "givenName": "Kim", "familyName": "Lee"}
    metadata = datacite.attributes(
        creators=[{**person, "nameIdentifiers": [], "affiliation": [{"name": "Sea Lab"}]}],
        publicationYear="2024",
        publisher={"name": "Coastal Data Archive"},
        types={"resourceTypeGeneral": "Dataset", "resourceType": ""},
        identifiers=[
            {"identifier": DOI, "identifierType": "DOI"},
            {"identifier": "oai:data.example.org:1", "identifierType": "oai"},
        ],
        schemaVersion="http://datacite.org/schema/kernel-4",
        url=URL,
        event="publish",
    )

    created = send("POST", "/dois", {**metadata, "prefix": "10.5555"})
    assert (created.status_code, created.json()["data"]["id"]) == (201, DOI)
    assert send("PUT", f"/dois/{DOI}", {"event": "hide"}).status_code == 200
    assert client.get(f"/dois/{DOI}").status_code == 404
    assert send("PUT", f"/dois/{DOI}", {**metadata, "version": "v2"}).status_code == 200
    found = read(client)
    assert (found["version"], found["publicationYear"]) == ("v2", 2024)
    assert found["identifiers"] == metadata["identifiers"][1:]

    (error,) = send("PUT", f"/dois/{DOI}", {**metadata, "titles": []}).json()["errors"]
    assert (error["source"], error["title"]) == ("titles", "titles is missing; add it.")


def test_dataverse(press, client):
    name, url = "10.5555/FK2/AB12CD", "https://dv.example.org/citation?persistentId=doi:10.5555/A"
    path, xml = f"/mds/metadata/{name}", datacite.resource(doi=name)

    def status(*request, **options):
        return after_challenge(client, *request, **options).status_code

    assert status("GET", path, headers=WANTS_XML) == 404
    assert status("POST", "/mds/metadata", xml) == 201
    assert status("GET", path, headers=WANTS_XML) == 200
    assert status("DELETE", f"/dois/{name}") == 204
    assert status("GET", path, headers=WANTS_XML) == 404

    assert status("POST", "/mds/metadata", xml) == 201
    assert status("POST", "/mds/doi", f"doi={name}\nurl={url}", TEXT) == 201
    assert status("DELETE", path) == 200
    assert (target(name), read(press.client, name)["state"]) == (url, "registered")


def test_dspace(press, rival, client):
    create(rival, "10.6666/theirs")
    name = etree.fromstring(datacite.KERNEL_3).findtext("{*}identifier")

    def status(*request):
        return after_challenge(client, *request).status_code

    assert status("GET", f"/mds/metadata/{name}") == 404
    assert status("POST", "/mds/metadata/", datacite.KERNEL_3) == 201
    assert status("GET", f"/mds/metadata/{name}") == 200
    assert status("GET", f"/mds/doi/{name}") == 204
    assert status("POST", "/mds/doi/", f"doi={name}\nurl={URL}\n", TEXT) == 201
    assert answer(after_challenge(client, "GET", f"/mds/doi/{name}")) == (200, URL)
    assert status("GET", "/mds/doi/10.6666/theirs") == 403


def test_ojs(press):
    def export(xml):
        stored = press.client.generic("POST", "/mds/metadata", xml, XML)
        if stored.status_code >= 400:
            return stored
        return press.client.generic("POST", "/mds/doi", f"doi={DOI}\nurl={URL}", TEXT)

    failed = export(datacite.resource(publicationYear="<publicationYear>24</publicationYear>"))
    assert (failed.status_code, "line 6" in failed.text) == (400, True)
    for title in ("First", "Corrected"):
        xml = datacite.resource(titles=f"<titles><title>{title}</title></titles>")
        assert answer(export(xml)) == (201, "OK")
        assert read(press.client)["titles"] == [{"title": title}]
    assert target(DOI) == URL

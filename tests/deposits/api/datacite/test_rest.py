"""Creating, reading, changing and deleting through /dois."""

import base64
import json
import re
import sys

import pytest
from lxml import etree

from metadata.models import Draft, Version
from tests.deposits.api.datacite.calls import (
    DOI,
    JSON_API,
    URL,
    attributes_in,
    create,
    encoded,
    errors_in,
    post,
    put,
    read,
    send,
    warnings_in,
)
from tests.support import datacite, stored
from tests.support.batches import record
from tests.support.clients import target

DATACITE_XML = "application/vnd.datacite.datacite+xml"


def test_a_published_doi_resolves_and_is_public(press, client):
    response = post(press, **datacite.attributes(doi="10.5555/Tides", url=URL, event="publish"))

    data = response.json()["data"]
    assert (response.status_code, data["id"], data["type"]) == (201, DOI, "dois")
    assert response["Location"].endswith("/dois/10.5555/tides")
    assert data["relationships"]["client"]["data"] == {
        "id": str(press.member.pk),
        "type": "clients",
    }
    assert target(DOI) == URL
    found = read(client, "10.5555/TIDES")
    assert found == data["attributes"]
    expected = {
        "prefix": "10.5555",
        "suffix": "tides",
        "titles": [{"title": "Tides"}],
        "publisher": "Coastal Data Archive",
        "publicationYear": 2024,
        "published": "2024",
        "subjects": [],
        "language": None,
        "url": URL,
        "state": "findable",
        "isActive": True,
        "source": "api",
        "metadataVersion": 0,
    }
    assert {key: found[key] for key in expected} == expected
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.000Z", found["registered"])
    assert etree.fromstring(base64.b64decode(found["xml"])).findtext("{*}titles/*") == "Tides"


def test_a_write_is_one_version_with_its_account_and_channel(press):
    create(press, event="register")
    put(press, titles=[{"title": "Waves"}], url=f"{URL}/2", event="publish")
    put(press, titles=[{"title": "Waves"}], url=f"{URL}/2", event="publish")

    versions = Version.objects.order_by("number")
    assert [(one.account, one.channel, one.snapshot.hidden) for one in versions] == [
        (press.account, "datacite-rest", True),
        (press.account, "datacite-rest", False),
    ]
    assert json.loads(versions[1].snapshot.source)["data"]["attributes"]["url"] == f"{URL}/2"


def test_a_draft_needs_only_a_prefix_and_only_its_owner_sees_it(press, rival, client):
    draft = attributes_in(post(press, prefix="10.5555"), 201)

    name = draft["doi"]
    assert re.fullmatch(r"10\.5555/[0-9a-z]{4}-[0-9a-z]{2}\d\d", name)
    assert (draft["state"], draft["registered"], draft["titles"]) == ("draft", None, [])
    assert target(name) is None
    assert read(press.client, name) == draft
    for stranger in (client, rival.client):
        assert errors_in(stranger.get(f"/dois/{name}"), 404) == {
            None: "The resource you are looking for doesn't exist."
        }


def test_a_draft_is_filled_in_by_parts_and_then_published(press):
    post(press, doi=DOI, titles=[{"title": "Tides"}], contentUrl=[f"{URL}.csv"])
    put(press, creators=[{"name": "Lee, Kim"}], publicationYear="2024")

    refused = errors_in(put(press, event="publish"))
    assert set(refused) == {"url", "publisher", "types"}
    assert refused["url"] == "Can't be blank"
    assert read(press.client)["state"] == "draft"

    put(press, publisher={"name": "Archive"}, types={"resourceTypeGeneral": "Dataset"}, url=URL)
    published = attributes_in(put(press, event="publish"))
    assert (published["state"], published["titles"]) == ("findable", [{"title": "Tides"}])
    assert published["contentUrl"] == [f"{URL}.csv"]
    assert target(DOI) == URL
    assert not Draft.objects.exists()


@pytest.mark.parametrize(
    ("start", "event", "state", "warnings"),
    [
        (None, "register", "registered", []),
        (None, "publish", "findable", []),
        (None, "hide", "draft", ["event-not-applied"]),
        (None, "show", "draft", ["event-not-applied"]),
        ("register", "register", "registered", []),
        ("register", "publish", "findable", []),
        ("register", "hide", "registered", []),
        ("register", "show", "findable", []),
        ("publish", "register", "findable", ["event-not-applied"]),
        ("publish", "publish", "findable", []),
        ("publish", "hide", "registered", []),
        ("publish", "show", "findable", []),
    ],
)
def test_events(press, client, start, event, state, warnings):
    create(press, event=start)

    response = put(press, event=event, state="draft")

    assert (attributes_in(response)["state"], warnings_in(response)) == (state, warnings)
    assert target(DOI) == (None if state == "draft" else URL)
    assert client.get(f"/dois/{DOI}").status_code == (200 if state == "findable" else 404)


def test_an_update_keeps_replaces_and_clears(press):
    subjects = [{"subject": "sea"}, {"subject": "moon"}]
    create(press, subjects=subjects, version="1", language="en", sizes=["2 MB"], event="register")

    response = send(
        press, "PATCH", f"/dois/{DOI}", subjects=[{"subject": "salt"}], version=None, sizes=[], x=1
    )

    found = attributes_in(response)
    assert (found["subjects"], found["version"], found["sizes"]) == (
        [{"subject": "salt"}],
        None,
        [],
    )
    assert (found["language"], found["url"], found["state"]) == ("en", URL, "registered")
    assert found["metadataVersion"] == 1


@pytest.mark.parametrize("event", [None, "publish"])
def test_sending_back_what_was_read_changes_nothing(press, event):
    post(press, xml=encoded(datacite.EVERYTHING), doi=DOI, url=URL, event=event)
    before = read(press.client, query="?publisher=true&affiliation=true")

    assert put(press, **before).status_code == 200

    assert read(press.client, query="?publisher=true&affiliation=true") == before
    assert press.client.get(f"/dois/{DOI}/activities").json()["meta"]["total"] == 1


@pytest.mark.parametrize("event", [None, "publish"])
def test_sending_back_plain_names_keeps_their_identifiers(press, event):
    objects = "?publisher=true&affiliation=true"
    post(press, xml=encoded(datacite.EVERYTHING), doi=DOI, url=URL, event=event)
    before, plain = read(press.client, query=objects), read(press.client)
    added = {"name": "Lee, Kim", "affiliation": [], "nameIdentifiers": []}

    put(press, **{**plain, "creators": [added, *plain["creators"]]})

    after = read(press.client, query=objects)
    assert after["creators"] == [added, *before["creators"]]
    affiliation = after["creators"][1]["affiliation"][0]
    assert affiliation["affiliationIdentifier"] == "https://ror.org/05gq02987"
    assert after["contributors"] == before["contributors"]
    assert after["publisher"]["publisherIdentifier"] == "https://ror.org/04z8jg394"


@pytest.mark.parametrize(("sent", "name"), [({"name": "Sea Lab"}, "Sea Lab"), ("Other", "Other")])
def test_an_object_or_another_name_replaces_the_publisher_whole(press, sent, name):
    create(press, publisher={"name": "Sea Lab", "publisherIdentifier": "https://ror.org/04wxnsj81"})

    put(press, publisher=sent)

    assert read(press.client, query="?publisher=true")["publisher"] == {"name": name}


def test_a_deeply_nested_person_is_no_server_error(press):
    create(press)
    statuses = set()

    for depth in range(sys.getrecursionlimit() - 150, sys.getrecursionlimit(), 2):
        nested = "[" * depth + "]" * depth
        body = '{"data": {"attributes": {"creators": [{"name": "Lee", "x": ' + nested + "}]}}}"
        statuses.add(press.client.generic("PUT", f"/dois/{DOI}", body, JSON_API).status_code)

    assert statuses <= {200, 400}


def test_xml_comes_back_whole_under_the_requests_doi(press, client):
    post(press, xml=encoded(datacite.EVERYTHING), doi=DOI, url=URL)
    put(press, event="publish")

    response = client.get(f"/dois/{DOI}", headers={"Accept": DATACITE_XML})

    assert response["Content-Type"] == f"{DATACITE_XML}; charset=utf-8"
    lost = datacite.values_in(datacite.EVERYTHING) - datacite.values_in(response.content)
    assert {path for path, _ in lost} <= {"identifier"}
    assert etree.fromstring(response.content).findtext("{*}identifier") == DOI


def test_xml_replaces_the_metadata_and_attributes_beside_it_win(press):
    create(press, language="en")
    xml = encoded(datacite.resource("<version>2</version>"))

    found = attributes_in(put(press, xml=xml, titles=[{"title": "Waves"}]))

    assert (found["titles"], found["version"], found["language"]) == (
        [{"title": "Waves"}],
        "2",
        None,
    )


def test_xml_names_its_doi_in_any_encoding_and_with_broken_lines(press):
    text = datacite.resource(titles="<titles><title>Marées</title></titles>")
    xml = base64.encodebytes(text.encode("utf-16")).decode()

    assert attributes_in(post(press, xml=xml, url=URL, event="publish"), 201)["doi"] == DOI
    assert "Marées" in Version.objects.get().snapshot.source


def test_the_query_string_chooses_names_or_objects(press, client):
    affiliation = {"name": "Sea Lab", "affiliationIdentifier": "https://ror.org/04wxnsj81"}
    create(press, creators=[{"name": "Lee, Kim", "affiliation": [affiliation]}])

    plain, full = read(client), read(client, query="?publisher=true&affiliation=true")

    assert plain["creators"][0]["affiliation"] == ["Sea Lab"]
    assert full["creators"][0]["affiliation"] == [affiliation]
    assert full["publisher"] == {"name": "Coastal Data Archive"}


def test_relationships_and_what_is_included(press, client):
    part = {"relatedIdentifier": "10.5555/P", "relatedIdentifierType": "DOI"}
    create(
        press, relatedIdentifiers=[{**part, "relationType": "HasPart"}], contentUrl=[f"{URL}.nc"]
    )

    document = client.get(f"/dois/{DOI}?include=client,media").json()

    assert document["data"]["attributes"]["partCount"] == 1
    assert document["data"]["relationships"]["parts"]["data"] == [
        {"id": "10.5555/p", "type": "dois"}
    ]
    assert [(one["type"], one["attributes"]) for one in document["included"]] == [
        ("clients", {"name": "Press"}),
        ("media", {"url": f"{URL}.nc", "mediaType": "application/octet-stream"}),
    ]


@pytest.mark.parametrize("event", [None, "register", "publish"])
def test_a_repeated_post_is_refused(press, event):
    create(press, event=event)

    response = post(press, doi=DOI.upper(), titles=[{"title": "Other"}])

    assert errors_in(response) == {"doi": "This DOI has already been taken"}
    assert response.json()["errors"][0]["uid"] == DOI
    assert read(press.client)["titles"] == [{"title": "Tides"}]


def test_a_put_creates_an_unknown_name_and_never_renames(press):
    response = put(press, doi="10.5555/other")

    assert attributes_in(response, 201)["doi"] == DOI
    assert warnings_in(response) == ["other-doi"]


def test_only_a_draft_can_be_deleted(press):
    create(press, "10.5555/draft", event=None)
    create(press)

    assert press.client.delete("/dois/10.5555/draft").status_code == 204
    assert press.client.delete("/dois/10.5555/draft").status_code == 404
    assert errors_in(press.client.delete(f"/dois/{DOI}"), 405) == {None: "Method not allowed"}
    assert target(DOI) == URL


@pytest.mark.parametrize(
    ("sent", "source", "words"),
    [
        ({"url": "data.example.org"}, "url", "URL is not valid"),
        ({"url": None}, "url", "Can't be blank"),
        ({"url": f"https://doi.org/{DOI}"}, "url", "own link"),
        ({"url": 7}, "url", "must be text"),
        ({"contentUrl": ["javascript:alert(1)"]}, "contentUrl", "URL is not valid"),
        ({"creators": []}, "creators", "is missing"),
        ({"types": {"resourceTypeGeneral": "Datset"}}, "types", "did you mean Dataset?"),
        ({"event": "pubish"}, "event", "did you mean publish?"),
        ({"xml": "<resource/>"}, "xml", "base64"),
        ({"xml": encoded("<resource")}, "xml", "Line 1"),
        ({"xml": encoded(datacite.resource(publisher="<publisher/>"))}, "publisher", "Line 5"),
    ],
)
def test_a_faulty_update_names_its_attribute_and_changes_nothing(press, sent, source, words):
    before = create(press)

    refused = errors_in(put(press, **{"event": "hide", **sent}))

    assert list(refused) == [source]
    assert words in refused[source]
    assert read(press.client) == before


@pytest.mark.parametrize("sent", [{}, {"doi": "tides"}, {"doi": "10.5555"}, {"doi": "10.5555/\n."}])
def test_a_post_needs_a_usable_name(press, sent):
    assert list(errors_in(post(press, **sent))) == ["doi"]


@pytest.mark.parametrize("body", ["", "{", "[]", "{}", '{"data": {"attributes": 1}}', "[" * 10**5])
def test_a_body_of_the_wrong_shape(press, body):
    response = press.client.generic("POST", "/dois", body, JSON_API)

    assert (response.status_code, response.json()["errors"][0]["status"]) == (400, "400")


def test_the_answer_has_the_readers_and_the_writers_warnings(press):
    create(press)
    orcid = {"nameIdentifier": "0000-0002-1825-0098", "nameIdentifierScheme": "ORCID"}
    creators = [{"name": "Lee, Kim", "nameIdentifiers": [orcid]}]
    copy = datacite.attributes(doi="10.5555/copy", creators=creators, url=URL, event="publish")

    response = post(press, **copy)

    assert (response.status_code, len(warnings_in(response))) == (201, 2)
    first, second = response.json()["meta"]["warnings"]
    assert first["code"] == "bad-check-digit"
    assert DOI in second["title"]


@pytest.mark.parametrize(
    ("accept", "status", "media_type"),
    [
        ("", 200, "application/json"),
        (JSON_API, 200, JSON_API),
        ("text/html,application/xml;q=0.9,*/*;q=0.8", 200, "application/json"),
        ("application/x-bibtex", 200, "application/x-bibtex"),
        ("image/png", 406, "application/json"),
    ],
)
def test_content_types(press, client, accept, status, media_type):
    create(press)

    response = client.get(f"/dois/{DOI}", headers={"Accept": accept})

    assert (response.status_code, response["Content-Type"].split(";")[0]) == (status, media_type)


def test_a_doi_from_another_format_is_readable(press, client):
    press.register(record("10.5555/a", title="On tides"))

    found = read(client, "10.5555/a")

    assert found["titles"][0]["title"] == "On tides"
    assert found["types"]["resourceTypeGeneral"] == "JournalArticle"
    assert client.get("/dois/10.5555/a/get-url").json() == {"url": "https://press.example.org/a"}


@pytest.mark.parametrize("name", ["10.5555/a/activities", "10.5555/É<b>#?%2F+ x", "10.5555/a//b/"])
def test_awkward_names(press, client, name):
    create(press, "10.5555/a")

    response = post(press, **datacite.attributes(doi=name, url=URL, event="publish"))

    assert response["Location"].isascii()
    assert client.get(response["Location"]).json()["data"]["id"] == name.replace("F", "f")
    assert stored.handle(name).name == name


@pytest.mark.parametrize(
    ("character", "code"), [("\0", "0000"), ("\x01", "0001"), ("\ud800", "D800")]
)
def test_a_name_with_a_control_character_is_refused(press, character, code):
    whole = datacite.attributes(doi=f"10.5555/a{character}b", url=URL, event="publish")

    refused = errors_in(post(press, **whole))

    assert refused == {"doi": f"doi holds the invisible character U+{code}; remove it."}
    assert not Version.objects.exists()


def test_random_names_are_not_reserved(press):
    names = press.client.get("/dois/random?prefix=10.5555&size=3").json()["dois"]

    assert len(set(names)) == 3
    assert post(press, doi=names[0]).status_code == 201
    assert press.client.get("/dois/random").status_code == 400


@pytest.mark.parametrize("event", [None, "publish"])
def test_validation_answers_200_and_stores_nothing(press, event):
    whole = datacite.attributes(url=URL, event=event)

    assert attributes_in(send(press, "POST", "/dois/validate", **whole))["doi"] == DOI
    refused = send(press, "POST", "/dois/validate", **{**whole, "titles": []})
    assert list(errors_in(refused, 200)) == ["titles"]
    assert press.client.get(f"/dois/{DOI}").status_code == 404


def test_activities_show_their_changes_to_the_owner_alone(press, client):
    create(press, event="register", titles=[{"title": "Secret"}])
    put(press, titles=[{"title": "Tides"}], publicationYear=2025, event="publish")
    put(press, url=f"{URL}/2")
    path = f"/dois/{DOI}/activities"

    moved, published, created = (one["attributes"] for one in press.client.get(path).json()["data"])

    assert (moved["version"], moved["changes"]) == (3, {"url": [URL, f"{URL}/2"]})
    assert published["changes"] == {
        "aasm_state": ["registered", "findable"],
        "publication_year": [2024, 2025],
        "titles": [[{"title": "Secret"}], [{"title": "Tides"}]],
    }
    assert (created["action"], created["changes"]["url"]) == ("create", URL)
    assert (created["account"], created["channel"]) == ("press", "datacite-rest")
    assert created["prov:wasDerivedFrom"] == f"https://doi.org/{DOI}"
    second = press.client.get(f"{path}?page[size]=1&page[number]=2").json()
    assert [one["attributes"] for one in second["data"]] == [published]
    assert press.client.get(f"{path}?page[number]=9").json()["data"] == []
    public = client.get(path)
    assert [one["attributes"]["changes"] for one in public.json()["data"]] == [{}, {}, {}]
    assert "press" not in public.text
    put(press, event="hide")
    assert client.get(path).status_code == 404


def test_a_draft_has_activities(press):
    post(press, doi=DOI)
    put(press, url=URL)

    listed = press.client.get(f"/dois/{DOI}/activities").json()["data"]

    changes = [one["attributes"]["changes"] for one in listed]
    assert changes == [{"url": [None, URL]}, {"aasm_state": "draft"}]


def test_every_described_operation_is_served(press, client):
    paths = client.get("/api/schema/?format=json").json()["paths"]
    described = [
        (method, path.replace("{doi}", DOI))
        for path, operations in paths.items()
        if path.startswith(("/dois", "/mds"))
        for method in operations
        if method != "delete"
    ]
    create(press, contentUrl=[URL])

    statuses = {press.client.generic(method, path).status_code for method, path in described}

    assert len(described) == 18
    assert statuses == {200, 400}

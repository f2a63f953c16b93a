"""Memberships, profiles, services and the agency as handle values, in the API and the SQL views."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from metadata.writer import Actor, Writer, edits
from ra.handles import agency
from ra.handles.models import Handle, Profile, Service
from ra.handles.profiles import built_in
from schemas.names import key_of
from tests.metadata.reading_back import xml
from tests.ra.handles.api import outcome, put, set_on_prefix, value
from tests.ra.handles.test_profiles import joining, profile
from tests.ra.handles.test_sql_views import STATEMENTS, rows
from tests.support import reference
from tests.support.batches import EXAMPLE, record
from tests.support.clients import target

AGENCY = "10.5555/agency"


def values_of(client, name):
    """The name's types and data, which the Handle API and the SQL view must agree on."""
    served = client.get(f"/api/handles/{name}").json()["values"]
    in_view = rows(
        """SELECT idx, type, data, to_char(to_timestamp(timestamp) AT TIME ZONE 'UTC',
                  'YYYY-MM-DD"T"HH24:MI:SS"Z"') FROM handles WHERE handle = %s ORDER BY idx""",
        key_of(name).encode(),
    )
    assert [(index, kind.decode(), data.decode(), at) for index, kind, data, at in in_view] == [
        (found["index"], found["type"], found["data"]["value"], found["timestamp"])
        for found in served
    ]
    return [(found["type"], found["data"]["value"]) for found in served]


def test_a_doi_has_a_value_for_each_profile_that_its_record_names(press, client):
    films, music = profile("Films"), profile("Music")
    press.register(joining("10.5555/a", music, films), record("10.5555/b"))

    url = ("URL", "https://press.example.org/a")
    assert values_of(client, "10.5555/a") == [
        url,
        ("DOI.PROFILE", films.doi),
        ("DOI.PROFILE", music.doi),
    ]
    assert values_of(client, "10.5555/b") == [url]
    assert len(client.get("/api/handles/10.5555/a?type=DOI.").json()["values"]) == 2
    assert client.get("/api/handles/0.TYPE/DOI.PROFILE").json()["responseCode"] == 1
    assert Handle.objects.named("10.5555/a").plain
    assert target("10.5555/a") == url[1]


def test_a_profile_has_its_parents_and_services_at_the_cost_of_one_row(db, client):
    films, works = profile("Films"), profile("Works")
    films.parents.add(works)
    service = Service.objects.create(name="Rights", description="Ask to reuse.")
    with CaptureQueriesContext(connection) as statements:
        films.services.add(service)

    assert sum(not query["sql"].startswith("SELECT") for query in statements) == 1
    assert values_of(client, films.doi) == [
        ("URL", f"http://ra.test/profiles/{films.pk}"),
        ("DESC", "About Films"),
        ("DOI.PROFILE", works.doi),
        ("DOI.SERVICE", service.doi),
    ]


def add_service(admin_client, **fields):
    form = {
        "name": "Rights",
        "description": "Ask to reuse.",
        "instances-TOTAL_FORMS": 1,
        "instances-INITIAL_FORMS": 0,
        "instances-0-provider": "Clearing House",
        "instances-0-url_template": "https://c.example/?doi={doi}",
    }
    return admin_client.post("/admin/handles/service/add/", form | fields)


def test_a_service_describes_itself_to_people_and_to_programs(admin_client, client):
    interface = {
        "interface_url": "https://c.example/api.json",
        "interface_type": "application/json",
    }
    add_service(admin_client, **interface)
    service = Service.objects.get(name="Rights")

    assert values_of(client, service.doi)[1:] == [
        ("DESC", "Ask to reuse."),
        ("DOI.INTERFACE", "https://c.example/api.json"),
        ("DOI.INTERFACE.TYPE", "application/json"),
        ("DOI.BINDING", "https://c.example/?doi={doi}"),
    ]
    assert 'href="https://c.example/api.json"' in client.get(target(service.doi)).text


@pytest.mark.parametrize(
    ("url", "media_type", "words"),
    [
        ("javascript:alert(1)", "text/html", "https://"),
        ("https://c.example/api", "", "Give the description&#x27;s media type"),
        ("https://c.example/api", "JSON", "Write a media type"),
        ("", "application/json", "Give the description&#x27;s URL"),
    ],
)
def test_an_unusable_interface_is_refused(admin_client, url, media_type, words):
    assert words in add_service(admin_client, interface_url=url, interface_type=media_type).text
    assert not Service.objects.filter(name="Rights").exists()


def test_base_has_a_service_that_gives_the_kernel(press, client):
    press.register(record("10.5555/a#b"))
    [service] = client.get("/api/services/10.5555/a%23b").json()["services"]
    declaration = client.get(service["instances"][0]["url"])

    assert (service["doi"], service["name"]) == ("10.service/0", "Standard metadata")
    assert "<referentDoiName>10.5555/a#b</referentDoiName>" in declaration.text
    described = client.get(service["interface"]["url"])
    assert described["Content-Type"].startswith(service["interface"]["media_type"])
    assert ("DOI.SERVICE", "10.service/0") in values_of(client, "10.profile/1")
    assert values_of(client, "10.service/0")[-1] == (
        "DOI.BINDING",
        "http://ra.test/metadata/{doi:path}?format=kernel",
    )


def test_the_built_in_service_leaves_older_services_their_numbers_and_names(db):
    Service.objects.all().delete()
    older = Service.objects.create(name="Standard metadata", description="Ours.")
    built_in.add_missing("default")
    assert list(Service.objects.values_list("pk", "name")) == [
        (0, "Standard metadata 2"),
        (older.pk, "Standard metadata"),
    ]


def test_staff_cannot_take_the_kernel_service_from_base(admin_client):
    form = {"name": "Base", "description": "All."}
    assert admin_client.post("/admin/handles/profile/1/change/", form).status_code == 302
    assert [service.pk for service in Profile.objects.get(pk=1).services.all()] == [0]


def test_a_client_may_send_back_the_values_that_it_read(press, client):
    films = profile("Films")
    press.register(joining("10.5555/a", films))
    url, membership = client.get("/api/handles/10.5555/a").json()["values"]
    url["data"] = "https://press.example.org/moved"

    assert outcome(put(press.client, "10.5555/a", url, membership)) == (200, 1)
    assert [stored.type for stored in Handle.objects.named("10.5555/a").values] == ["URL"]
    for forged in (
        value(7, "DOI.PROFILE", "10.profile/9"),
        value(membership["index"], "DESC", "x"),
    ):
        assert put(press.client, "10.5555/a", url, forged).status_code == 403
    assert values_of(client, "10.5555/a") == [("URL", url["data"]), ("DOI.PROFILE", films.doi)]


def test_a_withdrawn_doi_has_only_its_tombstone_with_a_time(press, client):
    press.register(joining("10.5555/a", profile("Films")))
    Writer(Actor(None, None, "admin")).apply_one(edits.withdrawal("10.5555/a", "Sent in error."))
    assert values_of(client, "10.5555/a") == [("URL", "http://ra.test/metadata/10.5555/a")]


def test_a_prefixs_handle_shows_its_values_whatever_its_locations(press, client):
    films = profile("Films")
    locations = '<locations><location href_template="https://mirror.example/{hdl}"/></locations>'
    set_on_prefix(locations=locations).profiles.add(films)
    page = client.get("/0.NA/10.5555")
    assert (page.status_code, "10320/loc" in page.text, films.doi in page.text) == (200, True, True)


def test_the_agencys_doi_resolves_and_is_a_party(press, client, settings):
    press.register(record("10.5555/a"))
    named = xml("10.5555/a", "kernel").findtext("{*}registrationAgencyDoiName")
    declaration = xml(named, "kernel")

    assert (named, target(named.upper())) == (AGENCY, "http://ra.test/")
    assert declaration.findtext("{*}referentParty/{*}name/{*}value") == settings.RA_NAME
    assert values_of(client, named) == [("URL", "http://ra.test/"), ("DESC", settings.RA_NAME)]
    assert client.get(f"/doiRA/{named}").json() == [{"DOI": named, "RA": settings.RA_NAME}]
    assert "Registration agency" in client.get(f"/metadata/{named}?format=html").text


@reference.needed
def test_the_agencys_declaration_is_valid(db):
    reference.kernel_schema().assertValid(xml(AGENCY, "kernel"))


def test_the_agencys_doi_follows_its_settings(db, client, settings):
    settings.RA_DOI, settings.RA_NAME = "10.ra/Self", "Renamed"
    agency.store_settings("default")
    assert values_of(client, "10.RA/self")[1] == ("DESC", "Renamed")
    assert xml("10.ra/self", "kernel").findtext("{*}issueNumber") == "2"
    assert rows(STATEMENTS["have_na"], b"0.NA/10.RA") == [(1,)]


def test_only_a_party_can_be_deposited_under_the_agencys_name(press, client):
    assert press.send(record("10.5555/Agency")).codes == ["other-referent"]
    press.deposit(EXAMPLE.replace(b"10.5555/party/example-press", AGENCY.encode()))
    assert values_of(client, AGENCY)[0] == ("URL", "https://press.example.org/about")
    assert xml(AGENCY, "kernel").findtext(".//{*}associatedTerritory") == "GR"


@pytest.mark.parametrize("prefix", ["10.profile", "10.SERVICE"])
def test_the_agencys_own_prefixes_have_handles(db, client, prefix):
    assert client.get(f"/api/handles/0.NA/{prefix}").json()["values"][0]["type"] == "DESC"

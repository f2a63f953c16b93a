"""A registrant code may have letters, whose case does not matter."""

import pytest
from django.core.exceptions import ValidationError
from django.test import Client

from ra.members import enrolment
from tests.ra.handles.api import set_on_prefix
from tests.ra.handles.test_sql_views import STATEMENTS, rows
from tests.support import stored
from tests.support.batches import record
from tests.support.clients import PASSWORD, Depositor, basic, target

URL = "https://press.example.org/a"


@pytest.fixture
def lettered(db):
    member = Depositor.enrol("letters", "10.AbC")
    member.register(record("10.abc/one"), record("10.ABC/Two"))
    return member


def test_its_names_register_and_resolve_in_any_case(lettered, client):
    assert [target(name) for name in ("10.ABC/ONE", "10.abc/two")] == [URL, URL]
    assert client.get("/api/prefixes").json()["prefixes"] == ["0.NA/10.abc"]
    assert client.get("/api/handles/0.na/10.ABC").json()["responseCode"] == 1
    assert client.get("/api/handles/10.ABC/none").json()["responseCode"] == 100
    assert rows(STATEMENTS["have_na"], b"0.NA/10.ABC") == [(1,)]
    assert stored.audit() == []


@pytest.mark.parametrize("prefix", ["10.abc", "10.ABC"])
def test_its_names_are_listed_under_it(lettered, client, prefix):
    names = ["10.abc/one", "10.ABC/Two"]
    assert lettered.client.get(f"/api/handles?prefix={prefix}").json()["handles"] == names
    found = client.get(f"/api/records?prefix={prefix}").json()["results"]
    assert {result["doi"] for result in found} == set(names)
    harvested = client.get(f"/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&set={prefix}").text
    assert harvested.count("<identifier>") == 2
    answers = client.get(f"/doiRA/{prefix},{prefix}/one,{prefix}/none,10.xyz/a").json()
    assert [answer.get("status") for answer in answers] == [
        None,
        None,
        "DOI does not exist",
        "Unknown",
    ]


def test_another_member_cannot_have_it_in_another_case(lettered, rival):
    with pytest.raises(ValidationError, match="is held by"):
        enrolment.grant_prefix(rival.member, "10.aBc")
    assert rival.send(record("10.ABC/three")).codes == ["foreign-prefix"]


def test_a_letter_outside_ascii_is_another_prefix(db):
    member = Depositor.enrol("letters", "10.k")
    assert member.send(record("10.\N{KELVIN SIGN}/a")).codes == ["foreign-prefix"]


def test_its_locations_serve_names_in_any_case(lettered, client):
    mirror = '<locations><location href="https://mirror.example/" id="m"/></locations>'
    set_on_prefix("10.ABC", locations=mirror)
    assert client.get("/10.ABC/one?locatt=id:m")["Location"] == "https://mirror.example/"


def test_a_url_list_and_a_reference_may_name_it(lettered):
    assert lettered.deposit(b"10.ABC/one,https://press.example.org/moved\n").codes == ["updated"]
    answer = lettered.post("/references?format=json", b"Somebody, somewhere. doi:10.ABC/one.")
    assert '"10.abc/one"' in answer.text


@pytest.mark.parametrize("prefix", ["10.profile", "10.Service"])
def test_the_agencys_own_two_are_reserved(press, admin_client, prefix):
    page = admin_client.post("/admin/members/prefix/add/", {"prefix": prefix})
    assert "profiles and services have this one" in page.text
    assert press.send(record(f"{prefix}/99")).codes == ["foreign-prefix"]


@pytest.mark.parametrize("user", ["300%3A0.NA/10.abc", "300%3A0.na/10.ABC"])
def test_a_handle_client_signs_in_as_it(lettered, user):
    values = {"values": [{"index": 1, "type": "URL", "data": "https://press.example.org/moved"}]}
    answer = Client(headers=basic(user, PASSWORD)).put(
        "/api/handles/10.abc/one?index=1", values, content_type="application/json"
    )
    assert (answer.status_code, target("10.abc/one")) == (200, "https://press.example.org/moved")

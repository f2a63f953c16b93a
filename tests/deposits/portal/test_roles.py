"""Roles hold on every API, and a member keeps a manager. test_isolation.py walks the portal."""

import json

import pytest

from ra.members.models import Account, ApiKey
from ra.staff.base import change_url
from tests.deposits.portal.test_isolation import everything
from tests.metadata.states import draft
from tests.support.batches import batch, record
from tests.support.clients import Depositor, target
from tests.support.pages import file, words

URL = "https://press.example.org/moved"


def datacite_json(**attributes):
    return json.dumps({"data": {"type": "dois", "attributes": attributes}})


def writes(client):
    """The answer to each way of changing something over the API."""
    value = json.dumps({"index": 1, "type": "URL", "data": URL})
    moved = f"doi=10.5555/a\nurl={URL}"
    yield client.post("/deposits", batch(record("10.5555/b")), "application/xml")
    yield client.post("/deposits?dry_run=1", batch(record("10.5555/b")), "application/xml")
    for path in ("/servlet/deposit", "/v2/deposits"):
        yield client.post(path, {"fname": file(batch(record("10.5555/c")))})
    yield client.put("/api/handles/10.5555/a?index=1", value, "application/json")
    yield client.put("/mds/doi/10.5555/a", moved, "text/plain")
    yield client.delete("/mds/doi/10.5555/draft")
    yield client.post("/dois", datacite_json(doi="10.5555/d"), "application/json")
    yield client.put("/dois/10.5555/a", datacite_json(url=URL), "application/json")
    yield client.delete("/dois/10.5555/d")
    yield client.delete("/mds/metadata/10.5555/a")


def with_key(colleague):
    page = colleague.browser.post("/portal/keys", {"label": colleague.login})
    return Depositor(colleague.account, words(page, "//*[@id='secret']"))


@pytest.fixture
def _stored(press):
    press.register(record("10.5555/a"))
    draft(press, "10.5555/draft")


@pytest.mark.usefixtures("_stored")
@pytest.mark.parametrize("by_key", [False, True])
def test_a_viewer_reads_and_changes_nothing_on_any_api(press, settings, by_key):
    viewer = press.colleague("viewer")
    client = (with_key(viewer) if by_key else viewer).client
    for path in ("/export", "/dois/10.5555/draft", "/mds/doi/10.5555/a"):
        assert client.get(path).status_code == 200, path
    before = everything()

    for answer in writes(client):
        assert answer.status_code == 403, answer.request
        assert "needs a depositor" in answer.getvalue().decode()

    assert everything() == before
    settings.RA_MAX_QUERY_LINES = 1
    assert client.post("/queries", "10.5555/a\n" * 2, "text/plain").status_code == 202


@pytest.mark.usefixtures("_stored")
def test_a_depositors_key_writes_on_every_api_while_they_have_the_role(press):
    depositor = with_key(press.colleague("depositor"))

    assert [one.request for one in writes(depositor.client) if one.status_code >= 300] == []
    assert target("10.5555/a") == URL

    press.browser.post(f"/portal/colleagues/{depositor.account.pk}/role", {"role": "viewer"})
    assert {answer.status_code for answer in writes(depositor.client)} == {403}


def test_only_a_manager_sees_and_revokes_the_keys_of_others(press):
    depositor = press.colleague("depositor")
    for owner in (press, depositor):
        with_key(owner)
    managers, own = ApiKey.objects.order_by("pk")

    assert managers.start not in words(depositor.browser.get("/portal/keys"))
    assert own.start in words(press.browser.get("/portal/keys"))
    assert depositor.browser.post(f"/portal/keys/{managers.pk}/revoke").status_code == 404
    assert depositor.browser.post(f"/portal/keys/{own.pk}/revoke").status_code == 302


@pytest.mark.parametrize(("sent", "role"), [({"role": "viewer"}, "viewer"), ({}, "manager")])
def test_an_invitation_has_a_role(press, sent, role):
    press.browser.post("/portal/colleagues", {"email": "a@example.org", "login": "new", **sent})

    assert Account.objects.get(username="new").role == role


def test_the_last_manager_cannot_step_down(press):
    def become(role):
        return press.browser.post(f"/portal/colleagues/{press.account.pk}/role", {"role": role})

    press.browser.post("/portal/colleagues", {"email": "a@example.org", "login": "invited"})
    assert "press is the last manager of Press" in words(become("viewer"))
    assert become("owner").status_code == 400
    assert Account.objects.get(username="press").role == "manager"

    press.colleague("manager")
    assert become("viewer").url == "/portal/"
    assert Account.objects.get(username="press").role == "viewer"


@pytest.mark.parametrize("change", [{"role": "depositor"}, {"is_active": ""}, {"member": ""}])
def test_staff_cannot_leave_colleagues_without_a_manager(press, admin_client, change):
    press.colleague("viewer")
    form = {"username": "press", "member": press.member.pk, "is_active": "on"} | change

    assert "is the last manager" in words(admin_client.post(change_url(press.account), form))
    press.colleague("manager")
    assert admin_client.post(change_url(press.account), form).status_code == 302


def test_staff_who_send_no_role_leave_it_alone(press, admin_client):
    viewer = press.colleague("viewer").account
    form = {"username": "renamed", "member": press.member.pk, "is_active": "on"}

    admin_client.post(change_url(viewer), form)

    assert Account.objects.get(username="renamed").role == "viewer"

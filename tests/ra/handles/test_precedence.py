"""Hidden values have no effect, and staff's alias outranks a member's."""

import pytest
from django.db import connection

from metadata.writer.aliases import set_alias
from ra.handles.models import Handle
from tests.ra.handles.api import put, set_on_prefix, value
from tests.ra.handles.test_templates import namespace
from tests.support.batches import record
from tests.support.clients import target

OWN = "https://press.example.org/a"
TEMPLATE = namespace('<value type="URL">https://own.example/${extension}</value>')


def hide(press, kind, data):
    assert put(press.client, "10.5555/a?index=5", value(5, kind, data, permissions="1100"))
    assert Handle.objects.named("10.5555/a").values[-1].type == kind


def test_a_hidden_template_does_not_run(press):
    press.register(record("10.5555/a"))
    hide(press, "HS_NAMESPACE", TEMPLATE)
    assert target("10.5555/a@x") is None

    set_on_prefix(namespace=namespace('<value type="URL">https://all.example/</value>'))
    assert target("10.5555/a@x") == "https://all.example/"


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("HS_ALIAS", "10.5555/b"),
        ("10320/loc", '<locations><location href="https://hidden.example/"/></locations>'),
    ],
)
def test_other_hidden_values_do_not_redirect(press, kind, data):
    press.register(record("10.5555/a"), record("10.5555/b"))
    hide(press, kind, data)

    assert target("10.5555/a") == OWN


@pytest.fixture
def aliased_twice(press, admin_user):
    """10.5555/a is an alias of /member by its owner, and of /staff by staff."""
    press.register(*(record(f"10.5555/{suffix}") for suffix in ("a", "member", "staff", "start")))
    put(press.client, "10.5555/a?index=2", value(2, "HS_ALIAS", "10.5555/member"))
    put(press.client, "10.5555/start?index=2", value(2, "HS_ALIAS", "10.5555/a"))
    set_alias(Handle.objects.named("10.5555/a"), Handle.objects.named("10.5555/staff"), admin_user)


@pytest.mark.parametrize("path", ["a", "start", "a?type=HS_ALIAS", "a?index=2"])
def test_the_resolver_follows_staffs_alias(aliased_twice, client, path):
    location = client.get(f"/10.5555/{path}").headers["Location"]

    assert location.partition("?")[0] == "http://ra.test/10.5555/staff"


def served_to_handle_net():
    with connection.cursor() as cursor:
        cursor.execute("SELECT data FROM handles WHERE handle = '10.5555/A' AND type = 'HS_ALIAS'")
        return [bytes(data) for (data,) in cursor.fetchall()]


def test_handle_clients_meet_staffs_alias_first(aliased_twice, client):
    values = client.get("/api/handles/10.5555/a?type=HS_ALIAS").json()["values"]

    assert [one["data"]["value"] for one in values] == ["10.5555/staff", "10.5555/member"]
    assert served_to_handle_net() == [b"10.5555/staff"]


def test_the_members_alias_applies_again_once_staffs_is_removed(aliased_twice, admin_user):
    set_alias(Handle.objects.named("10.5555/a"), None, admin_user)

    assert target("10.5555/a") == "http://ra.test/10.5555/member"
    assert served_to_handle_net() == [b"10.5555/member"]


def test_the_portal_names_staffs_alias(aliased_twice, press):
    assert press.browser.get("/portal/dois/10.5555/a").context["alias"] == "10.5555/staff"


def test_a_hidden_alias_does_not_keep_staff_from_choosing_the_doi(press, admin_user):
    press.register(record("10.5555/a"), record("10.5555/b"))
    hide(press, "HS_ALIAS", "10.5555/c")

    set_alias(Handle.objects.named("10.5555/b"), Handle.objects.named("10.5555/a"), admin_user)

    assert target("10.5555/b") == "http://ra.test/10.5555/a"

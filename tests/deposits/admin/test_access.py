"""Groups, the second factor, and the record of actions."""

import base64
import time

import pytest
from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.core.management import call_command
from django.test import Client
from django_otp.oath import totp

from ra.members.models import Account, ApiKey
from ra.staff.base import change_url
from tests.deposits.admin.tools import last_recorded, tool_path
from tests.deposits.portal.test_isolation import admin_lists, everything, fill
from tests.support.batches import EXAMPLE
from tests.support.clients import PASSWORD, basic
from tests.support.pages import words


def test_support_reads_and_changes_nothing(support, press):
    fill(press)
    before, tried = everything(), 0

    for path in admin_lists():
        assert support.get(path).status_code == (403 if "/auth/" in path else 200)
    for model, pages in admin.site._registry.items():
        if row := model._default_manager.first():
            tools = [tool_path(row, tool.name) for tool in getattr(pages, "tools", ())]
            for path in (change_url(row), tool_path(row, "delete"), *tools):
                assert support.post(path, {"post": "yes"}).status_code == 403, path
                tried += 1
    for path in ("/admin/transfer/", "/admin/timestamps/"):
        assert support.post(path).status_code == 403
    assert (everything() == before, tried > 30) == (True, True)


def test_staff_never_see_a_link_that_sets_a_password(admin_client, press, mailoutbox):
    press.browser.post("/portal/colleagues", {"email": "a@example.org", "login": "new"})

    [link] = admin_client.get("/admin/deposits/mail/").context["cl"].result_list

    assert "/portal/password/" in mailoutbox[0].body
    assert "/portal/password/" not in admin_client.get(change_url(link)).text


def test_a_manager_cannot_become_a_superuser(manager, admin_user, press):
    raising = {"username": "press", "is_active": "on", "is_staff": "on", "is_superuser": "on"}
    assert manager.post(change_url(press.account), raising).status_code == 302
    for path in (change_url(admin_user), tool_path(admin_user, "password")):
        assert manager.post(path, {"password1": PASSWORD, "password2": PASSWORD}).status_code == 403
    manager.post("/admin/members/apikey/add/", {"account": admin_user.pk, "label": "x"})

    assert list(Account.objects.filter(is_superuser=True)) == [admin_user]
    assert not ApiKey.objects.exists()


def test_the_record_cannot_be_changed(admin_client):
    assert last_recorded() == ("admin", "Signed in.")

    assert (
        admin_client.post(tool_path(LogEntry.objects.get(), "delete"), {"post": "yes"}).status_code
        == 403
    )


def signed_in(door="/admin/login/?next=/admin/usage/"):
    client = Client()
    client.post(door, {"username": "managers", "password": PASSWORD})
    return client


def set_up(client):
    secret = base64.b32decode(words(client.get("/admin/second-factor/"), "//*[@id='secret']"))
    client.post("/admin/second-factor/", {"code": totp(secret)})
    return secret


@pytest.mark.parametrize("door", ["/admin/login/", "/portal/sign-in"])
def test_with_a_second_factor_a_password_is_not_enough(manager, door, settings, monkeypatch):
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    now = time.time()
    monkeypatch.setattr(time, "time", lambda: now)
    secret, client = set_up(manager), signed_in(door)
    asking = client.get("/admin/usage/", follow=True)
    assert (words(asking, "//h1"), words(asking, "//*[@id='secret']")) == ("Enter your code", "")
    path = asking.redirect_chain[-1][0]

    assert "wrong or used" in words(client.post(path, {"code": totp(secret)}))
    assert client.get("/admin/usage/").status_code == 302
    assert client.post(path, {"code": totp(secret, drift=1)}).url == "/admin/usage/"
    assert client.get("/admin/usage/").status_code == 200


def test_guessing_codes_is_slowed(manager, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 600
    secret, client = set_up(manager), signed_in()
    client.post("/admin/second-factor/", {"code": "x"})

    assert "too many" in words(
        client.post("/admin/second-factor/", {"code": totp(secret, drift=1)})
    )


def test_the_setting_requires_it_of_pages_and_of_the_api(manager, press, settings):
    log = press.deposit(EXAMPLE)
    api = Client(headers=basic("managers", PASSWORD))
    assert api.get(f"/deposits/{log.id}").status_code == 200
    settings.RA_REQUIRE_TOTP = True

    assert api.get(f"/deposits/{log.id}").status_code == 404
    assert words(manager.get("/admin/", follow=True), "//h1") == "Set up your second factor"
    set_up(manager)
    assert manager.get("/admin/").status_code == 200
    assert press.browser.get("/portal/").status_code == 200


def test_a_lost_second_factor_is_removed_on_the_command_line(manager):
    set_up(manager)

    call_command("remove_second_factor", "managers")

    assert signed_in().get("/admin/").status_code == 200

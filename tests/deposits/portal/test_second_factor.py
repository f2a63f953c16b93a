"""A member's account may have a second factor, with recovery codes."""

import base64
from importlib import import_module

import pytest
from django.db import connection
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members.models import Account, RecoveryCode
from ra.members.sessions import is_signed_in
from tests.deposits.admin.conftest import in_group
from tests.deposits.admin.tools import use
from tests.deposits.portal.test_isolation import fill, portal_paths
from tests.support.batches import record
from tests.support.clients import PASSWORD, Depositor
from tests.support.pages import mailed_link, words

PAGE = "/portal/second-factor"


@pytest.fixture
def codes(press, settings):
    """Turns on the second factor of `press`, and gives its recovery codes."""
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    secret = words(press.browser.post(PAGE, {"password": PASSWORD}), "//*[@id='secret']")
    page = press.browser.post(PAGE, {"code": totp(base64.b32decode(secret))})
    return words(page, "//*[@id='codes']").split()


def after_password():
    client = Client()
    client.post("/portal/sign-in", {"username": "press", "password": PASSWORD})
    return client


def lets_in(code):
    client = after_password()
    client.post("/portal/code", {"code": code})
    return client.get("/portal/").status_code == 200


def test_it_is_not_on_without_the_password_and_a_right_code(press):
    assert "not your password" in words(press.browser.post(PAGE, {"password": "guess"}))
    assert not TOTPDevice.objects.exists()

    press.browser.post(PAGE, {"password": PASSWORD})
    assert "wrong or used" in words(press.browser.post(PAGE, {"code": "x"}))
    assert after_password().get("/portal/").status_code == 200


def test_the_password_alone_opens_no_page(press, codes, mailoutbox):
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["office@press.example.org"], "Your second factor is on")
    ]
    client = after_password()

    for path, _ in portal_paths(fill(press)):
        assert {client.get(path).url[:13], client.post(path).url[:13]} == {"/portal/code?"}, path
    assert not is_signed_in(client.get("/help").wsgi_request)
    assert client.get("/admin/", follow=True).redirect_chain == [
        ("/admin/login/?next=/admin/", 302)
    ]

    next_code = totp(TOTPDevice.objects.get().bin_key, drift=1)
    assert client.post("/portal/code?next=/portal/keys", {"code": next_code}).url == "/portal/keys"
    assert not lets_in(next_code)


def test_each_recovery_code_works_once_until_new_ones_are_made(press, codes):
    assert len(set(codes)) == 10
    assert codes[0].replace("-", "") not in str(list(RecoveryCode.objects.values()))
    assert [lets_in(code) for code in (codes[0].upper(), codes[0], "aaaa")] == [True, False, False]
    assert "You have 9 unused recovery codes" in words(press.browser.get(PAGE))

    new = words(press.browser.post(PAGE, {"code": codes[1]}), "//*[@id='codes']").split()

    assert [lets_in(codes[2]), lets_in(new[0])] == [False, True]


def test_guesses_at_recovery_codes_are_slowed(codes, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 1_000

    assert [lets_in("aaaa-aaaa-aaaa"), lets_in(codes[0])] == [False, False]
    assert RecoveryCode.objects.count() == 10


def test_the_api_takes_a_key_and_not_the_password_until_it_is_off(press, codes):
    for path in ("/export", "/mds/doi", "/dois/random?prefix=10.5555"):
        refusal = press.client.get(path)
        assert (refusal.status_code, "use an API key" in refusal.text) == (403, True), path
    secret = words(press.browser.post("/portal/keys", {"label": "site"}), "//*[@id='secret']")
    assert Depositor(press.account, secret).send(record("10.5555/a")).codes == ["added"]

    press.browser.post(PAGE, {"code": "1", "off": ""})
    assert press.client.get("/export").status_code == 403
    press.browser.post(PAGE, {"code": codes[0], "off": ""})
    assert (press.client.get("/export").status_code, RecoveryCode.objects.count()) == (200, 0)


def test_a_mailed_link_needs_a_code_too(codes, client):
    client.post("/portal/reset", {"who": "press"})
    form = client.get(mailed_link()).url
    new = dict.fromkeys(("new_password1", "new_password2"), "another long phrase")

    assert client.post(form, new).status_code == 200
    assert (
        client.post(form, new | {"code": codes[0]}, follow=True).request["PATH_INFO"] == "/portal/"
    )


def test_staff_let_in_someone_who_has_lost_everything(press, codes):
    said = use(in_group("Managers"), press.account, "second-factor")

    assert (said, after_password().get("/portal/").status_code) == (
        "Removed the second factor.",
        200,
    )


def test_the_setting_for_staff_leaves_members_alone(press, settings):
    settings.RA_REQUIRE_TOTP = True

    assert [one.status_code for one in (press.client.get("/export"), press.browser.get(PAGE))] == [
        200
    ] * 2


def test_the_upgrade_does_not_turn_on_what_former_staff_left_behind(press, admin_user):
    for account in Account.objects.all():
        TOTPDevice.objects.create(user=account)

    with connection.cursor() as cursor:
        cursor.execute(
            import_module("ra.members.migrations.0006_recovery_codes").RETIRE_UNUSED_DEVICES
        )

    assert [device.user for device in TOTPDevice.objects.filter(confirmed=True)] == [admin_user]


def test_a_password_link_that_names_nobody_says_so(db, client):
    assert "Ask for a new one" in words(client.get("/portal/password/a/b"))

"""Passwords, API keys, and the slowing of guesses."""

from datetime import timedelta
from ipaddress import ip_network

from django.db.models import F
from django.test import Client

from ra.members.models import Account, ApiKey, LoginFailure, Prefix
from tests.support.batches import record
from tests.support.clients import PASSWORD, Depositor, basic

SIGNED_IN = 404  # There is no such log.


def attempt(secret, address="192.0.2.1", login="press", **headers):
    client = Client(headers=basic(login, secret) | headers, REMOTE_ADDR=address)
    return client.get("/deposits/0").status_code


def new_key(account, prefix=None):
    key = ApiKey(account=account, label="test", prefix=prefix)
    secret = key.generate()
    key.save()
    return secret


def test_a_password_is_hashed_once_not_on_every_request(press, monkeypatch):
    checks, original = [], Account.check_password
    monkeypatch.setattr(
        Account, "check_password", lambda *args: checks.append(1) or original(*args)
    )

    assert [attempt(PASSWORD) for _ in range(3)] == [SIGNED_IN] * 3
    assert len(checks) == 1


def test_a_changed_password_or_closed_account_stops_at_once(press):
    key = new_key(press.account)
    assert attempt(PASSWORD) == SIGNED_IN
    press.account.set_password("another")
    press.account.save()
    assert (attempt(PASSWORD), attempt("another")) == (401, SIGNED_IN)

    Account.objects.update(is_active=False)
    assert (attempt("another"), attempt(key)) == (401, 401)


def test_a_key_works_for_its_own_login_and_prefix_only(press, rival):
    Prefix.objects.create(prefix="10.5556", member=press.member)
    press.register(record("10.5556/old"))
    key = new_key(press.account, Prefix.objects.get(prefix="10.5555"))
    records = [record(doi) for doi in ("10.5555/a", "10.5556/a", "10.5556/old")]

    assert attempt(key, login="rival") == 401
    assert (
        Depositor(press.account, key).send(*records, timestamp=200).codes
        == ["added"] + ["foreign-prefix"] * 2
    )


def test_guessing_is_slowed_without_locking_the_member_out(press):
    key = new_key(press.account)
    assert [attempt("guess") for _ in range(11)] == [401] * 10 + [429]

    assert attempt(PASSWORD) == 429
    assert attempt(key) == SIGNED_IN
    assert attempt(PASSWORD, "192.0.2.2") == SIGNED_IN
    LoginFailure.objects.update(last_at=F("last_at") - timedelta(seconds=3))
    assert attempt(PASSWORD) == SIGNED_IN


def test_guessing_across_logins_is_slowed_too(db, settings):
    settings.RA_MAX_FAILED_LOGINS = 1

    assert [attempt("guess", login=f"user{n}") for n in range(11)] == [401] * 10 + [429]


def test_only_our_own_proxy_may_say_where_a_request_came_from(press, settings):
    settings.RA_MAX_FAILED_LOGINS = 1
    settings.RA_TRUSTED_PROXIES = [ip_network("198.51.100.0/24")]
    attempt("guess")

    assert attempt("guess", **{"X-Forwarded-For": "192.0.2.9"}) == 429
    assert attempt("guess", "198.51.100.1", **{"X-Forwarded-For": "192.0.2.9, 192.0.2.1"}) == 429
    assert attempt("guess", "198.51.100.1", **{"X-Forwarded-For": "192.0.2.1, 192.0.2.9"}) == 401


def test_the_admins_form_is_slowed_as_well(admin_user, client, settings):
    settings.RA_MAX_FAILED_LOGINS = 1
    client.post("/admin/login/", {"username": "admin", "password": "guess"})

    assert (
        "Too many failed logins"
        in client.post("/admin/login/", {"username": "admin", "password": "password"}).text
    )

"""Members through `ra add_member` and the admin."""

import io
import re

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from ra.members.models import Account, ApiKey, Member, Prefix
from tests.support.batches import EXAMPLE, record
from tests.support.clients import PASSWORD, Depositor, basic, target


def add_member(
    name="New Press", login="new", email="a@new.example.org", prefixes=("10.5555",), *flags
):
    output = io.StringIO()
    options = [f"--prefix={prefix}" for prefix in prefixes]
    call_command(
        "add_member", name, "--login", login, "--email", email, *options, *flags, stdout=output
    )
    return output.getvalue()


def test_the_printed_password_deposits(db):
    password = re.search(r"Password: (\S+)", add_member(prefixes=["10.5555", "10.1000.10"]))[1]

    log = Depositor(Account.objects.get(), password).send(
        record("10.5555/a"), record("10.1000.10/a")
    )
    assert log.codes == ["added", "added"]


def test_a_password_from_standard_input_is_not_printed(db, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("päss: word\r\n"))

    assert "word" not in add_member(
        "New Press", "new", "a@new.example.org", ["10.5555"], "--password-stdin"
    )
    assert Depositor(Account.objects.get(), "päss: word").deposit(EXAMPLE).http_status == 200


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"prefixes": ["10.1", "10.6666"]}, "10.6666 is held by Rival"),
        ({"prefixes": ["10.5555/"]}, "such as 10.5555"),
        ({"login": "rival"}, 'login "rival" cannot be used'),
        ({"login": "a:b"}, 'login "a:b" cannot be used'),
        ({"email": "nowhere"}, "valid email"),
        ({"name": "Rival"}, "already exists"),
    ],
)
def test_a_refused_member_leaves_nothing_behind(rival, change, words):
    with pytest.raises(CommandError, match=words):
        add_member(**change)

    assert (Member.objects.count(), Prefix.objects.count(), Account.objects.count()) == (1, 1, 1)


def test_a_suspended_member_cannot_deposit_but_their_dois_resolve(press):
    log = press.deposit(EXAMPLE)
    Member.objects.update(suspended=True)

    response = press.post("/deposits", EXAMPLE)
    assert (response.status_code, "suspended" in response.text) == (403, True)
    assert target("10.5555/Water.1970")
    assert press.log(log.id).http_status == 200


def test_staff_set_up_a_member_and_a_key_in_the_admin(admin_client):
    admin_client.post("/admin/members/member/add/", {"name": "New", "email": "a@new.example.org"})
    admin_client.post(
        f"/admin/members/member/{Member.objects.get().pk}/grant/", {"prefix": "10.5555"}
    )
    account = {"username": "new", "member": Member.objects.get().pk}
    admin_client.post(
        "/admin/members/account/add/", {**account, "password1": PASSWORD, "password2": PASSWORD}
    )
    account = Account.objects.get(username="new")
    page = admin_client.post("/admin/members/apikey/add/", {"account": account.pk, "label": "OJS"})
    secret = re.search(r'id="secret">(\w+)<', page.text)[1]

    assert Depositor(account).deposit(EXAMPLE).codes == ["added", "added"]
    assert Depositor(account, secret).deposit(EXAMPLE).codes == ["unchanged", "unchanged"]
    key = ApiKey.objects.get()
    assert secret not in admin_client.get(f"/admin/members/apikey/{key.pk}/change/").text

    admin_client.post("/admin/members/apikey/", {"action": "revoke", "_selected_action": key.pk})
    assert Client(headers=basic("new", secret)).get("/deposits/1").status_code == 401

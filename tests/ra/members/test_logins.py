"""A login is checked in the form in which it is stored, wherever an account is made."""

import pytest
from django.core.management import CommandError, call_command

from ra.members.models import Account, Member
from tests.support.clients import PASSWORD, basic

# Too long, with a slash, with a space, and taken, each only once it is normalised.
UNFIT = ["ﬃ" * 60, "a½", "ﷺ", "ｐｒｅｓｓ"]


@pytest.mark.parametrize("login", UNFIT)
def test_the_forms_refuse_it(press, admin_client, login):
    email = "new@example.org"
    member = {"name": "New", "email": email, "login": login}
    account = {"username": login, "password1": PASSWORD, "password2": PASSWORD}

    answers = [
        press.browser.post("/portal/colleagues", {"email": email, "login": login}),
        admin_client.post("/admin/members/member/add/", member),
        admin_client.post("/admin/members/account/add/", account),
    ]

    assert [(a.status_code, "errorlist" in a.text) for a in answers] == [(200, True)] * 3
    assert (Account.objects.count(), Member.objects.count()) == (2, 1)


@pytest.mark.parametrize("login", UNFIT)
def test_the_commands_refuse_it(press, login):
    with pytest.raises(CommandError, match="The login"):
        call_command("add_member", "New", login=login, email="a@example.org", prefix=["10.7777"])
    with pytest.raises(CommandError, match=r"at most 150|valid username|already taken"):
        call_command("createsuperuser", interactive=False, username=login, email="a@example.org")

    assert (Account.objects.count(), Member.objects.count()) == (1, 1)


def test_a_login_works_as_it_was_typed(db, client):
    Account.objects.create_user("oﬃce", password=PASSWORD)

    assert Account.objects.get().username == "office"
    assert client.get("/api/records?q=a", headers=basic("oﬃce", PASSWORD)).status_code == 200


def test_an_address_that_would_grow_in_lower_case_is_kept_as_typed(press):
    email = "a@" + ".".join(["İ" * 50] * 4) + ".org"

    press.browser.post("/portal/colleagues", {"email": email, "login": "new"})

    assert Account.objects.get(username="new").email == email

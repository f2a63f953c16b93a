"""A member can have us mail only so many strangers in a day."""

import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from deposits.models import Batch
from ra.members.models import Account
from tests.support.batches import EXAMPLE, record
from tests.support.clients import PASSWORD
from tests.support.pages import words

OFFICE = "office@press.example.org"


@pytest.fixture(autouse=True)
def _two_strangers(settings):
    settings.RA_MAX_MAIL_RECIPIENTS = 2


def recipients(mailoutbox):
    return [mail.to[0] for mail in mailoutbox]


def mail_logs(member, *addresses):
    for address in addresses:
        member.send(record("10.5555/a"), email=address)


def invite(member, login):
    return member.browser.post("/portal/colleagues", {"login": login, "email": f"{login}@x.org"})


def choose_password(mail):
    client = Client()
    form = client.get(re.search(r"http://ra.test(/\S+)", mail.body)[1]).url
    answer = client.post(form, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert answer.url == "/portal/"


def test_past_the_limit_logs_go_to_the_member(press, rival, mailoutbox):
    mail_logs(press, "a@x.org", "b@x.org", "c@x.org", "A@x.org", OFFICE)
    mail_logs(rival, "c@x.org")

    assert recipients(mailoutbox) == ["a@x.org", "b@x.org", OFFICE, "A@x.org", OFFICE, "c@x.org"]


def test_the_next_day_starts_afresh(press, mailoutbox, monkeypatch):
    mail_logs(press, "a@x.org", "b@x.org", "c@x.org")
    tomorrow = timezone.localdate() + timedelta(days=1)
    monkeypatch.setattr(timezone, "localdate", lambda: tomorrow)
    mail_logs(press, "c@x.org")

    assert recipients(mailoutbox)[2:] == [OFFICE, "c@x.org"]


def test_receipts_and_query_results_count_too(press, mailoutbox, settings, request):
    settings.RA_MAX_QUERY_LINES = 1
    mail_logs(press, "a@x.org", "b@x.org")
    press.post("/queries", b"H:email=c@x.org\n" + b"|J|A|1||2|2020||k|\n" * 3)
    assert Batch.objects.latest("pk").email == "c@x.org"
    request.getfixturevalue("no_workers")
    press.deposit(EXAMPLE, "?wait=0")

    assert set(recipients(mailoutbox)[2:]) == {OFFICE}
    assert "not yet registered" in mailoutbox[-1].subject


def test_a_colleague_who_has_accepted_is_no_stranger(press, mailoutbox, monkeypatch):
    invite(press, "ada")
    choose_password(mailoutbox[0])
    tomorrow = timezone.localdate() + timedelta(days=1)
    monkeypatch.setattr(timezone, "localdate", lambda: tomorrow)
    mail_logs(press, "a@x.org", "b@x.org", "ada@x.org", "c@x.org")

    assert recipients(mailoutbox)[1:] == ["a@x.org", "b@x.org", "ada@x.org", OFFICE]


def test_invitations_and_resets_are_no_way_round(press, client, mailoutbox):
    for login in ("a", "b", "c"):
        invite(press, login)
    assert "c@x.org" in mailoutbox[2].body
    choose_password(mailoutbox[2])
    mail_logs(press, "c@x.org")
    client.post("/portal/reset", {"who": "c"})

    assert recipients(mailoutbox) == ["a@x.org", "b@x.org", OFFICE, OFFICE, OFFICE]
    assert "http" not in mailoutbox[-1].body


def test_the_portal_says_where_an_invitation_went(press, mailoutbox):
    pages = [words(press.browser.get(invite(press, login).url)) for login in ("a", "b", "c")]

    assert recipients(mailoutbox) == ["a@x.org", "b@x.org", OFFICE]
    assert "An invitation is on its way to b@x.org." in pages[1]
    assert "goes to your membership's own address. Please pass it on to c@x.org." in pages[2]
    assert "on its way" not in pages[2]


def test_changing_its_own_address_is_no_way_round(press, mailoutbox):
    for number in range(6):
        press.browser.post("/portal/settings", {"email": f"{number}@x.org"})
        mail_logs(press, "")

    assert set(recipients(mailoutbox)) == {OFFICE, "0@x.org", "1@x.org"}


def test_a_suspended_member_cannot_invite_or_have_queries_mailed(press, mailoutbox, settings):
    settings.RA_MAX_QUERY_LINES = 1
    press.member.suspended = True
    press.member.save()

    answers = [invite(press, "ada"), press.post("/references", b"One\nTwo\nThree\n")]

    assert [(a.status_code, "is suspended" in a.text) for a in answers] == [(403, True)] * 2
    assert (mailoutbox, Account.objects.count(), Batch.objects.count()) == ([], 1, 0)

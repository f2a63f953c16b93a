"""Applying for membership, and staff's answer."""

import pytest
from django.contrib.admin.models import LogEntry
from django.test import Client

from ra.members.models import Account, Application, Member, PrefixBlock
from tests.deposits.admin.tools import tool_path, use
from tests.support.batches import record
from tests.support.clients import PASSWORD, Depositor, target
from tests.support.pages import fields, mailed_link, words

APPLICANT = {"name": "Tidal Press", "contact": "Ada Okafor", "email": "ada@tidal.example.org"}


@pytest.fixture(autouse=True)
def _staff_address(db, settings):
    settings.RA_STAFF_EMAILS = ["staff@ra.test"]


def apply(address="192.0.2.1", **changes):
    return Client(REMOTE_ADDR=address).post("/join", APPLICANT | changes, follow=True)


def recipients(mailoutbox):
    return [address for message in mailoutbox for address in message.to]


def test_one_approval_makes_a_member_who_can_register(admin_client, client, mailoutbox):
    PrefixBlock.objects.create(first=7000, last=7001)
    assert words(apply(), "//h1") == "Thank you. We have your application."
    assert recipients(mailoutbox) == ["staff@ra.test"]
    assert "1 open application" in words(admin_client.get("/admin/"))
    application = Application.objects.get()
    offered = fields(admin_client.get(tool_path(application, "approve")), "//form[@id='tool']")

    assert use(admin_client, application, "approve", **offered) == (
        "Made the member Tidal Press, with the login ada@tidal.example.org and the prefix 10.7000, "
        "and mailed it."
    )

    assert recipients(mailoutbox) == ["staff@ra.test", "ada@tidal.example.org"]
    assert "Your prefix is 10.7000" in mailoutbox[1].body
    chosen = dict.fromkeys(("new_password1", "new_password2"), PASSWORD)
    client.post(client.get(mailed_link()).url, chosen)
    assert client.get("/portal/colleagues").status_code == 200
    member = Depositor(Account.objects.get(member__name="Tidal Press"))
    member.register(record("10.7000/a", "https://tidal.example.org/a"))
    assert target("10.7000/a") == "https://tidal.example.org/a"
    again = admin_client.post(tool_path(application, "approve"), {"name": "Two", "login": "two"})
    assert "no longer applies" in words(again)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"prefix": ""}, "No prefix is free"),
        ({"prefix": "10.5555"}, "is held by Press"),
        ({"name": "Press"}, 'The name "Press" cannot be used'),
        ({"login": "PRESS"}, "This login is taken"),
    ],
)
def test_an_approval_that_fails_makes_nothing(admin_client, press, mailoutbox, changes, said):
    apply()
    answer = {"name": "Tidal Press", "login": "ada", "prefix": "10.7000"} | changes

    assert said in use(admin_client, Application.objects.get(), "approve", **answer)

    assert (Member.objects.count(), Account.objects.count()) == (1, 2)
    assert (Application.objects.get().state, recipients(mailoutbox)) == ("open", ["staff@ra.test"])


@pytest.mark.parametrize(("answer", "mailed"), [("", []), ("Books only.", [APPLICANT["email"]])])
def test_a_refusal_is_mailed_only_with_a_reason(admin_client, mailoutbox, answer, mailed):
    apply()

    use(admin_client, Application.objects.get(), "decline", answer=answer)

    assert (Application.objects.get().state, recipients(mailoutbox)[1:]) == ("declined", mailed)
    assert all(answer in message.body and "Tidal" not in message.body for message in mailoutbox[1:])


def test_only_staff_learn_that_the_name_or_the_address_is_a_members(press, admin_client):
    assert words(apply(name="press", email=press.member.email)) == words(apply())

    page = admin_client.get(f"/admin/members/application/{Application.objects.last().pk}/change/")
    assert words(page, "//*[contains(@class, 'field-similar')]//*[@class='readonly']") == "Press"


def test_a_flood_is_limited_for_each_sender_for_all_and_in_mail(monkeypatch, mailoutbox):
    monkeypatch.setattr("deposits.portal.public.joining._MOST_IN_ALL", 7)
    monkeypatch.setattr("deposits.portal.public.joining._MOST_MAILED", 3)

    from_one = [apply(name=f"Press {n}").status_code for n in (1, 1, 2, 3, 4, 5, 6)]
    from_many = [apply(f"192.0.2.{n}") for n in (2, 3, 4)]

    assert from_one == [200] * 6 + [429]
    assert [page.status_code for page in from_many] == [200, 200, 429]
    assert fields(from_many[-1])["name"] == "Tidal Press"
    assert (Application.objects.count(), recipients(mailoutbox)) == (7, ["staff@ra.test"] * 3)
    assert ["not mailed for now" in mail.body for mail in mailoutbox] == [False, False, True]


def test_staff_delete_unwanted_applications_at_once(admin_client, mailoutbox):
    for n in range(3):
        apply(name=f"Press {n}")
    kept = Application.objects.first()
    use(admin_client, kept, "approve", name="Kept", login="kept", prefix="10.7000")
    chosen = Application.objects.values_list("pk", flat=True)

    admin_client.post(
        "/admin/members/application/", {"action": "discard", "_selected_action": list(chosen)}
    )

    assert (list(Application.objects.all()), len(mailoutbox)) == ([kept], 4)
    assert LogEntry.objects.filter(action_flag=3).count() == 2


@pytest.mark.parametrize(
    "changes",
    [
        {"name": " "},
        {"name": "a\0b"},
        {"contact": "x" * 151},
        {"plans": "x" * 2_001},
        {"email": "a@example.org, b@example.org"},
        {"email": "a@example.org\r\nBcc: b@example.org"},
    ],
)
def test_a_bad_field_is_marked_and_nothing_is_stored(changes):
    assert "Correct the fields marked below" in words(apply(**changes))
    assert not Application.objects.exists()

"""Colleagues, passwords, API keys and a member's settings."""

from django.core import mail
from django.test import Client

from ra.members.models import Account, ApiKey, Member, Prefix, PrefixRequest
from tests.support.batches import record
from tests.support.clients import PASSWORD, Depositor, basic
from tests.support.pages import mailed_link, submit, words

NEW = "a fresh pass phrase"


def choose_password(link):
    client = Client()
    form = client.get(link, follow=True).request["PATH_INFO"]
    return client.post(form, {"new_password1": NEW, "new_password2": NEW}, follow=True)


def test_signing_in_leads_back_to_the_page_that_was_asked_for(press, client):
    form = client.get("/portal/keys").url
    assert "Wrong login or password" in words(submit(client, form, username="press", password="x"))

    assert (
        submit(client, form, username="press", password=PASSWORD).request["PATH_INFO"]
        == "/portal/keys"
    )


def test_an_invited_colleague_chooses_a_password_once_and_can_be_removed(press):
    submit(press.browser, "/portal/colleagues", email="new@press.example.org", login="new")
    link = mailed_link()
    assert mail.outbox[-1].to == ["new@press.example.org"]

    assert words(choose_password(link), "//h1") == "Press"
    assert "has been used" in words(Client().get(link, follow=True))
    colleague = Depositor(Account.objects.get(username="new"), NEW)
    assert colleague.send(record("10.5555/a")).codes == ["added"]

    press.browser.post(f"/portal/colleagues/{colleague.account.pk}/remove")
    assert colleague.post("/deposits", b"").status_code == 401


def test_a_taken_login_is_refused(press, rival):
    page = submit(press.browser, "/portal/colleagues", email="a@example.org", login="Rival")

    assert ("This login is taken" in words(page), mail.outbox) == (True, [])


def test_a_reset_does_not_tell_who_has_an_account(press, client):
    pages = [
        submit(client, "/portal/reset", who=who) for who in ("nobody", "OFFICE@press.example.org")
    ]

    assert words(pages[0]) == words(pages[1])
    assert len(mail.outbox) == 1
    choose_password(mailed_link())
    assert press.post("/deposits", b"").status_code == 401


def test_a_colleague_who_lost_the_invitation_can_ask_for_a_link(press, client):
    submit(press.browser, "/portal/colleagues", email="new@press.example.org", login="new")
    mail.outbox.clear()

    submit(client, "/portal/reset", who="new")

    assert [message.to for message in mail.outbox] == [["new@press.example.org"]]
    assert words(choose_password(mailed_link()), "//h1") == "Press"


def test_resets_cannot_flood_a_mailbox(press, client, settings):
    for _ in range(settings.RA_MAX_FAILED_LOGINS + 3):
        page = submit(client, "/portal/reset", who="press")

    assert (len(mail.outbox), "too often" in words(page)) == (settings.RA_MAX_FAILED_LOGINS, True)


def test_a_key_is_shown_once_limited_and_revoked(db):
    press = Depositor.enrol("press", "10.5555", "10.7777")
    prefix = Prefix.objects.get(prefix="10.7777")
    secret = words(
        submit(press.browser, "/portal/keys", label="OJS", prefix=prefix.pk), "//*[@id='secret']"
    )

    log = Depositor(press.account, secret).send(record("10.5555/a"), record("10.7777/a"))
    assert log.codes == ["foreign-prefix", "added"]
    assert secret not in press.browser.get("/portal/keys").text

    press.browser.post(f"/portal/keys/{ApiKey.objects.get().pk}/revoke")
    assert Client(headers=basic("press", secret)).get(f"/deposits/{log.id}").status_code == 401


def test_the_old_address_hears_of_a_new_one(press):
    assert "not a PGP public key" in words(submit(press.browser, "/portal/settings", pgp_key="x"))

    submit(press.browser, "/portal/settings", email="new@press.example.org", suspended="", name="X")

    assert list(Member.objects.values_list("name", "email")) == [("Press", "new@press.example.org")]
    assert [message.to for message in mail.outbox] == [["office@press.example.org"]]


def test_one_request_for_a_prefix_is_open_at_a_time(press, settings):
    settings.RA_STAFF_EMAILS = ["staff@ra.test"]
    for _ in range(2):
        page = press.browser.post("/portal/prefixes", {"reason": "A new journal"}, follow=True)

    assert "With the agency" in words(page)
    assert (PrefixRequest.objects.count(), mail.outbox[0].to) == (1, ["staff@ra.test"])

"""The log reaches its depositor through a real SMTP server."""

from contextlib import suppress

import pytest

from deposits.mail import outbox, results
from deposits.models import Mail
from deposits.worker import pipeline
from tests.deposits.admin.conftest import in_group
from tests.support.batches import EXAMPLE, record
from tests.support.logs import Log
from tests.support.pages import words
from tests.support.smtp import MailServer


@pytest.fixture
def server(settings):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    server.stop()


def body(message):
    return message.get_content().replace("\r\n", "\n").encode()


def later():
    Mail.objects.update(due_at="2020-01-01T00:00Z")
    outbox.send_due()


def test_the_body_is_the_log_and_nothing_else(press, server):
    server.start()
    log = press.send(
        record("10.5555/" + "é" * 490), record("10.5555/b"), batch_id="a\nBcc: x@y.test"
    )

    [message] = server.messages
    assert (message["To"], message["Bcc"]) == ("desk@press.example.org", None)
    assert message["Subject"].endswith(f"submission ID: {log.id}")
    assert (message.get_content_type(), body(message)) == ("text/plain", log.content)


@pytest.mark.parametrize("stated", ["", "not an address", "a@b.test\nBcc: c@d.test"])
def test_without_a_usable_address_it_goes_to_the_member(press, server, stated):
    server.start()
    press.send(record("10.5555/a"), email=stated)

    assert [message["To"] for message in server.messages] == ["office@press.example.org"]


def test_a_refusal_is_mailed_too(press, server):
    server.start()
    press.deposit(EXAMPLE[:-50])

    assert server.messages[0]["To"] == "deposits@example.org"
    assert Log(body(server.messages[0])).codes == ["not-well-formed"]


def test_a_202_gets_a_receipt_before_its_log(press, server, no_workers):
    server.start()
    log = press.deposit(EXAMPLE, "?wait=0")
    pipeline.process(log.id)

    receipt, mailed = server.messages
    assert "not yet registered" in receipt["Subject"]
    assert f"http://ra.test/deposits/{log.id}" in receipt.get_content()
    assert Log(body(mailed)).counts == (2, 2, 0, 0)


def test_mail_waits_for_a_server_that_is_down_and_backs_off(press, server):
    log = press.deposit(EXAMPLE)
    outbox.send_due()
    assert (log.http_status, Mail.objects.get().attempts) == (200, 1)

    server.start()
    later()
    later()
    assert [body(message) for message in server.messages] == [log.content]


def test_a_passing_refusal_is_retried(press, server):
    server.start()
    server.refusals["deposits@example.org"] = "451 Try later"
    press.deposit(EXAMPLE)
    server.refusals.clear()
    later()

    assert [message["To"] for message in server.messages] == ["deposits@example.org"]


def test_after_a_final_refusal_the_member_gets_the_log(press, server):
    server.start()
    server.refusals["deposits@example.org"] = "550 No such user"
    press.deposit(EXAMPLE)
    later()

    assert [message["To"] for message in server.messages] == ["office@press.example.org"]
    assert "550" in Mail.objects.get(state="refused").last_error


def recipients(server):
    return [message["To"] for message in server.messages]


def waiting(*addresses):
    Mail.objects.bulk_create(Mail(recipient=to, subject="Hello", body="Hello") for to in addresses)


@pytest.mark.parametrize(
    "address",
    ['"a\x0bb:c"@example.org', "a@b@", "é" * 70 + "@" + "é" * 70 + ".org", "", "a\r\nb@c.org"],
)
def test_an_address_that_cannot_be_written_stops_no_other_mail(db, server, address):
    server.start()
    waiting(address, "next@example.org")
    outbox.send_due()

    assert recipients(server) == ["next@example.org"]
    assert Mail.objects.get(state="refused").recipient == address


def test_a_mail_that_waits_does_not_hold_up_the_next(db, server):
    server.start()
    server.refusals["grey@example.org"] = "451 4.7.1 Greylisted"
    waiting("grey@example.org", "next@example.org")
    outbox.send_due()

    assert recipients(server) == ["next@example.org"]


# Nothing catches SystemExit, so it leaves what the death of a worker would.
@pytest.mark.parametrize("error", [KeyError("a bug"), SystemExit()])
def test_a_mail_that_crashes_is_set_aside(press, server, monkeypatch, settings, error):
    press.deposit(EXAMPLE)
    server.start()
    waiting("next@example.org")
    calls = []

    def crash(batch):
        calls.append(batch)
        raise error

    monkeypatch.setattr(results, "as_mail", crash)
    for _ in range(settings.RA_MAX_ATTEMPTS + 2):
        with suppress(SystemExit):
            later()

    assert (recipients(server), len(calls)) == (["next@example.org"], settings.RA_MAX_ATTEMPTS)
    assert Mail.objects.get(state="refused").recipient == "deposits@example.org"


def test_a_server_that_is_down_never_sets_mail_aside(press, server, settings):
    press.deposit(EXAMPLE)
    for _ in range(2 * settings.RA_MAX_ATTEMPTS):
        later()
    server.start()
    later()

    assert recipients(server) == ["deposits@example.org"]


@pytest.mark.parametrize("limit", ["ours", "SIZE", "552 to MAIL", "552 to DATA"])
def test_a_log_that_is_too_large_is_mailed_as_a_link(press, server, settings, limit):
    if limit == "ours":
        settings.RA_MAX_MAIL_BYTES = 2_000
    elif limit == "SIZE":
        server.size = 2_000
    elif limit == "552 to MAIL":
        server.sender_replies.append("552 Too big")
    else:
        server.data_replies.append("552 5.3.4 Message size exceeds fixed limit")
    server.start()
    log = press.send(record("10.5555/" + "é" * 490))

    # Only with its headers and its transfer encoding is it over the limit.
    assert len(log.content) < 2_000
    [message] = server.messages
    assert message["To"] == "desk@press.example.org"
    assert f"http://ra.test/deposits/{log.id}" in message.get_content()


@pytest.mark.parametrize(
    ("stage", "reply"),
    [
        ("RCPT", "554 5.7.1 <deposits@example.org>: Relay access denied"),
        ("RCPT", "554 Relay access denied"),
        ("RCPT", "550 relay not permitted"),
        ("RCPT", "553 5.7.1 <a@ra.test>: Sender address rejected: not owned by user"),
        ("MAIL", "530 5.7.0 Authentication required"),
        ("MAIL", "550 No such domain"),
        ("DATA", "554 Message rejected: Email address is not verified"),
    ],
)
def test_our_own_misconfiguration_waits_and_is_shown(press, server, stage, reply):
    server.start()
    if stage == "RCPT":
        server.refusals["deposits@example.org"] = reply
    else:
        (server.sender_replies if stage == "MAIL" else server.data_replies).append(reply)
    press.deposit(EXAMPLE)

    assert Mail.objects.get().state == "waiting"
    assert reply[-14:] in words(in_group("Support").get("/admin/"), "//ul[@class='figures']")
    server.refusals.clear()
    later()
    assert recipients(server) == ["deposits@example.org"]


@pytest.mark.parametrize(
    "reply",
    [
        "550 5.1.1 <relay@example.org>: User unknown in relay recipient table",
        "550 <relay@example.org> is unknown",
        "552 5.2.2 Mailbox full",
    ],
)
def test_a_bad_recipient_is_final(db, server, reply):
    server.start()
    server.refusals["relay@example.org"] = reply
    waiting("relay@example.org")
    outbox.send_due()

    assert Mail.objects.get().state == "refused"


def test_staff_resend_refused_mail_in_bulk(db, server):
    server.start()
    server.refusals = {"a@example.org": "550 Unknown", "b@example.org": "550 Unknown"}
    waiting("a@example.org", "b@example.org", "sent@example.org")
    outbox.send_due()
    server.refusals.clear()
    form = {"action": "send_again", "_selected_action": [mail.pk for mail in Mail.objects.all()]}

    in_group("Support").post("/admin/deposits/mail/", form)
    assert recipients(server) == ["sent@example.org"]
    in_group("Managers").post("/admin/deposits/mail/", form)
    later()
    assert sorted(recipients(server)) == ["a@example.org", "b@example.org", "sent@example.org"]

"""The log reaches its depositor through a real SMTP server."""

import pytest

from deposits import outbox, pipeline
from deposits.models import Mail
from tests.support.batches import EXAMPLE, record
from tests.support.logs import Log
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

"""Makes a message of one row of the outbox, and hands it to the mail server."""

from contextlib import suppress
from email.errors import MessageError
from email.utils import make_msgid, parseaddr

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import smtp
from django.core.mail.backends.base import BaseEmailBackend
from django.core.mail.message import sanitize_address

from deposits.mail import results, smtp_replies, summaries
from deposits.mail.smtp_replies import Refusal
from deposits.models import Batch, Mail
from ra.db.attempts import describe

_MOST_HEADER_BYTES = 65_536


class NotSentError(Exception):
    """A mail was not sent. `refusal` says whose fault that is, and whether to try again."""

    def __init__(self, refusal: Refusal, reason: str, *, stops_all: bool = False) -> None:
        super().__init__(reason)
        self.refusal = refusal
        # Whether no other mail could be sent either, so that trying the next is of no use.
        self.stops_all = stops_all


def deliver(mail: Mail) -> None:
    """Send the mail, with a link in place of a result that is too large. Raises NotSentError."""
    if problem := _problem_with(settings.DEFAULT_FROM_EMAIL):
        raise NotSentError(Refusal.MISCONFIGURED, f"RA_EMAIL_FROM: {problem}", stops_all=True)
    if problem := _problem_with(mail.recipient):
        raise NotSentError(Refusal.FINAL, problem)
    if mail.body or mail.batch is None:
        _send(_message(mail, mail.body))
        return
    is_summary = summaries.is_wanted(mail.batch)
    try:
        if is_summary:
            _send(_summary(mail, mail.batch, results.within_limit(mail.batch)), check_size=True)
        else:
            _send(_message(mail, results.as_mail(mail.batch)), check_size=True)
    except NotSentError as error:
        if error.refusal != Refusal.TOO_LARGE:
            raise
        if is_summary:
            _send(_summary(mail, mail.batch, None))
        else:
            _send(_message(mail, results.as_link(mail.batch)))


def _summary(mail: Mail, batch: Batch, log: str | None) -> EmailMessage:
    message = _message(mail, summaries.text_of(batch, has_log=log is not None))
    if log is not None:
        message.attach(f"log-{batch.pk}.xml", log.encode(), "application/xml")
    return message


def _problem_with(address: str) -> str | None:
    """Return why the address cannot be used in a mail, or None if it can."""
    try:
        sanitize_address(address, settings.DEFAULT_CHARSET).encode("ascii")
    except (ValueError, MessageError) as error:
        return describe(error)
    if not address.isprintable():
        return "The address holds a control character."
    return None


def _message(mail: Mail, body: str) -> EmailMessage:
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {"Auto-Submitted": "auto-generated", "Message-ID": make_msgid(domain=domain)}
    return EmailMessage(mail.subject, body, to=[mail.recipient], headers=headers)


def _send(message: EmailMessage, *, check_size: bool = False) -> None:
    backend = get_connection()
    connected = False
    try:
        backend.open()
        limit = _size_limit(backend)
        connected = True
        if check_size and _is_larger(message, limit):
            raise NotSentError(Refusal.TOO_LARGE, f"The message has more than {limit:,} bytes.")
        backend.send_messages([message])
    except OSError as error:  # The errors of smtplib are OSErrors too.
        refusal = smtp_replies.classify(error)
        raise NotSentError(refusal, describe(error), stops_all=not connected) from error
    finally:
        # A message that the server has accepted is sent, even if closing the connection fails.
        with suppress(OSError):
            backend.close()


def _is_larger(message: EmailMessage, limit: int) -> bool:
    """Return whether the message, as it is sent, has more bytes than the limit."""
    # Encoding takes time, and makes at most four bytes of one.
    size = len(str(message.body).encode()) + sum(len(file[1]) for file in message.attachments)
    if 4 * size + _MOST_HEADER_BYTES <= limit:
        return False
    encoded = message.message().as_bytes()
    return len(encoded) + encoded.count(b"\n") > limit  # Each line ends with CRLF in SMTP.


def _size_limit(backend: BaseEmailBackend) -> int:
    """Return RA_MAX_MAIL_BYTES, or the server's SIZE if that is lower."""
    our_limit: int = settings.RA_MAX_MAIL_BYTES
    if not isinstance(backend, smtp.EmailBackend) or backend.connection is None:
        return our_limit
    backend.connection.ehlo_or_helo_if_needed()
    stated = backend.connection.esmtp_features.get("size", "")
    if stated.isdecimal() and int(stated) > 0:
        return min(our_limit, int(stated))
    return our_limit

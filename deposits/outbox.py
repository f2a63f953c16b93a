"""Mail that is written with what it reports, and sent at least once."""

import logging
import smtplib
from datetime import timedelta
from email.utils import make_msgid, parseaddr
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.core.mail import EmailMessage
from django.db import Error, transaction
from django.template.loader import render_to_string
from django.utils import timezone

from deposits import results
from deposits.models import Batch, Mail
from ra import bulk
from ra.celery import offer
from ra.members.models import Account
from ra.monitoring import counters

logger = logging.getLogger(__name__)

SEND_MAIL = "deposits.tasks.send_mail"

_LONGEST_PAUSE = 900
_HURRY_SECONDS = 1
# Held by whoever is sending, so that a mail server that hangs ties up one worker only.
_SENDER_LOCK = (0x7261, 2)


def post(recipient: str, subject: str, body: str = "", batch: Batch | None = None) -> None:
    Mail.objects.create(
        recipient=recipient, subject=" ".join(subject.split()), body=body, batch=batch
    )
    transaction.on_commit(_hurry)


def _hurry() -> None:
    """In a rush, one task a second sends all there is, and the periodic one sends the last."""
    if cache.add(SEND_MAIL, True, _HURRY_SECONDS):
        offer(SEND_MAIL)


def post_template(recipient: str, subject: str, template: str, **context: Any) -> None:
    post(recipient, subject, render_to_string(f"mail/{template}.txt", context))


def post_log(batch: Batch, recipient: str = "") -> None:
    if recipient := recipient or batch.email:
        post(recipient, f"{settings.RA_NAME} submission ID: {batch.pk}", batch=batch)


def post_receipt(batches: list[Batch]) -> None:
    """A courtesy: the batch is stored, and its sender must hear that even if this fails."""
    batch = batches[0]
    if batch.email:
        body = render_to_string("mail/receipt.txt", {"batches": batches})
        try:
            post(batch.email, f"Received, not yet registered: submission {batch.pk}", body, batch)
        except Error as error:
            logger.warning(
                "Batch %s gets no receipt: %s", batch.pk, error, extra={"batch_id": batch.pk}
            )


def post_to_staff(subject: str, template: str, **context: Any) -> None:
    managers = Account.objects.filter(is_superuser=True, is_active=True).exclude(email="")
    recipients = settings.RA_STAFF_EMAILS or [manager.email for manager in managers]
    for recipient in recipients or [parseaddr(settings.DEFAULT_FROM_EMAIL)[1]]:
        post_template(recipient, subject, template, **context)


def send_due() -> None:
    while _send_next():
        pass


@transaction.atomic
def _send_next() -> bool:
    """Whether to go on. A crash between sending and committing sends the mail again."""
    due = Mail.objects.filter(state=Mail.State.WAITING, due_at__lte=timezone.now())
    if not due.exists():
        return False
    [(alone,)] = bulk.fetch("SELECT pg_try_advisory_xact_lock(%s::int, %s::int)", _SENDER_LOCK)
    mail = due.order_by("due_at").first() if alone else None
    if mail is None:
        return False
    mail.attempts += 1
    try:
        _message(mail).send()
    except (OSError, ValueError) as error:
        _note_failure(mail, error)
    else:
        mail.state, mail.sent_at, mail.last_error = Mail.State.SENT, timezone.now(), ""
    mail.save()
    counters.add(f"mail_attempts {mail.state}")
    if (
        mail.state == Mail.State.REFUSED
        and mail.batch
        and mail.recipient != mail.batch.member.email
    ):
        post(mail.batch.member.email, mail.subject, mail.body, mail.batch)
    return mail.state != Mail.State.WAITING


def _message(mail: Mail) -> EmailMessage:
    body = mail.body or (results.as_mail(mail.batch) if mail.batch else "")
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {"Auto-Submitted": "auto-generated", "Message-ID": make_msgid(domain=domain)}
    return EmailMessage(mail.subject, body, to=[mail.recipient], headers=headers)


def _note_failure(mail: Mail, error: Exception) -> None:
    mail.last_error = f"{type(error).__name__}: {error}".replace("\0", "")[:500]
    logger.warning(
        "Mail %s was not sent: %s", mail.pk, mail.last_error, extra={"batch_id": mail.batch_id}
    )
    if _is_final(error):
        mail.state = Mail.State.REFUSED
    else:
        pause = min(_LONGEST_PAUSE, 2 ** min(mail.attempts, 10))
        mail.due_at = timezone.now() + timedelta(seconds=pause)


def _is_final(error: Exception) -> bool:
    """A refusal of this message. One of our login or address is for staff to mend, so it waits."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    if isinstance(error, smtplib.SMTPDataError):
        return error.smtp_code >= 500
    return isinstance(error, ValueError) and not isinstance(error, OSError)

"""The outbox: mail is stored in the transaction that it reports, and sent at least once."""

import logging
from datetime import timedelta
from email.utils import parseaddr
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.db import Error, transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from deposits.mail import delivery, summaries
from deposits.mail.delivery import NotSentError
from deposits.mail.recipient_limit import allowed_recipient
from deposits.mail.smtp_replies import Refusal
from deposits.models import Batch, Mail
from ra.celery import try_enqueue
from ra.db import attempts, locks, sql
from ra.db.locks import Lock
from ra.db.outages import is_outage
from ra.db.storable import storable
from ra.members.models import Account
from ra.monitoring import counters

logger = logging.getLogger(__name__)

SEND_MAIL = "deposits.tasks.send_mail"

# The pause between attempts doubles each time, up to this.
_LONGEST_PAUSE_SECONDS = 900
_MAX_DOUBLINGS = 10
# New mail starts the sending task at most once in this time.
_HURRY_SECONDS = 1
_IS_WAITING = f"state = '{Mail.State.WAITING}'"
_DUE = f"deposits_mail WHERE {_IS_WAITING} AND due_at <= %s"


def enqueue(recipient: str, subject: str, body: str = "", batch: Batch | None = None) -> None:
    """Queue a mail to exactly this address. One that a member chose needs `allowed_recipient`."""
    subject = storable(" ".join(subject.split()))
    Mail.objects.create(
        recipient=storable(recipient), subject=subject, body=storable(body), batch=batch
    )
    transaction.on_commit(_request_sending)


def _request_sending() -> None:
    """Start the sending task, unless that was done a moment ago.

    One task sends all that is due, and the periodic task sends whatever comes just after it.
    """
    if cache.add(SEND_MAIL, True, _HURRY_SECONDS):
        try_enqueue(SEND_MAIL)


def enqueue_template(recipient: str, subject: str, template: str, **context: Any) -> None:
    """Queue a mail from a template. One about a member's `account` counts against that member."""
    account = context.get("account")
    if account is not None and account.member is not None:
        recipient = allowed_recipient(account.member, recipient)
    enqueue(recipient, subject, render_to_string(f"mail/{template}.txt", context))


def enqueue_log(batch: Batch, recipient: str = "") -> None:
    """Queue the batch's result, for the address that the batch states or one that staff give."""
    if not recipient and batch.email:
        recipient = allowed_recipient(batch.member, batch.email)
    if not recipient:
        return
    subject = f"{settings.RA_NAME} submission ID: {batch.pk}"
    if summaries.is_wanted(batch):
        subject = summaries.subject_of(batch)
    enqueue(recipient, subject, batch=batch)


def enqueue_receipt(batches: list[Batch]) -> None:
    """Queue a mail that says that these batches, of one upload, are received.

    A database error here is only logged: the batches are stored, and the request must still say so.
    """
    batch = batches[0]
    if batch.email:
        body = render_to_string("mail/receipt.txt", {"batches": batches})
        try:
            recipient = allowed_recipient(batch.member, batch.email)
            enqueue(recipient, f"Received, not yet registered: submission {batch.pk}", body, batch)
        except Error as error:
            logger.warning(
                "Batch %s gets no receipt: %s", batch.pk, error, extra={"batch_id": batch.pk}
            )


def enqueue_for_staff(subject: str, template: str, **context: Any) -> None:
    """Queue a mail to RA_STAFF_EMAILS, or else the superusers, or else our own address."""
    managers = Account.objects.filter(is_superuser=True, is_active=True).exclude(email="")
    recipients = settings.RA_STAFF_EMAILS or [manager.email for manager in managers]
    for recipient in recipients or [parseaddr(settings.DEFAULT_FROM_EMAIL)[1]]:
        enqueue_template(recipient, subject, template, **context)


def send_again(mails: QuerySet[Mail]) -> int:
    """Make these mails due now, with a fresh count of crashes. Return how many there are."""
    transaction.on_commit(lambda: try_enqueue(SEND_MAIL))
    return mails.update(state=Mail.State.WAITING, due_at=timezone.now(), crashes=0)


def send_due() -> None:
    """Try each mail that is due. One that has to wait goes behind the others."""
    if not sql.exists(_DUE, [timezone.now()]):
        return
    with locks.holding(Lock.MAIL_SENDER) as locked:
        while locked and (mail := _next_due()):
            if not _attempt(mail):
                return


def _next_due() -> Mail | None:
    due = Mail.objects.raw(f"SELECT * FROM {_DUE} ORDER BY due_at LIMIT 1", [timezone.now()])
    return next(iter(due), None)


def _attempt(mail: Mail) -> bool:
    """Try to send it, and return whether to go on. A crash just after sending sends it again."""
    if mail.crashes >= settings.RA_MAX_ATTEMPTS:
        logger.error("Mail %s is set aside after %s crashes", mail.pk, mail.crashes)
        sql.update(mail, _IS_WAITING, state=Mail.State.REFUSED)
        return True
    # It is stored as having crashed until we know better, in case it kills this process.
    mail.attempts += 1
    sql.update(
        mail,
        attempts=mail.attempts,
        crashes=mail.crashes + 1,
        due_at=timezone.now() + _pause(mail),
        last_error=attempts.WORKER_DIED,
        misconfigured=False,
    )
    try:
        return _deliver(mail)
    except Exception as error:
        if is_outage(error):
            attempts.take_back(Mail.objects.filter(pk=mail.pk), "crashes")
            raise
        logger.exception("Mail %s was not sent", mail.pk, extra={"batch_id": mail.batch_id})
        sql.update(mail, last_error=attempts.describe(error))
        counters.add(f"mail_attempts {Mail.State.WAITING}")
        return True


def _deliver(mail: Mail) -> bool:
    """Send the mail and store the result. Return whether other mail is worth trying."""
    try:
        delivery.deliver(mail)
    except NotSentError as error:
        _note_failure(mail, error)
        return not error.stops_all
    sql.update(mail, state=Mail.State.SENT, sent_at=timezone.now(), last_error="", crashes=0)
    counters.add(f"mail_attempts {Mail.State.SENT}")
    return True


@transaction.atomic
def _note_failure(mail: Mail, error: NotSentError) -> None:
    logger.warning("Mail %s was not sent: %s", mail.pk, error, extra={"batch_id": mail.batch_id})
    final = error.refusal in (Refusal.FINAL, Refusal.TOO_LARGE)
    state = Mail.State.REFUSED if final else Mail.State.WAITING
    # Staff may have given up on it meanwhile.
    noted = sql.update(
        mail,
        _IS_WAITING,
        state=state,
        due_at=timezone.now() + _pause(mail),
        last_error=str(error),
        crashes=mail.crashes,
        misconfigured=error.refusal == Refusal.MISCONFIGURED,
    )
    counters.add(f"mail_attempts {state}")
    if noted and final and mail.batch:
        _enqueue_for_member_instead(mail, mail.batch)


def _enqueue_for_member_instead(mail: Mail, batch: Batch) -> None:
    """Send a batch's refused mail to its member's own address, unless that was tried."""
    address = allowed_recipient(batch.member, batch.member.email)
    same = batch.mails.filter(subject=mail.subject, recipient__iexact=address)
    if not same.filter(state__in=(Mail.State.WAITING, Mail.State.REFUSED)).exists():
        enqueue(address, mail.subject, mail.body, batch)


def _pause(mail: Mail) -> timedelta:
    seconds = 2 ** min(mail.attempts, _MAX_DOUBLINGS)
    return timedelta(seconds=min(seconds, _LONGEST_PAUSE_SECONDS))

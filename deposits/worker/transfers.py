"""Gives DOIs to another member, a chunk at a time, so that a prefix of any size can move."""

import logging
from collections.abc import Collection

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from deposits.mail import outbox
from deposits.models import Transfer
from deposits.worker import failures
from metadata.drafts import operations as drafts
from metadata.writer import Actor, Writer, edits, harvest_horizon
from ra.db import attempts, locks
from ra.db.locks import Lock
from ra.handles.models import Handle
from ra.members.models import Account, Member, Prefix

logger = logging.getLogger(__name__)

# The mail about a transfer of chosen DOIs lists at most this many.
_DOIS_IN_MAIL = 100


@transaction.atomic
def order_prefix(prefix: Prefix, recipient: Member, account: Account) -> Transfer:
    """Give the prefix and its drafts to the recipient at once, and order the transfer of its DOIs.

    DOIs under the prefix that a third member owns stay with that member.
    """
    # No chunk that still sees the old holder may commit after the DOIs have been listed.
    harvest_horizon.pause_writers()
    held = Prefix.objects.filter(pk=prefix.pk, member=prefix.member).update(member=recipient)
    if not held or prefix.member is None:
        raise ValidationError(f"{prefix} has changed hands meanwhile; look at it again.")
    drafts.transfer(prefix.prefix, prefix.member.pk, recipient.pk, Actor(None, account.pk, "admin"))
    return Transfer.objects.create(
        recipient=recipient, prefix=prefix.prefix, giver=prefix.member, account=account
    )


def order_dois(
    keys: Collection[str], giver: Member, recipient: Member, account: Account
) -> Transfer:
    """Order the transfer of the DOIs with these keys. `step` carries it out."""
    return Transfer.objects.create(
        giver=giver, recipient=recipient, keys=sorted(keys), account=account
    )


def step(patience: int = attempts.PATIENCE_SECONDS) -> bool:
    """Try one chunk of the oldest transfer. Return False if there is none, or it is locked.

    After an outage it waits up to `patience` seconds for the database, so that it can take the
    attempt off the count.
    """
    with locks.holding(Lock.TRANSFERS) as locked:
        transfer = _next_transfer() if locked else None
        if transfer is None:
            return False
        row = Transfer.objects.filter(pk=transfer.pk)
        if transfer.attempts >= settings.RA_MAX_ATTEMPTS:
            logger.error("Transfer %s is set aside", transfer.pk)
            error = transfer.last_error or attempts.WORKER_DIED
            row.update(set_aside_at=timezone.now(), last_error=error)
        elif failure := attempts.attempt(row, lambda: _move_chunk(transfer), patience):
            row.update(last_error=failure)
        return True


def _next_transfer() -> Transfer | None:
    """Return the oldest unfinished transfer that may run.

    Transfers of one prefix run in order, or the later would miss the DOIs that the earlier has not
    yet moved.
    """
    unfinished = Transfer.objects.filter(finished_at=None)
    earlier = unfinished.exclude(prefix="").filter(prefix=OuterRef("prefix"), pk__lt=OuterRef("pk"))
    return unfinished.filter(~Exists(earlier), set_aside_at=None).order_by("pk").first()


def _move_chunk(transfer: Transfer) -> None:
    """Move the next chunk of DOIs. After the last chunk, mail both members."""
    keys = _next_keys(transfer)
    changes = [edits.transfer(key, transfer.recipient_id, transfer.giver_id) for key in keys]
    outcomes = Writer(Actor(None, transfer.account_id, "admin")).apply(changes)
    transfer.moved += sum(outcome.version is not None for outcome in outcomes)
    failures.forget(transfer.giver, keys)
    if keys:
        transfer.reached = keys[-1]
    if len(keys) < settings.RA_CHUNK_RECORDS:
        transfer.finished_at = timezone.now()
        named = Handle.objects.filter(
            key__in=transfer.keys[:_DOIS_IN_MAIL], owner=transfer.recipient
        )
        for member in (transfer.giver, transfer.recipient):
            outbox.enqueue_template(
                member.email,
                "DOIs have been transferred",
                "transferred",
                transfer=transfer,
                named=named,
            )
    transfer.attempts, transfer.last_error = 0, ""
    transfer.save(update_fields=["moved", "reached", "finished_at", "attempts", "last_error"])


def _next_keys(transfer: Transfer) -> list[str]:
    size = settings.RA_CHUNK_RECORDS
    if not transfer.prefix:
        return [key for key in transfer.keys if key > transfer.reached][:size]
    remaining = Handle.objects.under(transfer.prefix).filter(key__gt=transfer.reached)
    return list(remaining.order_by("key").values_list("key", flat=True)[:size])

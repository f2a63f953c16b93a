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
from metadata.writer import Actor, Writer, edits, harvest_horizon
from ra.db import attempts, locks
from ra.db.locks import Lock
from ra.handles.models import Handle
from ra.members.models import Account, Member, Prefix

logger = logging.getLogger(__name__)

_NAMED = 100


@transaction.atomic
def order_prefix(prefix: Prefix, recipient: Member, account: Account) -> Transfer:
    """The prefix moves at once. Its DOIs follow, but for those that a third member owns."""
    # No chunk that still sees the old holder may commit after the DOIs have been listed.
    harvest_horizon.pause_writers()
    held = Prefix.objects.filter(pk=prefix.pk, member=prefix.member).update(member=recipient)
    if not held or prefix.member is None:
        raise ValidationError(f"{prefix} has changed hands meanwhile; look at it again.")
    return Transfer.objects.create(
        recipient=recipient, prefix=prefix.prefix, giver=prefix.member, account=account
    )


def order_dois(
    keys: Collection[str], giver: Member, recipient: Member, account: Account
) -> Transfer:
    return Transfer.objects.create(
        giver=giver, recipient=recipient, keys=sorted(keys), account=account
    )


def step(patience: int = attempts.PATIENCE_SECONDS) -> bool:
    """Try one chunk of the oldest transfer. False if there is none, or another process is at it.

    After an outage it waits up to `patience` seconds for the database, to uncount the attempt.
    """
    with locks.holding(Lock.TRANSFERS) as alone:
        transfer = _next_transfer() if alone else None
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
    """A prefix's transfers keep their order, or the later would miss the DOIs still on their way."""
    unfinished = Transfer.objects.filter(finished_at=None)
    earlier = unfinished.exclude(prefix="").filter(prefix=OuterRef("prefix"), pk__lt=OuterRef("pk"))
    return unfinished.filter(~Exists(earlier), set_aside_at=None).order_by("pk").first()


def _move_chunk(transfer: Transfer) -> None:
    keys = _next_keys(transfer)
    changes = [edits.transfer(key, transfer.recipient_id, transfer.giver_id) for key in keys]
    outcomes = Writer(Actor(None, transfer.account_id, "admin")).apply(changes)
    transfer.moved += sum(outcome.version is not None for outcome in outcomes)
    failures.forget(transfer.giver, keys)
    transfer.reached = keys[-1] if keys else transfer.reached
    if len(keys) < settings.RA_CHUNK_RECORDS:
        transfer.finished_at = timezone.now()
        named = Handle.objects.filter(key__in=transfer.keys[:_NAMED], owner=transfer.recipient)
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

"""Gives DOIs to another member, a chunk at a time, so that a prefix of any size can move."""

from collections.abc import Collection

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from deposits import failures, outbox
from deposits.models import Transfer
from metadata import clock
from metadata.writer import Author, Writer, edits
from ra import bulk
from ra.handles.models import Handle
from ra.members.models import Account, Member, Prefix

_NAMED = 100
_LOCK = (0x7261, 7)


@transaction.atomic
def order_prefix(prefix: Prefix, recipient: Member, account: Account) -> Transfer:
    """The prefix moves at once. Its DOIs follow, but for those that a third member owns."""
    # No chunk that still sees the old holder may commit after the DOIs have been listed.
    clock.pause_writers()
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


@transaction.atomic
def step() -> bool:
    """Move one chunk of the oldest transfer. False if there is none, or another process is at it."""
    [(alone,)] = bulk.fetch("SELECT pg_try_advisory_xact_lock(%s::int, %s::int)", _LOCK)
    transfer = Transfer.objects.filter(finished_at=None).order_by("pk").first() if alone else None
    if transfer is None:
        return False
    keys = _next_keys(transfer)
    changes = [edits.transfer(key, transfer.recipient_id, transfer.giver_id) for key in keys]
    outcomes = Writer(Author(None, transfer.account_id, "admin")).apply(changes)
    transfer.moved += sum(outcome.version is not None for outcome in outcomes)
    failures.forget(transfer.giver, keys)
    transfer.reached = keys[-1] if keys else transfer.reached
    if len(keys) < settings.RA_CHUNK_RECORDS:
        transfer.finished_at = timezone.now()
        named = Handle.objects.filter(key__in=transfer.keys[:_NAMED], owner=transfer.recipient)
        for member in (transfer.giver, transfer.recipient):
            outbox.post_template(
                member.email,
                "DOIs have been transferred",
                "transferred",
                transfer=transfer,
                named=named,
            )
    transfer.save(update_fields=["moved", "reached", "finished_at"])
    return True


def _next_keys(transfer: Transfer) -> list[str]:
    size = settings.RA_CHUNK_RECORDS
    if not transfer.prefix:
        return [key for key in transfer.keys if key > transfer.reached][:size]
    remaining = Handle.objects.under(transfer.prefix).filter(key__gt=transfer.reached)
    return list(remaining.order_by("key").values_list("key", flat=True)[:size])

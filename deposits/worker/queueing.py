"""Hands batches to workers, and makes sure that exactly one works on each."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from deposits.models import Batch
from ra.celery import LARGE, SMALL, try_enqueue
from ra.db import locks, sql
from ra.db.locks import Lock

PROCESS_BATCH = "deposits.tasks.process_batch"

_SHORTEST_PAUSE = timedelta(seconds=5)
_LONGEST_PAUSE = timedelta(seconds=60)
_SWEPT_AT_ONCE, _SWEPT_IN_LINE = 200, 8
# These let PostgreSQL free a batch's lock within a minute when its worker's whole machine has gone.
_KEEP_ALIVE = """
    SELECT set_config('tcp_keepalives_idle', '20', false),
           set_config('tcp_keepalives_interval', '10', false),
           set_config('tcp_keepalives_count', '3', false)
"""


def first_due() -> datetime:
    return timezone.now() + _SHORTEST_PAUSE


def is_large(batch: Batch) -> bool:
    """Return whether the batch goes to the queue for large batches."""
    return batch.size > settings.RA_LARGE_BATCH_BYTES


def waiting_by_size() -> dict[str, QuerySet[Batch]]:
    """Return the waiting batches under "small" and "large", divided as `is_large` divides them."""
    waiting = Batch.objects.filter(state__in=Batch.WAITING)
    return {
        "small": waiting.filter(size__lte=settings.RA_LARGE_BATCH_BYTES),
        "large": waiting.filter(size__gt=settings.RA_LARGE_BATCH_BYTES),
    }


def queue(batch: Batch) -> bool:
    return try_enqueue(PROCESS_BATCH, [batch.pk], queue=LARGE if is_large(batch) else SMALL)


def must_wait(batch: Batch) -> bool:
    """Timestamps order full records. Where an amendment is involved, only arrival does."""
    earlier = _deposits_waiting(batch).filter(pk__lt=batch.pk, dry_run=False)
    return (
        batch.kind == Batch.Kind.DEPOSIT
        and (earlier if batch.amends else earlier.filter(amends=True)).exists()
    )


def release_followers(finished: Batch) -> None:
    """Queue the batches that may have been waiting for this one."""
    waiting = _deposits_waiting(finished).order_by("pk")
    for position, batch in enumerate(waiting[: _SWEPT_AT_ONCE if finished.amends else 1]):
        if (finished.amends or batch.amends) and not (position and batch.amends):
            queue(batch)
        if batch.amends:
            break


def _deposits_waiting(batch: Batch) -> QuerySet[Batch]:
    return Batch.objects.filter(
        member_id=batch.member_id, kind=Batch.Kind.DEPOSIT, state__in=Batch.WAITING
    )


def sweep() -> None:
    """Queue again whatever waits with no worker on it. A second delivery does no harm."""
    now = timezone.now()
    in_hand = locks.locked_batch_ids()
    for batches in waiting_by_size().values():
        waiting = batches.order_by("pk")
        # Only the head of each queue, so that a long backlog does not flood the broker.
        head = waiting.exclude(pk__in=in_hand).only("size", "due_at", "received_at")[
            :_SWEPT_AT_ONCE
        ]
        # While workers are at earlier batches, the later ones are most likely just in line.
        reached = waiting.filter(pk__in=in_hand).values_list("pk", flat=True).last()
        for position, batch in enumerate(head):
            if reached and batch.pk > reached and position >= _SWEPT_IN_LINE:
                break
            if batch.due_at <= now:
                pause = min(_LONGEST_PAUSE, max(_SHORTEST_PAUSE, (now - batch.received_at) / 4))
                Batch.objects.filter(pk=batch.pk).update(due_at=now + pause)
                if not queue(batch):
                    return


def keep_from_workers(batch: Batch) -> bool:
    """Lock the batch until the transaction ends. Return False if another process is at it."""
    return locks.try_for_transaction(Lock.BATCH, batch.pk)


@contextmanager
def locked_batch(batch_id: int) -> Iterator[Batch | None]:
    """The batch, locked for this worker; None if it is finished or another worker has it."""
    sql.execute(_KEEP_ALIVE)
    with locks.holding(Lock.BATCH, batch_id) as locked:
        waiting = Batch.objects.filter(pk=batch_id, state__in=Batch.WAITING)
        yield waiting.first() if locked else None

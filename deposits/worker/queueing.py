"""Hands batches to workers, and makes sure that exactly one works on each."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import takewhile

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
# Between those bounds, a batch is queued again after this share of the time that it has waited.
_PAUSE_SHARE = 0.25
# Only the head of a queue is queued at a time, so that a long backlog does not flood the broker.
_MAX_QUEUED_AT_ONCE = 200
# Batches behind one that a worker has are probably in the broker still. Only so many are swept.
_MAX_SWEPT_BEHIND_WORKER = 8
# These let PostgreSQL free a batch's lock within a minute when its worker's whole machine has gone.
_KEEP_ALIVE = """
    SELECT set_config('tcp_keepalives_idle', '20', false),
           set_config('tcp_keepalives_interval', '10', false),
           set_config('tcp_keepalives_count', '3', false)
"""
_IF_WAITING = f"SELECT * FROM deposits_batch WHERE id = %s AND {Batch.IS_WAITING}"
_WAITING_DEPOSITS = (
    f"deposits_batch WHERE member_id = %s AND kind = 'deposit' AND {Batch.IS_WAITING}"
)
_EARLIER = f"{_WAITING_DEPOSITS} AND id < %s AND NOT dry_run AND (%s OR amends OR untimed)"
_FOLLOWERS = f"SELECT * FROM {_WAITING_DEPOSITS} ORDER BY id LIMIT %s"


def first_due() -> datetime:
    """Return when the sweep may first queue a batch that was just stored or started."""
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
    """Ask a worker to process the batch. Return False if the broker cannot be reached."""
    return try_enqueue(PROCESS_BATCH, [batch.pk], queue=LARGE if is_large(batch) else SMALL)


def must_wait(batch: Batch) -> bool:
    """Return whether an earlier deposit of the same member has to finish first.

    Batches with timestamps may run in any order. One with none waits for every earlier batch, and
    every later batch waits for it.
    """
    if batch.kind != Batch.Kind.DEPOSIT:
        return False
    return sql.exists(_EARLIER, [batch.member_id, batch.pk, batch.is_ordered])


def release_followers(finished: Batch) -> None:
    """Queue the batches that may have been waiting for this one. See `must_wait`."""
    most = _MAX_QUEUED_AT_ONCE if finished.is_ordered else 1
    followers = list(Batch.objects.raw(_FOLLOWERS, [finished.member_id, most]))
    if followers and followers[0].is_ordered:
        queue(followers[0])
    elif finished.is_ordered:
        for batch in takewhile(lambda follower: not follower.is_ordered, followers):
            queue(batch)


def sweep() -> None:
    """Queue again the waiting batches that no worker has. A second delivery does no harm."""
    now = timezone.now()
    locked_ids = locks.locked_batch_ids()
    for batches in waiting_by_size().values():
        waiting = batches.order_by("pk")
        unlocked = waiting.exclude(pk__in=locked_ids).only("size", "due_at", "received_at")
        last_locked_id = waiting.filter(pk__in=locked_ids).values_list("pk", flat=True).last()
        for position, batch in enumerate(unlocked[:_MAX_QUEUED_AT_ONCE]):
            is_behind_worker = last_locked_id is not None and batch.pk > last_locked_id
            if is_behind_worker and position >= _MAX_SWEPT_BEHIND_WORKER:
                break
            if batch.due_at <= now:
                pause = (now - batch.received_at) * _PAUSE_SHARE
                pause = min(_LONGEST_PAUSE, max(_SHORTEST_PAUSE, pause))
                Batch.objects.filter(pk=batch.pk).update(due_at=now + pause)
                if not queue(batch):
                    return


def keep_from_workers(batch: Batch) -> bool:
    """Lock the batch until the transaction ends. Return False if a worker has it."""
    return locks.try_for_transaction(Lock.BATCH, batch.pk)


@contextmanager
def locked_batch(batch_id: int) -> Iterator[Batch | None]:
    """Lock the batch and yield it. Yield None if it is finished or another worker has it."""
    sql.execute(_KEEP_ALIVE)
    with locks.holding(Lock.BATCH, batch_id) as locked:
        waiting = Batch.objects.raw(_IF_WAITING, [batch_id])
        yield next(iter(waiting), None) if locked else None

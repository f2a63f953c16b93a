"""Figures on the queues and on recent work, for the admin's overview and the metrics."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Count, Min, Q, QuerySet, Sum
from django.utils import timezone

from deposits.models import Batch, Mail, Transfer
from deposits.worker import queueing
from metadata.models import Backlog


@dataclass(frozen=True)
class Queue:
    """How many items wait in a queue, and when the oldest of them arrived."""

    depth: int
    oldest: datetime | None

    @property
    def seconds(self) -> float:
        """How long the oldest item has waited, or 0 if the queue is empty."""
        if self.oldest is None:
            return 0.0
        return max(0.0, (timezone.now() - self.oldest).total_seconds())


def queues() -> dict[str, Queue]:
    """Return the state of each queue, by its name."""
    batches = queueing.waiting_by_size()
    return {
        "small": _queue(batches["small"], "received_at"),
        "large": _queue(batches["large"], "received_at"),
        "mail": _queue(Mail.objects.filter(state=Mail.State.WAITING), "created_at"),
        "linking": _queue(Backlog.objects.filter(set_aside_at=None), "at"),
        "transfers": _queue(
            Transfer.objects.filter(finished_at=None, set_aside_at=None), "created_at"
        ),
    }


def set_aside() -> int:
    """Return how many batches kept failing and wait for staff."""
    return Batch.objects.filter(state=Batch.State.SET_ASIDE, cancelled=False).count()


def set_aside_by_queue() -> dict[str, int]:
    """Return how many items of each queue wait for staff."""
    return {
        "batches": set_aside(),
        "mail": refused_mail(),
        "linking": Backlog.objects.exclude(set_aside_at=None).count(),
        "transfers": Transfer.objects.exclude(set_aside_at=None).count(),
    }


def misconfigured_mail() -> QuerySet[Mail]:
    """Return the mail that waits until staff mend our settings, with the latest attempt first."""
    return Mail.objects.filter(state=Mail.State.WAITING, misconfigured=True).order_by("-due_at")


def refused_mail() -> int:
    """Return how many mails could not be sent and wait for staff."""
    return Mail.objects.filter(state=Mail.State.REFUSED).count()


def last_day() -> dict[str, int]:
    """Return counts of the deposits that finished in the last 24 hours, less dry runs."""
    finished = Batch.objects.filter(
        finished_at__gte=timezone.now() - timedelta(days=1), kind=Batch.Kind.DEPOSIT, dry_run=False
    )
    refused = Q(state=Batch.State.REFUSED)
    return finished.aggregate(
        batches=Count("pk"),
        refused=Count("pk", filter=refused),
        records=Sum("total", filter=~refused, default=0),
        failed=Sum("failures", filter=~refused, default=0),
    )


def _queue(rows: QuerySet[Any], arrival_field: str) -> Queue:
    return Queue(**rows.aggregate(depth=Count("pk"), oldest=Min(arrival_field)))

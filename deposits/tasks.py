"""The workers' tasks. None retries itself: what is unfinished stays in PostgreSQL for the sweep."""

import gc
import time
from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from deposits.link_checks import reports, visiting
from deposits.mail import outbox
from deposits.worker import pipeline, queueing, transfers
from metadata.models import Backlog
from metadata.references import linker
from metadata.rereading import background
from metadata.search import upkeep
from ra.celery import app
from ra.db import locks
from ra.db.locks import Lock

# How long a periodic task works before it frees its process for other tasks.
_TURN_SECONDS = 20
# How long the linking of references may be put off in favour of large batches.
_LONGEST_DEFERRAL = timedelta(minutes=10)


@app.task(name=queueing.PROCESS_BATCH)
def process_batch(batch_id: int) -> None:
    """Apply one batch, or answer its queries, and then free the memory that it took."""
    try:
        pipeline.process(batch_id)
    finally:
        # A reference cycle can hold a refused file's whole XML tree. The collector does not see
        # that tree's size, so it would not run soon by itself. An eager task has no worker.
        if not process_batch.request.is_eager:
            gc.collect()


@app.task
def sweep() -> None:
    """Queue again the waiting batches that no worker has."""
    queueing.sweep()


@app.task(name=outbox.SEND_MAIL)
def send_mail() -> None:
    """Send the mail that is due."""
    outbox.send_due()


@app.task
def transfer_dois() -> None:
    """Carry on the transfers that staff have ordered, for one turn."""
    deadline = time.monotonic() + _TURN_SECONDS
    while time.monotonic() < deadline and transfers.step():
        pass


@app.task
def check_links() -> None:
    """Visit the landing pages that are due, for one turn, if link checks are on."""
    if settings.RA_LINK_CHECKS:
        visiting.take_a_turn(_TURN_SECONDS)


@app.task
def report_broken_links() -> None:
    """Queue the monthly mails about broken links, if link checks are on."""
    if settings.RA_LINK_CHECKS:
        reports.send_due()


@app.task
def link_references() -> None:
    """Match waiting references for one turn, unless `RA_LINKING_WORKERS` others are doing so.

    Without that limit, linking would take every process and keep the sweep from running.
    """
    for place in range(settings.RA_LINKING_WORKERS):
        with locks.holding(Lock.LINKING_PLACE, place) as has_place:
            if has_place:
                _link_for_one_turn()
                return


def _link_for_one_turn() -> None:
    """Take steps until none is left. Large batches go first, unless linking is overdue."""
    deadline = time.monotonic() + _TURN_SECONDS
    overdue = Backlog.objects.filter(set_aside_at=None, at__lt=timezone.now() - _LONGEST_DEFERRAL)
    large_batches = queueing.waiting_by_size()["large"]
    while time.monotonic() < deadline:
        if large_batches.exists() and not overdue.exists():
            return
        if not linker.step():
            return


@app.task
def keep_search_index() -> None:
    """Index records of earlier releases again for one turn, or for one step if large batches wait."""
    deadline = time.monotonic() + _TURN_SECONDS
    large_batches = queueing.waiting_by_size()["large"]
    while background.step() and time.monotonic() < deadline and not large_batches.exists():
        pass
    if not large_batches.exists():
        upkeep.merge_pending_terms()

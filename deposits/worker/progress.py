"""Stores a batch's outcomes, and moves it from one state to the next."""

import logging
from collections import Counter
from collections.abc import Sequence
from typing import Any

import msgspec
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from deposits.mail import outbox
from deposits.models import CROSSREF_WORDING, Batch
from deposits.worker import failures, queueing
from metadata.writer import Outcome, Status
from metadata.writer.plan import format_fault
from ra.db import sql
from ra.db.storable import storable
from ra.monitoring import counters
from schemas.faults import Fault

logger = logging.getLogger(__name__)

_XML_FAULT_CODES = frozenset({"invalid", "not-well-formed"})
_DIAGNOSTIC_COLUMNS = {
    "batch_id": "int8",
    "position": "int4",
    "doi": "text",
    "status": "text",
    "code": "text",
    "message": "text",
    "stored_advice": "text",
    "line": "int4",
    "path": "text",
    "version": "int4",
    "warnings": "text[]",
    "conflicts": "text[]",
    "citations": "bytea",
}


class CancelledError(Exception):
    """Staff have cancelled the batch since its worker began. The chunk must not commit."""


@transaction.atomic
def start(batch: Batch) -> None:
    """Mark the batch as in process, and count the attempt.

    This commits before the work begins, so that an attempt which kills its worker is counted too.
    """
    if batch.dry_run and batch.done:
        # A dry run keeps its changes in its worker's memory, so it has to start over.
        batch.diagnostics.all().delete()
        for name in Batch.COUNTS:
            setattr(batch, name, 0)
    batch.state = Batch.State.IN_PROCESS
    batch.due_at = queueing.first_due()
    batch.attempts += 1
    sql.update(batch, **_fields(batch, "state", "due_at", "attempts", *Batch.COUNTS))


def record(batch: Batch, outcomes: Sequence[Outcome]) -> None:
    """Store the next outcomes, in the transaction that applied them.

    Positions are a primary key, so no record can get a second outcome, whoever tries.
    """
    for outcome in outcomes:
        if outcome.status != Status.SUCCESS:
            # These quote the sender's text, which may hold anything.
            outcome.message, outcome.path = storable(outcome.message), storable(outcome.path)
    batch_id = batch.pk
    keeps_versions = not batch.dry_run
    failed = Status.FAILURE
    rows = (
        (
            batch_id, position, o.doi, o.status, o.code, o.message,
            failures.advice_of(o, o.doi) if o.status == failed else None,
            o.line, o.path,
            o.version if keeps_versions else None,
            list(o.warnings) if o.warnings else None,
            list(o.conflicts) if o.conflicts else None,
            None if o.citations is None else msgspec.json.encode(o.citations),
        )
        for position, o in enumerate(outcomes, batch.done)
    )  # fmt: skip
    sql.copy_rows("deposits_diagnostic", _DIAGNOSTIC_COLUMNS, rows)
    if not batch.dry_run:
        failures.note(batch, outcomes)
    counts = Counter(outcome.status for outcome in outcomes)
    codes = Counter(outcome.code for outcome in outcomes)
    batch.added += codes["added"]
    batch.updated += codes["updated"]
    batch.unchanged += codes["unchanged"]
    if counts[Status.FAILURE]:
        _mark_repeats(batch, outcomes)
    advance(batch, counts[Status.SUCCESS], counts[Status.WARNING], counts[Status.FAILURE])


def _mark_repeats(batch: Batch, outcomes: Sequence[Outcome]) -> None:
    """Count and mark the failures that only repeat the record of a journal or a series."""
    positions = [at for at, outcome in enumerate(outcomes, batch.done) if outcome.repeats_container]
    if positions:
        batch.repeats += batch.diagnostics.filter(position__in=positions).update(is_repeat=True)


def advance(batch: Batch, successes: int, warnings: int = 0, failed: int = 0) -> None:
    """Add to the batch's counts. Raises CancelledError if staff have cancelled it."""
    batch.successes += successes
    batch.warnings += warnings
    batch.failures += failed
    fields = _fields(batch, *Batch.COUNTS, "total", "notes", "format", "validation")
    if not batch.dry_run:
        # Progress resets the count, but not in a dry run, which starts over at each attempt.
        fields["attempts"] = 1
    if not sql.update(batch, "NOT cancelled", **fields):
        raise CancelledError


def _fields(batch: Batch, *names: str) -> dict[str, Any]:
    return {name: getattr(batch, name) for name in names}


def finish(batch: Batch, state: Batch.State) -> None:
    """Give the batch its final state, mail its log, and queue the batches behind it.

    Call it in the transaction of the last outcomes, so that the mail commits with them.
    """
    batch.state, batch.finished_at = state, timezone.now()
    if state == Batch.State.COMPLETED:
        failures.gather_unregistered(batch)
    sql.update(batch, **_fields(batch, "state", "finished_at", "total", "notes"))
    outbox.enqueue_log(batch)
    transaction.on_commit(lambda: queueing.release_followers(batch))
    transaction.on_commit(lambda: _log_and_count(batch))


def _log_and_count(batch: Batch) -> None:
    """Write a finished batch to the server's log and to the metrics."""
    logger.info(
        "Batch %s %s: %s succeeded, %s warned, %s failed",
        batch.pk,
        batch.state,
        batch.successes,
        batch.warnings,
        batch.failures,
        extra={"batch_id": batch.pk},
    )
    state = "cancelled" if batch.is_cancelled else batch.state
    counters.add(f"batches {batch.kind} {state}")
    size = "large" if queueing.is_large(batch) else "small"
    counters.observe(f"batch_seconds {size}", (timezone.now() - batch.received_at).total_seconds())
    is_real_deposit = batch.kind == Batch.Kind.DEPOSIT and not batch.dry_run
    if is_real_deposit and batch.state == Batch.State.COMPLETED:
        counters.add("records success", batch.successes)
        counters.add("records warning", batch.warnings)
        counters.add("records failure", batch.failures)


@transaction.atomic
def set_aside(batch: Batch) -> None:
    """Stop trying a batch that keeps failing through our fault, and tell staff."""
    finish(batch, Batch.State.SET_ASIDE)
    outbox.enqueue_for_staff(f"Submission {batch.pk} is set aside", "set_aside", batch=batch)


@transaction.atomic
def cancel(batch: Batch) -> None:
    """End a waiting batch on staff's order, at once or else when its worker next commits."""
    batch.cancelled = True
    batch.save(update_fields=["cancelled"])
    if queueing.keep_from_workers(batch):
        finish(batch, Batch.State.SET_ASIDE)


@transaction.atomic
def refuse(batch: Batch, faults: Sequence[Fault]) -> None:
    """Finish a batch of which nothing is applied, with one failure for each of its faults."""
    outcomes = []
    for fault in faults:
        doi = storable(fault.doi, settings.RA_MAX_DOI_BYTES)
        message = format_fault(fault, doi)
        if fault.code in _XML_FAULT_CODES:
            message = CROSSREF_WORDING + message
        outcomes.append(
            Outcome(
                doi, Status.FAILURE, fault.code, message, fault.line, fault.path, faults=(fault,)
            )
        )
    batch.total = len(outcomes)
    record(batch, outcomes)
    finish(batch, Batch.State.REFUSED)

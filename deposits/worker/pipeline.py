"""A worker's run of one batch: read it all, apply it in chunks, report."""

import logging
from collections.abc import Iterable, Iterator
from tempfile import TemporaryFile

from django.conf import settings
from django.db import transaction

from deposits.models import Batch
from deposits.worker import progress, query_jobs, queueing, reading, reference_report
from deposits.worker.ordering import late_records
from deposits.worker.ordering.arrival_order import ArrivalOrder
from deposits.worker.ordering.earlier_readings import DigestRenewal, with_repeats_recognised
from deposits.worker.staging import Staged
from deposits.worker.table_rows import TableRows
from metadata.writer import Actor, Writer
from ra.db import attempts
from ra.db.outages import is_outage
from ra.db.storable import storable
from ra.members.models import Prefix
from ra.monitoring.logs import about_batch
from schemas import names
from schemas.faults import Fault, Refused
from schemas.model.records import Entry, Rejected

logger = logging.getLogger(__name__)


def process(batch_id: int) -> None:
    """Run a waiting batch, unless another worker has it or it must wait for an earlier one.

    An exception here is our fault, never the file's: the batch stays waiting, and the sweep queues
    it again until it has had RA_MAX_ATTEMPTS attempts.
    """
    with about_batch(batch_id), queueing.locked_batch(batch_id) as batch:
        if batch is None:
            return
        if batch.cancelled:
            progress.cancel(batch)
            return
        if queueing.must_wait(batch):
            return
        if batch.attempts >= settings.RA_MAX_ATTEMPTS:
            logger.error("Batch %s is set aside after %s attempts", batch.pk, batch.attempts)
            progress.set_aside(batch)
            return
        progress.start(batch)
        logger.info("Batch %s started, attempt %s: %s", batch.pk, batch.attempts, batch)
        try:
            if batch.kind == Batch.Kind.DEPOSIT:
                _apply_deposit(batch)
            else:
                query_jobs.run(batch)
        except progress.CancelledError:
            batch.refresh_from_db()
            progress.cancel(batch)
        except Exception as error:
            if is_outage(error):
                logger.warning("Batch %s will be tried again: %s", batch.pk, error)
                attempts.take_back(Batch.objects.filter(pk=batch.pk))
            else:
                logger.exception("Batch %s failed, and will be tried again", batch.pk)


def _apply_deposit(batch: Batch) -> None:
    """Read the whole file, then apply its records with one transaction for each chunk."""
    with TemporaryFile() as scratch:
        try:
            entries = _with_storable_dois(reading.entries_of(batch))
            staged = Staged(entries, scratch, settings.RA_CHUNK_RECORDS)
        except Refused as refusal:
            if batch.done:
                raise RuntimeError("A batch that is partly applied no longer reads.") from refusal
            progress.refuse(batch, refusal.faults)
            return
        batch.total = staged.total
        repeated = staged.repeated() if batch.dry_run else ()
        actor = _actor_for(batch)
        writer = Writer(
            actor,
            dry_run=batch.dry_run,
            expected=staged.registered(),
            repeated=repeated,
        )
        renewal = DigestRenewal(batch.member_id)
        arrival_order = ArrivalOrder(batch)
        rows = TableRows(batch, arrival_order)
        for chunk in staged.chunks(skip=batch.done):
            renewed_digests = renewal.for_chunk(chunk)
            with transaction.atomic():
                changes = rows.as_changes(arrival_order.marked(chunk))
                outcomes = writer.apply(with_repeats_recognised(changes, actor), renewed_digests)
                rows.report(chunk, outcomes)
                late_records.warn(chunk, outcomes)
                reference_report.report(batch, chunk, outcomes)
                progress.record(batch, outcomes)
                if batch.done == staged.total:
                    progress.finish(batch, Batch.State.COMPLETED)


def _with_storable_dois(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Fail any record whose DOI the database cannot hold, should a reader have let it through."""
    limit = settings.RA_MAX_DOI_BYTES
    for entry in entries:
        doi = storable(entry.doi, limit)
        if doi == entry.doi:
            yield entry
        elif isinstance(entry, Rejected):
            yield Rejected(doi, entry.faults)
        else:
            problem = (
                names.problem_with(storable(entry.doi), limit) or "holds a forbidden character"
            )
            yield Rejected(doi, (Fault("bad-doi", f"The DOI {problem}.", entry.line),))


def _actor_for(batch: Batch) -> Actor:
    """Return who makes the batch's changes. Only amendments may use a guest's rights."""
    guest_prefixes: frozenset[str] = frozenset()
    if batch.amends:
        invited = Prefix.objects.filter(guests=batch.member_id)
        guest_prefixes = frozenset(prefix.prefix for prefix in invited)
    return Actor(
        batch.member_id, batch.account_id, "deposit", batch.pk, batch.only_prefix, guest_prefixes
    )

"""A worker's run of one batch: read it all, apply it in chunks, report."""

import logging
import time
from tempfile import TemporaryFile

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models import F

from deposits import citations, progress, queueing, reading
from deposits.models import Batch
from deposits.queries import jobs
from deposits.staging import Staged
from metadata.writer import Author, Writer
from ra.members.models import Prefix
from ra.monitoring.logs import about_batch
from schemas.faults import Refused

logger = logging.getLogger(__name__)

_PATIENCE_SECONDS = 600


def process(batch_id: int) -> None:
    """Whatever goes wrong here is our fault: the batch stays waiting, and the sweep retries it."""
    with about_batch(batch_id), queueing.in_hand(batch_id) as batch:
        if batch is None or queueing.must_wait(batch):
            return
        if batch.attempts >= settings.RA_MAX_ATTEMPTS:
            logger.error("Batch %s is set aside after %s attempts", batch.pk, batch.attempts)
            progress.set_aside(batch)
            return
        progress.start(batch)
        logger.info("Batch %s started, attempt %s: %s", batch.pk, batch.attempts, batch)
        try:
            _run(batch) if batch.kind == Batch.Kind.DEPOSIT else jobs.run(batch)
        except (OperationalError, InterfaceError, OSError) as error:
            # The database or the disk failed, which says nothing against this batch.
            logger.warning("Batch %s will be tried again: %s", batch.pk, error)
            _take_back_attempt(batch)
        except Exception:
            logger.exception("Batch %s failed, and will be tried again", batch.pk)


def _take_back_attempt(batch: Batch) -> None:
    """Waits for the database if it must: a worker can do nothing else without it."""
    for _ in range(_PATIENCE_SECONDS):
        try:
            Batch.objects.filter(pk=batch.pk, attempts__gt=0).update(attempts=F("attempts") - 1)
        except Error:
            connection.close()
            time.sleep(1)
        else:
            return


def _run(batch: Batch) -> None:
    with TemporaryFile() as scratch:
        try:
            staged = Staged(reading.entries_of(batch), scratch, settings.RA_CHUNK_RECORDS)
        except Refused as refusal:
            if batch.done:
                raise RuntimeError("A batch that is partly applied no longer reads.") from refusal
            progress.refuse(batch, refusal.faults)
            return
        batch.total = staged.total
        repeated = staged.repeated() if batch.dry_run else ()
        writer = Writer(
            _author(batch), dry_run=batch.dry_run, expected=staged.registered(), repeated=repeated
        )
        for chunk in staged.chunks(skip=batch.done):
            with transaction.atomic():
                outcomes = writer.apply(chunk)
                citations.report(batch, chunk, outcomes)
                progress.record(batch, outcomes)
                if batch.done == staged.total:
                    progress.finish(batch, Batch.State.COMPLETED)


def _author(batch: Batch) -> Author:
    invited = Prefix.objects.filter(guests=batch.member_id) if batch.amends else ()
    guest_prefixes = frozenset(prefix.prefix for prefix in invited)
    return Author(
        batch.member_id, batch.account_id, "deposit", batch.pk, batch.only_prefix, guest_prefixes
    )

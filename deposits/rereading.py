"""Reads stored batches again with today's readers. `metadata.rereading` applies what they find."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

import zstandard
from django.db import transaction
from django.db.models import F
from msgspec import Struct

from deposits.models import Batch
from deposits.worker import reading
from metadata.history.snapshots import pack_description
from metadata.models import OutdatedBatch, PendingReading
from metadata.writer.digests import digest_of
from ra.db import sql
from ra.db.outages import is_outage
from schemas.faults import Refused
from schemas.model.description import Description
from schemas.model.records import Amendment, Record, Rejected
from schemas.model.rows import TableRow
from schemas.names import key_of

logger = logging.getLogger(__name__)

_ROWS_AT_ONCE = 500

# Each record of a batch's log, with the version that it made, if any. The last comes first.
_LOGGED = """
    SELECT d.doi, v.handle_id, v.number, v.timestamp::text
    FROM deposits_diagnostic AS d LEFT JOIN LATERAL (
        SELECT v.handle_id, v.number, v.timestamp
        FROM handles_handle AS h JOIN metadata_version AS v ON v.handle_id = h.id
        WHERE h.key = upper(d.doi COLLATE "C") AND v.number = d.version OFFSET 0
    ) AS v ON true
    WHERE d.batch_id = %s ORDER BY d.position DESC
"""


class BatchReport(Struct, frozen=True):
    """What came of reading one batch again."""

    batch_id: int
    records: int
    # Why the batch, or some of its records, stay as they were.
    problems: list[str]


class _MadeVersion(Struct, frozen=True, gc=False):
    doi: str
    handle_id: int
    number: int
    timestamp: str | None


def is_waiting() -> bool:
    """Return whether any batch or record waits for `ra reread`."""
    return OutdatedBatch.objects.exists() or PendingReading.objects.exists()


def mark_all_outdated() -> None:
    """Have every applied Crossref or ONIX batch read again. A kernel is kept as it came, so needs none."""
    applied = Batch.objects.alias(applied=F("successes") + F("warnings")).filter(
        kind=Batch.Kind.DEPOSIT, dry_run=False, format__regex="^(Crossref|ONIX)", applied__gt=0
    )
    marks = [OutdatedBatch(batch_id) for batch_id in applied.values_list("pk", flat=True)]
    OutdatedBatch.objects.bulk_create(marks, _ROWS_AT_ONCE, ignore_conflicts=True)


def read_outdated() -> Iterator[BatchReport]:
    """Read each outdated batch, and store its readings. One that does not read is passed over."""
    while outdated := OutdatedBatch.objects.order_by("batch_id").first():
        batch_id = outdated.batch_id
        with transaction.atomic():
            report = _read_or_skip(batch_id)
            outdated.delete()
        yield report


def _read_or_skip(batch_id: int) -> BatchReport:
    try:
        # A file may be refused at its very end, and nothing that was read of it may then remain.
        with transaction.atomic():
            return _read(Batch.objects.get(pk=batch_id))
    except Refused as refusal:
        reason = refusal.faults[0].message
    except zstandard.ZstdError:
        reason = "Its stored bytes are damaged."
    except Exception as error:
        if is_outage(error):
            raise
        logger.exception("Batch %s could not be read again", batch_id)
        reason = f"The reader failed: {error!r}"
    return BatchReport(batch_id, 0, [f"It no longer reads, and is skipped. {reason}"])


def _read(batch: Batch) -> BatchReport:
    problems: list[str] = []
    readings = _readings(batch, problems)
    count = 0
    while rows := list(islice(readings, _ROWS_AT_ONCE)):
        PendingReading.objects.bulk_create(
            rows,
            update_conflicts=True,
            unique_fields=["handle", "number"],
            update_fields=["digest", "packed"],
        )
        count += len(rows)
    return BatchReport(batch.pk, count, problems)


def _readings(batch: Batch, problems: list[str]) -> Iterator[PendingReading]:
    """Yield a reading for each version that the batch made, and note those that get none.

    A file may name one DOI several times. Its nth record for a DOI is the nth in its log.
    """
    logged = _logged_versions(batch)
    for entry in reading.entries_of(batch):
        waiting = logged.get(key_of(entry.doi))
        made = waiting.pop() if waiting else None
        # A table's row changed some fields, and is carried over as an edit is.
        if made is None or isinstance(entry, TableRow):
            continue
        if isinstance(entry, Rejected):
            problems.append(f"{made.doi} is skipped. {entry.faults[0].message}")
        elif isinstance(entry, Record) and not _has_timestamp_of(entry, made):
            problems.append(f"{made.doi} is skipped. Its timestamp is not that of its version.")
        else:
            yield _pending(entry, made)
    for waiting in logged.values():
        problems += [f"{made.doi} is skipped. The file lacks it." for made in waiting if made]


def _has_timestamp_of(record: Record, made: _MadeVersion) -> bool:
    """A record with no timestamp left the DOI's own in its version, so there is none to compare."""
    return record.timestamp is None or str(record.timestamp) == made.timestamp


def _logged_versions(batch: Batch) -> dict[str, list[_MadeVersion | None]]:
    """Return, for each DOI's key, what its records made. The first is at the end of the list."""
    logged: dict[str, list[_MadeVersion | None]] = defaultdict(list)
    for doi, handle_id, number, timestamp in sql.execute(_LOGGED, [batch.pk]):
        made = _MadeVersion(doi, handle_id, number, timestamp) if handle_id else None
        logged[key_of(doi)].append(made)
    return logged


def _pending(entry: Record | Amendment, made: _MadeVersion) -> PendingReading:
    if isinstance(entry, Record):
        description, digest = entry.description, digest_of(entry)
    else:
        description, digest = Description(parts=entry.parts), b""
    packed = pack_description(description)
    return PendingReading(
        handle_id=made.handle_id, number=made.number, digest=digest, packed=packed
    )

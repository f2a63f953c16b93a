"""Counts resolutions and failed names in memory, and writes them in the background.

They are statistics: a process that is killed loses its last few seconds of them.
"""

import logging
from collections import Counter, deque
from datetime import date

import msgspec
from django.db import Error, transaction
from django.utils import timezone

from ra.db import sql
from ra.db.storable import storable
from schemas import names

logger = logging.getLogger(__name__)

# How many missing names are kept for each prefix and month: those most asked for.
KEPT_NAMES = 1_000

_LONGEST_NAME = 200
# Appending to a deque needs no lock, and a full one drops its oldest.
_resolved: deque[tuple[int, int]] = deque(maxlen=500_000)
_missed: deque[str] = deque(maxlen=50_000)

# Rows are taken in key order, so that two processes cannot deadlock.
_ADD = """
    INSERT INTO {table} AS t ({column}, month, count)
    SELECT id, %s, count FROM unnest(%s::bigint[], %s::bigint[]) AS new(id, count) ORDER BY id
    ON CONFLICT ({column}, month) DO UPDATE SET count = t.count + excluded.count
"""
_ADD_FAILED = """
    INSERT INTO handles_failedname AS t (prefix, month, name, count)
    SELECT new.prefix, %s, new.name, new.count
    FROM json_to_recordset(%s::json) AS new(prefix text, name text, count bigint)
    JOIN members_prefix AS ours ON ours.prefix = new.prefix ORDER BY 1, 3
    ON CONFLICT (prefix, month, name) DO UPDATE SET count = t.count + excluded.count
    RETURNING prefix
"""
_KEEP_COMMONEST = """
    DELETE FROM handles_failedname WHERE prefix = %(prefix)s AND month = %(month)s AND name IN (
        SELECT name FROM handles_failedname WHERE prefix = %(prefix)s AND month = %(month)s
          AND name <> '' ORDER BY count DESC, random() OFFSET %(kept)s)
"""


def resolved(handle_id: int, owner_id: int) -> None:
    """Count one resolution of a DOI."""
    _resolved.append((handle_id, owner_id))


def missed(name: str) -> None:
    """Count one request for a name that does not exist."""
    _missed.append(storable(name[:_LONGEST_NAME]))


def take() -> tuple[list[tuple[int, int]], list[str]]:
    """Remove and return what is counted so far: each hit's DOI and owner, and each missed name."""
    hits = [_resolved.popleft() for _ in range(len(_resolved))]
    misses = [_missed.popleft() for _ in range(len(_missed))]
    return hits, misses


def flush() -> None:
    """Add what this process has counted to the database."""
    hits, misses = take()
    month = timezone.localdate().replace(day=1)
    # The hits commit first and alone, so that a bad name among the misses cannot lose them.
    if hits:
        _write_hits(month, hits)
    if misses:
        _write_misses(month, misses)


@transaction.atomic
def _write_hits(month: date, hits: list[tuple[int, int]]) -> None:
    for table, column, counts in (
        ("handles_resolutions", "handle_id", Counter(handle for handle, _ in hits)),
        ("handles_memberresolutions", "member_id", Counter(owner for _, owner in hits)),
    ):
        sql.execute(
            _ADD.format(table=table, column=column),
            [month, sql.integers(counts), sql.integers(counts.values())],
        )


@transaction.atomic
def _write_misses(month: date, misses: list[str]) -> None:
    failed: Counter[tuple[str, str]] = Counter()
    for name in misses:
        prefix = names.prefix_of(name)
        failed[prefix, name] += 1
        failed[prefix, ""] += 1  # The prefix's total.
    rows = [
        {"prefix": prefix, "name": name, "count": count} for (prefix, name), count in failed.items()
    ]
    added = sql.execute(_ADD_FAILED, [month, msgspec.json.encode(rows).decode()])
    for (prefix,) in sorted(set(added)):
        sql.execute(_KEEP_COMMONEST, {"prefix": prefix, "month": month, "kept": KEPT_NAMES})


def flush_or_drop() -> None:
    """Flush the counts. If the database fails, they are dropped with a line in the log."""
    try:
        flush()
    except Error as error:
        logger.warning("Some resolutions are not counted: %s", error)

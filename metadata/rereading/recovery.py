"""Applies the pending readings, a page of DOIs at a time.

Each page commits with the removal of its readings, so a run that is stopped loses no work.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db import transaction
from msgspec import Struct

from metadata.history import snapshots
from metadata.models import PendingReading, Rereading
from metadata.rereading import reindexing
from metadata.rereading.replay import PastVersion, replay
from metadata.writer import harvest_horizon
from metadata.writer.changes import DEPOSITED
from ra.db import sql
from ra.handles.models import Handle
from schemas.model.description import Description

logger = logging.getLogger(__name__)

# Deposits wait while a page is written, so a page is small.
_PAGE = 200

_NEXT_HANDLES = """
    SELECT DISTINCT handle_id FROM metadata_pendingreading WHERE handle_id > %s
    ORDER BY handle_id LIMIT %s
"""
_HISTORIES = """
    SELECT v.* FROM unnest(%s::bigint[]) AS wanted(id), LATERAL (
        SELECT handle_id, number, action, v.packed, r.packed, p.packed, p.digest
        FROM metadata_version AS v
        LEFT JOIN metadata_rereading AS r USING (handle_id, number)
        LEFT JOIN metadata_pendingreading AS p USING (handle_id, number)
        WHERE handle_id = wanted.id OFFSET 0
    ) AS v ORDER BY handle_id, number
"""
_VERSIONS = "SELECT id, version FROM handles_handle WHERE id = ANY(%s::bigint[])"
_SET_DIGESTS = """
    UPDATE handles_handle AS h SET digest = renewed.digest
    FROM unnest(%s::bigint[], %s::bytea[]) AS renewed(id, digest)
    WHERE h.id = renewed.id AND h.digest <> renewed.digest
"""


class Progress(Struct, frozen=True):
    """What was done with one page of DOIs."""

    dois: int
    changed: int
    # The names of the DOIs that stay as they were, because their history could not be replayed.
    skipped: list[str]


class _Row(Struct, frozen=True):
    """One version, as `_HISTORIES` gives it."""

    handle_id: int
    number: int
    action: str
    packed: bytes
    rereading: bytes | None
    pending: bytes | None
    digest: bytes | None


class _Recovered(Struct, frozen=True):
    """What is to be stored for one DOI, if it is still at `version`."""

    handle_id: int
    version: int
    # None if the current metadata stays as it is.
    description: Description | None
    # None unless its last deposit with a timestamp was read again.
    digest: bytes | None
    rereadings: list[Rereading]


def waiting_dois() -> int:
    """Return the number of DOIs that have pending readings."""
    return PendingReading.objects.values("handle_id").distinct().count()


def recover() -> Iterator[Progress]:
    """Apply all pending readings, and yield after each page. Call it once no batch is outdated."""
    after = 0
    while ids := [handle_id for (handle_id,) in sql.execute(_NEXT_HANDLES, [after, _PAGE])]:
        yield _recover_page(ids)
        after = ids[-1]


def _recover_page(ids: Sequence[int]) -> Progress:
    recovered = _replayed(ids)
    with transaction.atomic():
        # A writer judges a change on what it has read, and notices only a new version. As this
        # makes none, no writer may be under way.
        harvest_horizon.pause_writers()
        versions = dict(sql.execute(_VERSIONS, [sql.integers(ids)]))
        overtaken = [one.handle_id for one in recovered if one.version != versions[one.handle_id]]
        recovered = [one for one in recovered if one.version == versions[one.handle_id]]
        recovered += _replayed(overtaken)
        _save(recovered)
        PendingReading.objects.filter(handle_id__in=ids).delete()
    failed = Handle.objects.filter(pk__in=set(ids) - {one.handle_id for one in recovered})
    changed = sum(one.description is not None for one in recovered)
    return Progress(len(ids), changed, list(failed.values_list("name", flat=True)))


def _replayed(ids: Sequence[int]) -> list[_Recovered]:
    """Return what is to be stored for each DOI. One that fails is left out, and holds up no other."""
    histories: dict[int, list[_Row]] = defaultdict(list)
    for row in sql.execute(_HISTORIES, [sql.integers(ids)]):
        histories[row[0]].append(_Row(*row))
    recovered = []
    for handle_id, rows in histories.items():
        try:
            recovered.append(_recovered(handle_id, rows))
        except Exception:
            logger.exception("The history of handle %s could not be replayed", handle_id)
    return recovered


def _recovered(handle_id: int, rows: list[_Row]) -> _Recovered:
    history = [_past_version(row) for row in rows]
    replayed = replay(history)
    changed = {
        version.number: description
        for version in history
        if (description := replayed[version.number]) and description != version.description
    }
    rereadings = [
        Rereading(handle_id=handle_id, number=number, packed=snapshots.pack_description(found))
        for number, found in changed.items()
    ]
    digest = next((row.digest for row in reversed(rows) if row.action == DEPOSITED), None)
    current = rows[-1].number
    return _Recovered(handle_id, current, changed.get(current), digest, rereadings)


def _past_version(row: _Row) -> PastVersion:
    snapshot = snapshots.unpack(row.packed)
    description = snapshot.description
    if row.rereading:
        description = snapshots.unpack_description(row.rereading)
    reading = snapshots.unpack_description(row.pending) if row.pending else None
    return PastVersion(row.number, row.action, description, snapshot.source, reading)


def _save(recovered: list[_Recovered]) -> None:
    Rereading.objects.bulk_create(
        [rereading for one in recovered for rereading in one.rereadings],
        update_conflicts=True,
        unique_fields=["handle", "number"],
        update_fields=["packed"],
    )
    digests = {one.handle_id: one.digest for one in recovered if one.digest}
    sql.execute(_SET_DIGESTS, [sql.integers(digests), list(digests.values())])
    reindexing.rewrite({one.handle_id: one.description for one in recovered if one.description})

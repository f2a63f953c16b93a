"""Keeps the table of update notices, and the datestamps of the works that they are about.

A notice changes what is said of another work without making a version of it. That work's
`changed_at` must still move, or an incremental harvest would never learn of a retraction.
"""

import re
from collections.abc import Collection, Iterable
from datetime import datetime
from typing import NamedTuple

import msgspec
from django.db import transaction

from metadata.writer import harvest_horizon
from ra.db import sql
from schemas.model.description import Description
from schemas.names import as_typed, key_of

# A work's key, and the member whose notice about it was added, changed or removed.
Target = tuple[str, int]

_decode_description = msgspec.json.Decoder(Description).decode
_UPDATE_OF_REMOVAL = {"withdrawn": "withdrawal", "removed": "removal"}
_DAY_LENGTH = len("2026-12-31")
_COLUMNS = {
    "notice_id": "int8",
    "position": "int4",
    "target_key": "text",
    "type": "text",
    "date": "text",
}
# In a transfer the handle has its new owner already. The declaration's terms have the earlier one.
_REMOVE = r"""
    DELETE FROM metadata_updatenotice WHERE notice_id = ANY(%s::bigint[])
    RETURNING target_key, (
        SELECT substring(terms FROM '(?:^| )member:(\d+)')::bigint
        FROM metadata_declaration WHERE id = notice_id)
"""
_TARGETS = """
    SELECT DISTINCT target_key, owner_id
    FROM metadata_updatenotice JOIN handles_handle ON id = notice_id
    WHERE notice_id = ANY(%s::bigint[])
"""
# Whoever writes a declaration holds its handle's row, so that is the lock to take.
_LOCK = """
    SELECT id, key, owner_id FROM handles_handle
    WHERE (key, owner_id) IN (
        SELECT (target ->> 0) COLLATE "C", (target ->> 1)::bigint
        FROM json_array_elements(%s::json) AS target)
    ORDER BY key FOR NO KEY UPDATE
"""
_STAMP = """
    UPDATE metadata_declaration SET changed_at = %(now)s
    WHERE id = ANY(%(ids)s::bigint[]) AND changed_at < %(now)s
"""


class StatedUpdate(NamedTuple):
    """One row of `UpdateNotice`, without its place."""

    target_key: str
    type: str
    date: str


def updates_in(name: str, description: Description) -> list[StatedUpdate]:
    """Return the updates that the record of this name states, in order and each once.

    They are its Crossmark updates, and the withdrawal or removal that posted content states of
    itself. A relation such as `IsNoticeAbout` is none, as it does not say what happened.
    """
    crossmark = description.parts.crossmark
    found = [
        _stated(as_typed(update.doi), update.type, update.date)
        for update in (crossmark.updates if crossmark else ())
    ]
    if description.stored_work:
        for removal in description.stored_work.removals:
            if removal.kind in _UPDATE_OF_REMOVAL:
                found.append(_stated(name, _UPDATE_OF_REMOVAL[removal.kind], removal.date))
    return list(dict.fromkeys(found))


def remove(notice_ids: Iterable[int]) -> set[Target]:
    """Delete the rows of these records, and return their targets. Call before the records go."""
    removed = sql.execute(_REMOVE, [sql.integers(notice_ids)])
    return {(key, member_id) for key, member_id in removed if member_id is not None}


def add(records: Iterable[tuple[int, str, bytes]]) -> set[Target]:
    """Store the updates of these records, and return their targets.

    Each is an id, a name and a description as JSON. Few state any, and only those are decoded.
    """
    rows = []
    for notice_id, name, encoded in records:
        if b'"updates":' in encoded or b'"removals":' in encoded:
            for position, update in enumerate(updates_in(name, _decode_description(encoded))):
                rows.append((notice_id, position, *update))
    if not rows:
        return set()
    sql.copy_rows("metadata_updatenotice", _COLUMNS, rows)
    return set(sql.execute(_TARGETS, [sql.integers({row[0] for row in rows})]))


def move_datestamps(targets: Collection[Target], now: datetime) -> None:
    """Set `changed_at` of each target that the notice's member owns. A claim moves nothing.

    The caller holds other DOIs' rows, so waiting for a target could deadlock. A target that another
    writer is changing, or may be registering, is tried again once the caller has committed.
    """
    if not targets:
        return
    if missed := set(targets) - _stamp(f"{_LOCK} SKIP LOCKED", targets, now):
        transaction.on_commit(lambda: _stamp_when_free(missed), robust=True)


def _stamp_when_free(targets: Collection[Target]) -> None:
    with transaction.atomic():
        _stamp(_LOCK, targets, harvest_horizon.time_of_change())


def _stamp(lock: str, targets: Collection[Target], now: datetime) -> set[Target]:
    locked = sql.execute(lock, [msgspec.json.encode(list(targets)).decode()])
    if locked:
        sql.execute(_STAMP, {"now": now, "ids": sql.integers(id_ for id_, _, _ in locked)})
    return {(key, owner_id) for _, key, owner_id in locked}


def _stated(doi: str, update_type: str, date: str) -> StatedUpdate:
    """Crossref's older schemas let the type be any word, and a date may have a time zone."""
    usual_type = re.sub(r"[\s-]+", "_", update_type.strip().lower())
    return StatedUpdate(key_of(doi), usual_type, date.strip()[:_DAY_LENGTH])

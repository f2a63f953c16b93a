"""The writer's SQL: reads a chunk's DOIs, and writes what became of them, as sets."""

from collections import Counter
from collections.abc import Collection, Mapping
from datetime import datetime

import msgspec
from msgspec import Struct

from metadata.history import snapshots
from metadata.models import Conflict, Mirror, Tally
from metadata.writer import declarations
from metadata.writer.changes import Actor, DoiState, Edit
from metadata.writer.plan import Step
from ra.db import sql
from ra.handles.models import Handle
from ra.handles.values import Values, is_plain, served_url
from schemas.model.description import Description
from schemas.model.parts import Reference
from schemas.names import key_of, prefix_of

_encode = msgspec.json.Encoder().encode
_decode_values = msgspec.json.Decoder(Values).decode
_decode_description = msgspec.json.Decoder(Description).decode

_LOAD = """
    SELECT h.key, h.name, h.owner_id, h.version, h.timestamp::text, h.digest, h.values, h.profiles,
           h.withdrawal, d.description, d.issue_number, d.issued_at, d.keys
    FROM json_array_elements_text(%s::json) AS wanted(key),
    LATERAL (SELECT * FROM handles_handle WHERE key = wanted.key OFFSET 0) AS h
    LEFT JOIN LATERAL (SELECT * FROM metadata_declaration WHERE id = h.id OFFSET 0) AS d ON true
"""
# The rows come as one JSON parameter. A temporary table would last as long as the worker's
# connection, and autovacuum cannot freeze one.
# Every lock that two writers can contend for is taken here, in key order, so they cannot
# deadlock. A row changes only if it is still the version that was judged, which carries the
# owner; and whatever the version, a member's change never lowers a timestamp or moves an owner.
_UPSERT = """
    INSERT INTO handles_handle AS h (
        key, name, prefix, owner_id, registrant_id, allocated_at, changed_at, version, timestamp,
        digest, url, plain, "values", profiles, withdrawal)
    SELECT key, name, prefix, owner_id, owner_id, %(now)s, %(now)s, version,
           timestamp::numeric, decode(digest, 'base64'), url, plain, "values",
           coalesce(profiles, '{}'), coalesce(withdrawal, '')
    FROM json_to_recordset(%(rows)s::json) AS sent(
        key text, name text, prefix text, owner_id bigint, version integer, timestamp text,
        digest text, url text, plain boolean, "values" text, profiles text[], withdrawal text)
    ORDER BY key COLLATE "C"
    ON CONFLICT (key) DO UPDATE SET
        owner_id = excluded.owner_id, changed_at = excluded.changed_at, version = excluded.version,
        timestamp = excluded.timestamp, digest = excluded.digest, url = excluded.url,
        plain = excluded.plain,
        "values" = excluded.values, profiles = excluded.profiles, withdrawal = excluded.withdrawal
    WHERE h.version = (%(read_versions)s::jsonb -> excluded.key)::integer
      AND (%(staff)s OR (h.owner_id = excluded.owner_id
                         AND coalesce(h.timestamp <= excluded.timestamp, h.timestamp IS NULL)))
    RETURNING key, id
"""
_VERSION = {
    "handle_id": "int8",
    "number": "int4",
    "at": "timestamptz",
    "account_id": "int8",
    "channel": "text",
    "batch_id": "int8",
    "action": "text",
    "timestamp": "bytea",
    "packed": "bytea",
}


class OvertakenError(Exception):
    """Another writer changed one of the DOIs after it was read."""


class StoredDoi(Struct, frozen=True):
    standing: DoiState
    issued_at: datetime | None
    keys: list[int] | None


class _HandleRow(Struct, omit_defaults=True):
    """One of the rows that `_UPSERT` reads."""

    key: str
    name: str
    prefix: str
    owner_id: int
    version: int
    timestamp: str | None
    digest: bytes
    url: str
    plain: bool
    values: str
    profiles: tuple[str, ...] = ()
    withdrawal: str = ""


def load(keys: Collection[str]) -> dict[str, StoredDoi]:
    found = {}
    for row in sql.execute(_LOAD, [_encode(list(keys)).decode()]):
        key, name, owner_id, version, timestamp, digest, values, profiles, withdrawal = row[:9]
        description, issue_number, issued_at, lookup_keys = row[9:]
        standing = DoiState(
            name=name,
            owner_id=owner_id,
            version=version,
            timestamp=None if timestamp is None else int(timestamp),
            digest=digest,
            values=_decode_values(values),
            profiles=tuple(profiles),
            withdrawal=withdrawal,
            description=description and _decode_description(description),
            issue_number=issue_number or 0,
        )
        found[key] = StoredDoi(standing, issued_at, lookup_keys)
    return found


def save(steps: list[Step], stored: Mapping[str, StoredDoi], author: Actor, now: datetime) -> None:
    """Raises OvertakenError. The caller must then roll back."""
    last = {step.key: step for step in steps}
    ids = _upsert_handles(last, stored, author, now)
    sql.copy_rows(
        "metadata_version", _VERSION, (_version(s, ids[s.key], author, now) for s in steps)
    )
    described = [
        _declaration(step, ids[key], stored.get(key), now)
        for key, step in last.items()
        if step.standing.description
    ]
    declarations.write(described, now)
    if Mirror.objects.exists():
        declarations.drop_mirrored(last.keys() - stored.keys(), now)
    _note_conflicts(last, ids)
    _tally(last, stored, now)


def _upsert_handles(
    last: Mapping[str, Step], stored: Mapping[str, StoredDoi], author: Actor, now: datetime
) -> dict[str, int]:
    rows = [_handle_row(key, step.standing) for key, step in last.items()]
    read_versions = {key: stored[key].standing.version for key in last if key in stored}
    parameters = {
        "rows": _encode(rows).decode(),
        "read_versions": _encode(read_versions).decode(),
        "now": now,
        "staff": author.member_id is None,
    }
    ids = dict(sql.execute(_UPSERT, parameters))
    if len(ids) < len(last):
        raise OvertakenError
    return ids


def _handle_row(key: str, after: DoiState) -> _HandleRow:
    url = served_url(after.name, after.values, after.withdrawal)
    return _HandleRow(
        key=key,
        name=after.name,
        prefix=prefix_of(key),
        owner_id=after.owner_id,
        version=after.version,
        timestamp=None if after.timestamp is None else str(after.timestamp),
        digest=after.digest,
        url=url,
        plain=is_plain(url, after.values),
        values=_encode(after.values).decode(),
        profiles=after.profiles,
        withdrawal=after.withdrawal,
    )


def _version(step: Step, handle_id: int, author: Actor, now: datetime) -> tuple[object, ...]:
    after, change = step.standing, step.change
    action = change.action if isinstance(change, Edit) else "deposited"
    timestamp = None if after.timestamp is None else sql.packed_numeric(after.timestamp)
    snapshot = snapshots.Snapshot(
        after.owner_id,
        after.values,
        after.profiles,
        after.withdrawal,
        step.encoded,  # type: ignore[arg-type]
        after.issue_number,
    )
    packed = snapshots.pack(snapshot, change.source)
    return (
        handle_id,
        after.version,
        now,
        author.account_id,
        author.channel,
        author.batch_id,
        action,
        timestamp,
        packed,
    )


def _declaration(
    step: Step, handle_id: int, before: StoredDoi | None, now: datetime
) -> declarations.Row:
    after = step.standing
    same_issue = before is not None and before.standing.issue_number == after.issue_number
    return declarations.Row(
        handle_id,
        after.name,
        step.encoded,
        step.index,
        after.issue_number,
        (before and same_issue and before.issued_at) or now,
        before.keys if before else None,
        _references(after) != (_references(before.standing) if before else ()),
    )


def _note_conflicts(last: Mapping[str, Step], ids: Mapping[str, int]) -> None:
    pairs = [(key, key_of(twin)) for key, step in last.items() for twin in step.outcome.conflicts]
    if not pairs:
        return
    twins = dict(
        Handle.objects.filter(key__in={twin for _, twin in pairs}).values_list("key", "id")
    )
    # The later DOI comes first, so that a pair is noted once.
    ordered = {(max(both), min(both)) for both in ((ids[key], twins[twin]) for key, twin in pairs)}
    conflicts = [Conflict(handle_id=later, other_id=earlier) for later, earlier in sorted(ordered)]
    Conflict.objects.bulk_create(conflicts, ignore_conflicts=True)


def _tally(last: Mapping[str, Step], stored: Mapping[str, StoredDoi], now: datetime) -> None:
    registered = Counter(step.standing.owner_id for key, step in last.items() if key not in stored)
    gained = Counter([step.standing.owner_id for step in last.values()])
    gained.subtract(Counter([stored[key].standing.owner_id for key in last if key in stored]))
    Tally.objects.bulk_create(
        Tally(member_id=member_id, at=now, registered=registered[member_id], gained=count)
        for member_id, count in gained.items()
        if count or registered[member_id]
    )


def _references(standing: DoiState) -> tuple[Reference, ...]:
    return (standing.description.parts.references or ()) if standing.description else ()

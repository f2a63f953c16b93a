"""The writer's SQL: reads and writes all the DOIs of a chunk, with a few statements for the lot."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from datetime import datetime

import msgspec
from msgspec import Struct

from metadata import usage
from metadata.history import snapshots
from metadata.index.summaries import WorkSummary
from metadata.models import Conflict, Tally
from metadata.writer import declarations, hiding
from metadata.writer.changes import DEPOSITED, DEPOSITED_UNTIMED, Actor, DoiState, Edit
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

# `OFFSET 0` keeps each join an index look-up, whatever the planner thinks of the tables' sizes.
_LOAD = """
    SELECT h.key, h.name, h.owner_id, h.version, h.timestamp::text, h.digest, h.values, h.profiles,
           h.withdrawal, coalesce(d.description, hidden.description),
           coalesce(d.issue_number, hidden.issue_number), coalesce(d.issued_at, hidden.issued_at),
           d.keys, hidden.id IS NOT NULL
    FROM json_array_elements_text(%s::json) AS wanted(key),
    LATERAL (SELECT * FROM handles_handle WHERE key = wanted.key OFFSET 0) AS h
    LEFT JOIN LATERAL (SELECT * FROM metadata_declaration WHERE id = h.id OFFSET 0) AS d ON true
    LEFT JOIN LATERAL (SELECT * FROM metadata_hiddendeclaration
                       WHERE d.id IS NULL AND id = h.id OFFSET 0) AS hidden ON true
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
_VERSION_COLUMNS = {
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
    """A DOI as the database has it."""

    standing: DoiState
    # When its declaration was issued, and its index keys. Both are None if it has no metadata,
    # and the keys are None too if that is hidden.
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
    """Return those of the DOIs that are registered, by key. It takes no locks."""
    found = {}
    for row in sql.execute(_LOAD, [_encode(list(keys)).decode()]):
        key, name, owner_id, version, timestamp, digest, values, profiles, withdrawal = row[:9]
        description, issue_number, issued_at, lookup_keys, hidden = row[9:]
        state = DoiState(
            name=name,
            owner_id=owner_id,
            version=version,
            timestamp=None if timestamp is None else int(timestamp),
            digest=digest,
            values=_decode_values(values),
            profiles=tuple(profiles),
            withdrawal=withdrawal,
            description=_decode_description(description) if description else None,
            issue_number=issue_number or 0,
            hidden=hidden,
        )
        found[key] = StoredDoi(state, issued_at, lookup_keys)
    return found


def save(steps: list[Step], stored: Mapping[str, StoredDoi], author: Actor, now: datetime) -> None:
    """Write a version for each step, and each DOI's last state.

    Raises OvertakenError if a DOI has changed since `stored` was read. The caller must then roll back.
    """
    last_steps = {step.key: step for step in steps}
    ids = _upsert_handles(last_steps, stored, author, now)
    versions = (_version_row(step, ids[step.key], author, now) for step in steps)
    sql.copy_rows("metadata_version", _VERSION_COLUMNS, versions)
    _write_metadata(last_steps, stored, ids, now)
    if sql.exists("metadata_mirror"):
        declarations.drop_mirrored(last_steps.keys() - stored.keys(), now)
    _note_conflicts(last_steps, ids)
    _tally(last_steps, stored, now)


def _write_metadata(
    last_steps: Mapping[str, Step],
    stored: Mapping[str, StoredDoi],
    ids: Mapping[str, int],
    now: datetime,
) -> None:
    """Write each DOI's declaration, to the public table or to the hidden one."""
    public, hidden, published_ids = [], [], []
    for key, step in last_steps.items():
        if step.standing.description is None:
            continue
        before = stored.get(key)
        row = _declaration_row(step, ids[key], before, now)
        if step.standing.hidden:
            hidden.append(row)
        else:
            public.append(row)
            if before and before.standing.hidden:
                published_ids.append(row.id)
    hiding.remove(published_ids)
    declarations.write(public, now)
    hiding.write(hidden, now)


def _upsert_handles(
    last_steps: Mapping[str, Step], stored: Mapping[str, StoredDoi], actor: Actor, now: datetime
) -> dict[str, int]:
    """Write the handle records, and return their ids by key."""
    rows = [_handle_row(key, step.standing) for key, step in last_steps.items()]
    read_versions = {key: stored[key].standing.version for key in last_steps if key in stored}
    parameters = {
        "rows": _encode(rows).decode(),
        "read_versions": _encode(read_versions).decode(),
        "now": now,
        "staff": actor.member_id is None,
    }
    ids = dict(sql.execute(_UPSERT, parameters))
    if len(ids) < len(last_steps):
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


def _version_row(step: Step, handle_id: int, actor: Actor, now: datetime) -> tuple[object, ...]:
    after, change = step.standing, step.change
    if isinstance(change, Edit):
        action = change.action
    elif change.timestamp is None:
        action = DEPOSITED_UNTIMED
    else:
        action = DEPOSITED
    timestamp = None if after.timestamp is None else sql.packed_numeric(after.timestamp)
    snapshot = snapshots.Snapshot(
        after.owner_id,
        after.values,
        after.profiles,
        after.withdrawal,
        step.encoded,  # type: ignore[arg-type]
        after.issue_number,
        hidden=after.hidden,
    )
    packed = snapshots.pack(snapshot, change.source)
    return (
        handle_id,
        after.version,
        now,
        actor.account_id,
        actor.channel,
        actor.batch_id,
        action,
        timestamp,
        packed,
    )


def _declaration_row(
    step: Step, handle_id: int, before: StoredDoi | None, now: datetime
) -> declarations.Row:
    after = step.standing
    issued_at = now
    if before and before.issued_at and before.standing.issue_number == after.issue_number:
        issued_at = before.issued_at
    earlier_references = _references(before.standing) if before else ()
    return declarations.Row(
        handle_id,
        after.name,
        step.encoded,
        step.index,
        after.issue_number,
        issued_at,
        before.keys if before else None,
        _references(after) != earlier_references,
    )


def _note_conflicts(last_steps: Mapping[str, Step], ids: Mapping[str, int]) -> None:
    """Record the suspected duplicates, for staff to settle."""
    pairs = [
        (key, key_of(other)) for key, step in last_steps.items() for other in step.outcome.conflicts
    ]
    if not pairs:
        return
    others = Handle.objects.filter(key__in={other for _, other in pairs})
    other_ids = dict(others.values_list("key", "id"))
    id_pairs = [(ids[key], other_ids[other]) for key, other in pairs]
    # The later DOI comes first, so that a pair is noted once.
    ordered = sorted({(max(pair), min(pair)) for pair in id_pairs})
    conflicts = [Conflict(handle_id=later, other_id=earlier) for later, earlier in ordered]
    Conflict.objects.bulk_create(conflicts, ignore_conflicts=True)


def _tally(last_steps: Mapping[str, Step], stored: Mapping[str, StoredDoi], now: datetime) -> None:
    """Record how many DOIs each member has registered, gained or lost."""
    registered: dict[int, list[WorkSummary | None]] = defaultdict(list)
    for key, step in last_steps.items():
        if key not in stored:
            registered[step.standing.owner_id].append(step.index.card)
    gained = Counter([step.standing.owner_id for step in last_steps.values()])
    gained.subtract(Counter([stored[key].standing.owner_id for key in last_steps if key in stored]))
    Tally.objects.bulk_create(
        Tally(
            member_id=member_id,
            at=now,
            registered=len(registered[member_id]),
            gained=count,
            by_type=usage.split(registered[member_id], now.year),
        )
        for member_id, count in gained.items()
        if count or registered[member_id]
    )


def _references(state: DoiState) -> tuple[Reference, ...]:
    """Return the references that the public sees, which are those to be matched."""
    if state.description is None or state.hidden:
        return ()
    return state.description.parts.references or ()

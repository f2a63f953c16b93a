"""Writes declarations with the rows that are derived from them, for the writer and for mirrors alike."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from itertools import repeat
from operator import itemgetter

import msgspec

from metadata.index.entries import Index
from metadata.index.sort_keys import SortKeys
from metadata.writer import notices
from ra.db import sql
from schemas.names import key_of, prefix_of

_encode = msgspec.json.Encoder().encode
_COLUMNS = {
    "id": "int8",
    "handle_id": "int8",
    "mirror_id": "int8",
    "mirrored_key": "text",
    "agency": "text",
    "name": "text",
    "prefix": "text",
    "description": "bytea",
    "card": "bytea",
    "issue_number": "int4",
    "issued_at": "timestamptz",
    "changed_at": "timestamptz",
    "keys": "bytea",
    "terms": "text",
    **dict.fromkeys(SortKeys._fields, "int4"),
}
_DROP = "DELETE FROM metadata_declaration WHERE id = ANY(%s::bigint[])"
_DROP_WITH_KEYS = f"{_DROP} RETURNING id, keys"
_DROP_LOOKUPS = """
    DELETE FROM metadata_lookup AS l USING unnest(%s::bigint[], %s::bigint[]) AS gone(key, id)
    WHERE l.key = gone.key AND l.declaration_id = gone.id
"""
_DROP_MIRRORED = """
    DELETE FROM metadata_declaration
    WHERE mirrored_key = ANY(ARRAY(SELECT json_array_elements_text(%s::json)) COLLATE "C")
      AND mirror_id = coalesce(%s, mirror_id)
    RETURNING id, keys
"""
_LEAVE_BACKLOG = """
    INSERT INTO metadata_backlog (at, refiled, citing) VALUES (%s, %s::bigint[], %s::bigint[])
"""


class Row(msgspec.Struct, frozen=True):
    """A declaration to be written."""

    id: int
    name: str
    # As JSON.
    description: msgspec.Raw
    index: Index
    issue_number: int
    issued_at: datetime
    # The keys of the declaration that it replaces; None if it is new.
    earlier_keys: Sequence[int] | None
    references_changed: bool = False
    # For a mirrored one: where it is from, and the DOI name of its agency.
    mirror_id: int | None = None
    agency: str = ""


def write(rows: Sequence[Row], now: datetime) -> None:
    """Insert or replace the declarations, with their lookup keys and their update notices."""
    targets: set[notices.Target] = set()
    if replaced := [row.id for row in rows if row.earlier_keys is not None]:
        targets = notices.remove(replaced)
        sql.execute(_DROP, [sql.integers(replaced)])
    sql.copy_rows("metadata_declaration", _COLUMNS, (_columns(row, now) for row in rows))
    refiled = [row for row in rows if row.earlier_keys != list(row.index.keys)]
    _update_lookups({row.id: (row.earlier_keys or (), row.index.keys) for row in refiled})
    _leave_backlog(
        [row.id for row in refiled], [row.id for row in rows if row.references_changed], now
    )
    targets |= notices.add((row.id, row.name, bytes(row.description)) for row in rows)
    notices.move_datestamps(targets, now)


def drop(ids: Sequence[int], now: datetime) -> None:
    """Delete declarations of ours, with their lookup keys, their notices and their citations."""
    if not ids:
        return
    targets = notices.remove(ids)
    dropped = sql.execute(_DROP_WITH_KEYS, [sql.integers(ids)])
    _update_lookups({declaration_id: (held, ()) for declaration_id, held in dropped})
    _leave_backlog(list(ids), list(ids), now)
    notices.move_datestamps(targets, now)


def drop_mirrored(keys: Collection[str], now: datetime, mirror_id: int | None = None) -> None:
    """Delete the mirrored declarations with these DOI keys, from one mirror or from any."""
    dropped = sql.execute(_DROP_MIRRORED, [_encode(list(keys)).decode(), mirror_id])
    if not dropped:
        return
    notices.remove(declaration_id for declaration_id, _ in dropped)
    _update_lookups({declaration_id: (held, ()) for declaration_id, held in dropped})
    _leave_backlog([declaration_id for declaration_id, _ in dropped], [], now)


def _columns(row: Row, now: datetime) -> tuple[object, ...]:
    name, index, mirror_id = row.name, row.index, row.mirror_id
    handle_id = None if mirror_id else row.id
    mirrored_key = key_of(name) if mirror_id else None
    return (
        row.id, handle_id, mirror_id, mirrored_key, row.agency, name, prefix_of(name),
        bytes(row.description), _encode(index.card), row.issue_number, row.issued_at, now,
        sql.packed_integers(index.keys), index.terms, *index.sort_keys,
    )  # fmt: skip


def _update_lookups(changes: Mapping[int, tuple[Sequence[int], Sequence[int]]]) -> None:
    """Update the lookup table, given each declaration's keys before and after."""
    gone: list[tuple[int, int]] = []
    new: list[tuple[int, int]] = []
    for declaration_id, (before, after) in changes.items():
        if before:
            gone += zip(set(before).difference(after), repeat(declaration_id))
        new += zip(set(after).difference(before) if before else after, repeat(declaration_id))
    if gone:
        sql.execute(_DROP_LOOKUPS, [sql.integers(column) for column in zip(*gone, strict=True)])
    if new:
        sql.copy_pairs("metadata_lookup (key, declaration_id)", sorted(new, key=itemgetter(0)))


def _leave_backlog(refiled: list[int], citing: list[int], now: datetime) -> None:
    """Leave the matching of references to `metadata.references.linker`."""
    if refiled or citing:
        sql.execute(_LEAVE_BACKLOG, [now, sql.integers(refiled), sql.integers(citing)])

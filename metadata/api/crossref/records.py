"""Reads our own public records, with all that the API says of each, in one statement."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import msgspec

from metadata import costs
from metadata.models import Declaration
from metadata.status import RecordStatus, statuses_of
from ra.db import sql
from ra.db.prepared import Statement
from ra.handles.values import Values, alias_of
from schemas.model.description import Description
from schemas.model.parts import Reference
from schemas.names import key_of

# A list holds about this much of its stored records in memory at once.
_GROUP_BYTES = 4_000_000

_decode_description = msgspec.json.Decoder(Description).decode
_decode_values = msgspec.json.Decoder(Values).decode
_decode_matches = msgspec.json.Decoder(list[tuple[Reference, str]]).decode

# A DOI that plainly resolves to a URL is no alias, so its values need not be read.
_RECORDS = """
    SELECT d.id, d.name, d.description, h.url, h.owner_id,
        (SELECT name FROM members_member WHERE id = h.owner_id),
        h.allocated_at, d.changed_at, h.withdrawal,
        CASE WHEN NOT h.plain OR h.url = '' THEN h."values" END,
        EXISTS (SELECT FROM metadata_updatenotice WHERE target_key = h.key),
        coalesce((SELECT count FROM metadata_citationcount WHERE id = h.id), 0),
        (SELECT string_agg('[' || c.reference || ',' || to_json(cited.name) || ']', ',')
         FROM metadata_citation AS c, LATERAL (
            SELECT name FROM metadata_declaration WHERE id = c.cited_id OFFSET 0) AS cited
         WHERE c.citing_id = d.id)
    FROM handles_handle AS h, LATERAL (
        SELECT id, name, description, changed_at FROM metadata_declaration WHERE id = h.id OFFSET 0
    ) AS d
"""
_WITH_IDS = f"{_RECORDS} WHERE h.id = ANY(%s::bigint[])"
_ORDINARY = Statement(
    f"{_RECORDS} WHERE h.key = %(key)s AND octet_length(d.description) < {costs.ORDINARY_BYTES}"
)
_ID = "SELECT id FROM handles_handle WHERE key = %s"


@dataclass(slots=True)
class PublicRecord:
    """A DOI's metadata, with what the agency knows about it."""

    id: int
    doi: str
    description: Description
    # Where it resolves to. It is empty if the DOI has no URL.
    url: str
    member_id: int
    member_name: str
    created_at: datetime
    changed_at: datetime
    status: RecordStatus
    cited_by_count: int
    # The DOI that each reference has been matched to.
    matches: dict[Reference, str]


def named(doi: str) -> PublicRecord | None:
    """Return a DOI's record; None if it is unknown, hidden, mirrored or has no metadata."""
    key = key_of(doi)
    if rows := _ORDINARY.rows(key=key):
        return _records(rows)[0]
    # It may be a large one, which is paid for before it is read.
    return next(with_ids([found for (found,) in sql.execute(_ID, [key])]), None)


def with_ids(ids: Sequence[int]) -> Iterator[PublicRecord]:
    """Yield these records in this order, and charge for reading them."""
    sizes = costs.record_sizes(ids) if ids else {}
    costs.charge_bytes(sum(sizes.values()))
    group: list[int] = []
    held = 0
    for record_id in ids:
        group.append(record_id)
        held += sizes.get(record_id, 0)
        if held >= _GROUP_BYTES or record_id == ids[-1]:
            found = {one.id: one for one in _records(sql.execute(_WITH_IDS, [sql.integers(group)]))}
            yield from (found[one] for one in group if one in found)
            group, held = [], 0


def _records(rows: list[Any]) -> list[PublicRecord]:
    records, updated = [], []
    for id_, doi, description, *facts, withdrawal, values, has_notices, cited_by, matches in rows:
        url, member_id, member_name, created_at, changed_at = facts
        alias = alias_of(_decode_values(values)) if values else ""
        record = PublicRecord(
            id_, doi, _decode_description(description), url, member_id, member_name, created_at,
            changed_at, RecordStatus(withdrawal=withdrawal, alias_of=alias), cited_by,
            dict(_decode_matches(f"[{matches}]")) if matches else {},
        )  # fmt: skip
        records.append(record)
        if has_notices:
            updated.append(record)
    statuses = statuses_of(Declaration(id=record.id, name=record.doi) for record in updated)
    for record in updated:
        record.status = statuses[record.id]
    return records

"""Checks each DOI: its handle record, its declaration and its last version must tell one story."""

from collections.abc import Iterator
from itertools import starmap
from typing import Any

import msgspec
import zstandard
from msgspec.structs import replace

from metadata.history import snapshots
from metadata.index.entries import Index, Indexed, indexes_of
from metadata.index.summaries import INDEX_REVISION, WorkSummary
from metadata.writer import notices
from ra.handles.values import Values, first_url, is_plain
from schemas.groups import in_groups
from schemas.model.description import Description
from schemas.names import key_of, prefix_of

# `OFFSET 0` keeps each join an index look-up, so that a page costs the same in any size of table.
SELECT_PAGE = """
    SELECT h.id, h.key, h.name, h.prefix, h.owner_id, h.timestamp, h.url, h.plain, h.values,
           h.profiles, h.withdrawal, coalesce(d.name, hidden.name),
           coalesce(d.description, hidden.description), coalesce(d.issue_number, hidden.issue_number),
           d.keys, coalesce(d.card, hidden.card), d.terms, hidden.id IS NOT NULL,
           v.timestamp, v.packed, r.packed,
           (SELECT json_agg(ARRAY[target_key, type, date] ORDER BY position)::text
            FROM metadata_updatenotice WHERE notice_id = h.id)
    FROM handles_handle AS h
    LEFT JOIN LATERAL (SELECT * FROM metadata_declaration WHERE id = h.id OFFSET 0) AS d ON true
    LEFT JOIN LATERAL (SELECT * FROM metadata_hiddendeclaration WHERE id = h.id OFFSET 0)
        AS hidden ON true
    LEFT JOIN LATERAL (SELECT * FROM metadata_version
                       WHERE handle_id = h.id AND number = h.version OFFSET 0) AS v ON true
    LEFT JOIN LATERAL (SELECT * FROM metadata_rereading
                       WHERE handle_id = h.id AND number = h.version OFFSET 0) AS r ON true
    WHERE h.id BETWEEN %(first)s AND %(last)s AND {h} ORDER BY h.id
"""

_decode_values = msgspec.json.Decoder(Values).decode
_decode_description = msgspec.json.Decoder(Description).decode
_decode_summary = msgspec.json.Decoder(WorkSummary).decode
_decode_updates = msgspec.json.Decoder(list[notices.StatedUpdate]).decode


class _Row(msgspec.Struct):
    """One DOI, as `SELECT_PAGE` gives it."""

    id: int
    key: str
    name: str
    prefix: str
    owner_id: int
    timestamp: int | None
    url: str
    plain: bool
    values: str
    profiles: list[str]
    withdrawal: str
    declared_name: str | None
    description: str | None
    issue_number: int | None
    keys: list[int] | None
    summary: str | None
    terms: str | None
    hidden: bool
    version_timestamp: int | None
    packed: bytes | None
    rereading: bytes | None
    updates: str | None


class _Doi(msgspec.Struct):
    """A row, with what its stored texts and bytes hold."""

    row: _Row
    values: Values
    description: Description | None
    summary: WorkSummary | None
    updates: list[notices.StatedUpdate]
    last_version: snapshots.Snapshot | None


def findings_in(page: list[Any]) -> list[str]:
    """Return a sentence for each disagreement in the rows that `SELECT_PAGE` gave."""
    groups = in_groups(starmap(_Row, page))
    return [finding for group in groups for finding in _check_group(group)]


def _check_group(rows: list[_Row]) -> list[str]:
    """Check some DOIs one step at a time, for the reason that `schemas.groups` gives."""
    try:
        dois = list(map(_decoded, rows))
    except (msgspec.DecodeError, zstandard.ZstdError) as error:
        if len(rows) == 1:
            return [f"{rows[0].name}: its stored data cannot be read ({error})"]
        return [finding for row in rows for finding in _check_group([row])]
    indexes = _indexes_by_id(dois)
    return [
        f"{doi.row.name}: {finding}"
        for doi in dois
        for finding in _check_doi(doi, indexes.get(doi.row.id))
    ]


def _decoded(row: _Row) -> _Doi:
    description = _decode_description(row.description) if row.description else None
    last = None
    if row.packed is not None:
        last = snapshots.unpack_beside(row.packed, description, row.description or "null")
    if last and row.rereading:
        last = replace(last, description=snapshots.unpack_description(row.rereading))
    return _Doi(
        row=row,
        values=_decode_values(row.values),
        description=description,
        summary=_decode_summary(row.summary or "") if row.description else None,
        updates=_decode_updates(row.updates) if row.updates else [],
        last_version=last,
    )


def _indexes_by_id(dois: list[_Doi]) -> dict[int, Index]:
    """Derive the index entries again, apart from those of earlier rules, which are being replaced."""
    current = {
        doi.row.id: Indexed(doi.row.name, doi.description, doi.values, doi.row.owner_id)
        for doi in dois
        if doi.description and doi.summary and doi.summary.revision == INDEX_REVISION
    }
    return dict(zip(current, indexes_of(current.values()), strict=True))


def _check_doi(doi: _Doi, index: Index | None) -> Iterator[str]:
    row = doi.row
    yield from _check_handle(row, doi.values)
    if index and not _agrees_with(doi, index):
        yield "its declaration's name, card or lookup keys do not follow from its metadata"
    public = None if row.hidden else doi.description
    if public and doi.updates != notices.updates_in(row.name, public):
        yield "its update notices are not those that its metadata states"
    if doi.last_version:
        yield from _check_last_version(doi, doi.last_version)


def _check_handle(row: _Row, values: Values) -> Iterator[str]:
    if (row.key, row.prefix) != (key_of(row.name), prefix_of(row.name)):
        yield "its key or prefix does not follow from its name"
    # A tombstone's address holds the site's at the time, which may have changed since.
    expected = row.url if row.withdrawal else first_url(values)
    if not first_url(values) or (row.url, row.plain) != (expected, is_plain(expected, values)):
        yield "its URL is not the first among its handle values"


def _agrees_with(doi: _Doi, index: Index) -> bool:
    row = doi.row
    is_filed = row.hidden or (row.keys, row.terms) == (list(index.keys), index.terms)
    return is_filed and (row.declared_name, doi.summary) == (row.name, index.card)


def _check_last_version(doi: _Doi, last: snapshots.Snapshot) -> Iterator[str]:
    row = doi.row
    pairs = {
        "owner": (row.owner_id, last.owner_id),
        "timestamp": (row.timestamp, row.version_timestamp),
        "handle values": (doi.values, last.values),
        "profiles": (tuple(row.profiles), last.profiles),
        "withdrawal": (row.withdrawal, last.withdrawal),
        "visibility": (row.hidden, last.hidden),
        "metadata": (doi.description, last.description),
        "issue number": (row.issue_number or 0, last.issue_number),
    }
    for what, (current, recorded) in pairs.items():
        if current != recorded:
            yield f"it differs from its last version in its {what}"

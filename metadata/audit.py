"""Checks that handle records, declarations, lookup keys, update notices and versions agree."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import starmap
from typing import Any

import msgspec
import zstandard
from msgspec.structs import replace

from metadata.drafts import audit as drafts
from metadata.history import snapshots
from metadata.index.entries import Index, Indexed, indexes_of
from metadata.index.summaries import INDEX_REVISION, WorkSummary
from metadata.writer import notices
from ra.db import sql
from ra.handles.values import Values, first_url, is_plain
from schemas.groups import in_groups
from schemas.model.description import Description
from schemas.names import key_of, prefix_of

_PAGE = 1_000
# `OFFSET 0` keeps each join an index look-up, so that a page costs the same in any size of table.
_RECORDS = """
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
_PAGES = """
    SELECT min(id), max(id) FROM (
        SELECT id, (row_number() OVER (ORDER BY id) - 1) / %(size)s AS page
        FROM handles_handle AS h WHERE {h}) AS numbered
    GROUP BY page ORDER BY page
"""
# Each statement returns one sentence for each disagreement that it finds. `{h}` and `{d}` stand for
# the condition that the row of that name is in the scope.
_SET_CHECKS = (
    """SELECT format('%%s is at version %%s, but has %%s versions up to number %%s',
                     h.name, h.version, coalesce(v.count, 0), coalesce(v.last, 0))
       FROM handles_handle AS h LEFT JOIN (
           SELECT handle_id, count(*), max(number) AS last FROM metadata_version GROUP BY 1
       ) AS v ON v.handle_id = h.id
       WHERE (v.count, v.last) IS DISTINCT FROM (h.version::bigint, h.version) AND {h}""",
    """SELECT format('%%s has metadata but no handle record', name) FROM metadata_declaration AS d
       WHERE handle_id IS NOT NULL AND {d}
         AND NOT EXISTS (SELECT FROM handles_handle WHERE id = d.id AND id = d.handle_id)""",
    """SELECT format('%%s has hidden metadata but no handle record', name)
       FROM metadata_hiddendeclaration AS d
       WHERE NOT EXISTS (SELECT FROM handles_handle WHERE id = d.id) AND {d}""",
    """SELECT format('%%s has both public and hidden metadata', d.name)
       FROM metadata_declaration AS d JOIN metadata_hiddendeclaration USING (id) WHERE {d}""",
    """SELECT format('%%s is both ours and mirrored', d.name)
       FROM metadata_declaration AS d JOIN handles_handle AS h ON h.key = d.mirrored_key
       WHERE {h}""",
    """SELECT format('%%s has an owner or registrant that is no member', name)
       FROM handles_handle AS h
       WHERE (NOT EXISTS (SELECT FROM members_member WHERE id = h.owner_id)
           OR NOT EXISTS (SELECT FROM members_member WHERE id = h.registrant_id)) AND {h}""",
    """SELECT DISTINCT format('The lookup keys of %%s are out of step', coalesce(
           (SELECT name FROM metadata_declaration WHERE id = coalesce(own.id, l.declaration_id)),
           'declaration ' || l.declaration_id))
       FROM (SELECT id, unnest(keys) AS key FROM metadata_declaration AS d WHERE {d}) AS own
       FULL JOIN (SELECT * FROM metadata_lookup WHERE {lookup}) AS l
           ON l.key = own.key AND l.declaration_id = own.id
       WHERE l.key IS NULL OR own.key IS NULL""",
)
# What these find has no prefix and no date, so only an audit of everything runs them.
_UNSCOPED_CHECKS = (
    """SELECT DISTINCT format('There are versions of handle %%s, which does not exist', handle_id)
       FROM metadata_version AS v
       WHERE NOT EXISTS (SELECT FROM handles_handle WHERE id = v.handle_id)""",
    """SELECT format('Version %%s of handle %%s has a rereading, but does not exist', number, handle_id)
       FROM metadata_rereading AS r WHERE NOT EXISTS (
           SELECT FROM metadata_version WHERE handle_id = r.handle_id AND number = r.number)""",
    """SELECT DISTINCT format('There are update notices of declaration %%s, which does not exist',
                              notice_id)
       FROM metadata_updatenotice AS n
       WHERE NOT EXISTS (SELECT FROM metadata_declaration WHERE id = n.notice_id)""",
    """SELECT format('Member %%s owns %%s DOIs, but its usage counts %%s',
                     member_id, coalesce(owned, 0), coalesce(tallied, 0))
       FROM (SELECT owner_id AS member_id, count(*) AS owned FROM handles_handle GROUP BY 1) AS h
       FULL JOIN (SELECT member_id, sum(gained) AS tallied FROM metadata_tally GROUP BY 1) AS t
       USING (member_id) WHERE coalesce(owned, 0) <> coalesce(tallied, 0)""",
)

_decode_values = msgspec.json.Decoder(Values).decode
_decode_description = msgspec.json.Decoder(Description).decode
_decode_summary = msgspec.json.Decoder(WorkSummary).decode
_decode_updates = msgspec.json.Decoder(list[notices.StatedUpdate]).decode

# A part of an audit, which returns its findings. Any process may run it.
Job = Callable[[], list[str]]


@dataclass(frozen=True)
class Scope:
    """The DOIs to check: those under a prefix, those changed since a moment, or by default all."""

    prefix: str = ""
    since: datetime | None = None

    @property
    def is_everything(self) -> bool:
        return not self.prefix and self.since is None

    def run(self, statement: str, **parameters: Any) -> list[Any]:
        """Run a statement in which `{h}`, `{d}` and `{lookup}` keep rows to this scope."""
        lookup = "true"
        if not self.is_everything:
            declarations = f"SELECT id FROM metadata_declaration AS d WHERE {self._holds('d')}"
            lookup = f"declaration_id IN ({declarations})"
        statement = statement.format(h=self._holds("h"), d=self._holds("d"), lookup=lookup)
        # Compiling these statements takes longer than it saves.
        sql.execute("SET LOCAL jit = off")
        parameters |= {"prefix": key_of(self.prefix), "since": self.since}
        return sql.execute(statement, parameters)

    def sentences(self, statement: str, **parameters: Any) -> list[str]:
        """Run a statement that returns one sentence for each disagreement."""
        return [finding for (finding,) in self.run(statement, **parameters)]

    def _holds(self, table: str) -> str:
        conditions = []
        if self.prefix:
            conditions.append(f"upper({table}.prefix) = %(prefix)s")
        if self.since:
            conditions.append(f"{table}.changed_at >= %(since)s")
        return " AND ".join(conditions) or "true"


class _Row(msgspec.Struct):
    """One DOI, as `_RECORDS` gives it."""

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


def findings() -> Iterator[str]:
    """Yield a sentence for each disagreement. Call it inside one snapshot of the database."""
    for job in jobs(Scope()):
        yield from job()


def jobs(scope: Scope) -> Iterator[Job]:
    """Yield the parts of an audit. Call this, and run them, inside one snapshot of the database."""
    for statement in _SET_CHECKS:
        yield partial(scope.sentences, statement)
    if scope.is_everything:
        yield from (partial(scope.sentences, statement) for statement in _UNSCOPED_CHECKS)
        yield _check_drafts
    for first, last in scope.run(_PAGES, size=_PAGE):
        yield partial(_check_page, scope, first, last)


def count(scope: Scope) -> int:
    """Return the number of DOIs in a scope."""
    return int(scope.run("SELECT count(*) FROM handles_handle AS h WHERE {h}")[0][0])


def _check_drafts() -> list[str]:
    return list(drafts.findings())


def _check_page(scope: Scope, first: int, last: int) -> list[str]:
    rows = starmap(_Row, scope.run(_RECORDS, first=first, last=last))
    return [finding for group in in_groups(rows) for finding in _check_group(group)]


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
    last = None if row.packed is None else snapshots.unpack(row.packed)
    if last and row.rereading:
        last = replace(last, description=snapshots.unpack_description(row.rereading))
    return _Doi(
        row=row,
        values=_decode_values(row.values),
        description=_decode_description(row.description) if row.description else None,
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

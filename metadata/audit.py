"""Checks that handle records, declarations, lookup keys, update notices and versions agree."""

from collections.abc import Iterator

import msgspec
import zstandard

from metadata.drafts import audit as drafts
from metadata.history import snapshots
from metadata.index.entries import index_of
from metadata.index.summaries import INDEX_REVISION, WorkSummary
from metadata.writer import notices
from ra.db import sql
from ra.handles.values import Values, first_url, is_plain
from schemas.model.description import Description
from schemas.names import key_of, prefix_of

_PAGE = 2_000
_RECORDS = """
    SELECT h.id, h.key, h.name, h.prefix, h.owner_id, h.timestamp, h.url, h.plain, h.values,
           h.profiles, h.withdrawal, coalesce(d.name, hidden.name),
           coalesce(d.description, hidden.description), coalesce(d.issue_number, hidden.issue_number),
           d.keys, coalesce(d.card, hidden.card), d.terms, hidden.id IS NOT NULL,
           v.timestamp, v.packed, r.packed,
           (SELECT json_agg(ARRAY[target_key, type, date] ORDER BY position)::text
            FROM metadata_updatenotice WHERE notice_id = h.id)
    FROM (SELECT * FROM handles_handle WHERE id > %s ORDER BY id LIMIT %s) AS h
    LEFT JOIN metadata_declaration AS d ON d.id = h.id
    LEFT JOIN metadata_hiddendeclaration AS hidden ON hidden.id = h.id
    LEFT JOIN metadata_version AS v ON v.handle_id = h.id AND v.number = h.version
    LEFT JOIN metadata_rereading AS r ON r.handle_id = h.id AND r.number = h.version
    ORDER BY h.id
"""
# Each statement returns one sentence for each disagreement that it finds.
_SET_CHECKS = (
    """SELECT format('%%s is at version %%s, but has %%s versions up to number %%s',
                     h.name, h.version, coalesce(v.count, 0), coalesce(v.last, 0))
       FROM handles_handle AS h LEFT JOIN (
           SELECT handle_id, count(*), max(number) AS last FROM metadata_version GROUP BY 1
       ) AS v ON v.handle_id = h.id
       WHERE (v.count, v.last) IS DISTINCT FROM (h.version::bigint, h.version)""",
    """SELECT DISTINCT format('There are versions of handle %%s, which does not exist', handle_id)
       FROM metadata_version AS v
       WHERE NOT EXISTS (SELECT FROM handles_handle WHERE id = v.handle_id)""",
    """SELECT format('Version %%s of handle %%s has a rereading, but does not exist', number, handle_id)
       FROM metadata_rereading AS r WHERE NOT EXISTS (
           SELECT FROM metadata_version WHERE handle_id = r.handle_id AND number = r.number)""",
    """SELECT format('%%s has metadata but no handle record', name) FROM metadata_declaration AS d
       WHERE handle_id IS NOT NULL
         AND NOT EXISTS (SELECT FROM handles_handle WHERE id = d.id AND id = d.handle_id)""",
    """SELECT format('%%s has hidden metadata but no handle record', name)
       FROM metadata_hiddendeclaration AS d
       WHERE NOT EXISTS (SELECT FROM handles_handle WHERE id = d.id)""",
    """SELECT format('%%s has both public and hidden metadata', d.name)
       FROM metadata_declaration AS d JOIN metadata_hiddendeclaration USING (id)""",
    """SELECT DISTINCT format('There are update notices of declaration %%s, which does not exist',
                              notice_id)
       FROM metadata_updatenotice AS n
       WHERE NOT EXISTS (SELECT FROM metadata_declaration WHERE id = n.notice_id)""",
    """SELECT format('%%s is both ours and mirrored', d.name)
       FROM metadata_declaration AS d JOIN handles_handle AS h ON h.key = d.mirrored_key""",
    """SELECT format('%%s has an owner or registrant that is no member', name)
       FROM handles_handle AS h
       WHERE NOT EXISTS (SELECT FROM members_member WHERE id = h.owner_id)
          OR NOT EXISTS (SELECT FROM members_member WHERE id = h.registrant_id)""",
    """SELECT format('Member %%s owns %%s DOIs, but its usage counts %%s',
                     member_id, coalesce(owned, 0), coalesce(tallied, 0))
       FROM (SELECT owner_id AS member_id, count(*) AS owned FROM handles_handle GROUP BY 1) AS h
       FULL JOIN (SELECT member_id, sum(gained) AS tallied FROM metadata_tally GROUP BY 1) AS t
       USING (member_id) WHERE coalesce(owned, 0) <> coalesce(tallied, 0)""",
    """SELECT DISTINCT format('The lookup keys of %%s are out of step',
                              coalesce(d.name, 'declaration ' || l.declaration_id))
       FROM (SELECT id, name, unnest(keys) AS key FROM metadata_declaration) AS d
       FULL JOIN metadata_lookup AS l ON l.key = d.key AND l.declaration_id = d.id
       WHERE l.key IS NULL OR d.key IS NULL""",
)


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


def findings() -> Iterator[str]:
    """Yield a sentence for each disagreement. Call it inside one snapshot of the database."""
    for statement in _SET_CHECKS:
        yield from (finding for (finding,) in sql.execute(statement))
    yield from drafts.findings()
    after = 0
    while rows := [_Row(*row) for row in sql.execute(_RECORDS, [after, _PAGE])]:
        after = rows[-1].id
        for row in rows:
            try:
                yield from (f"{row.name}: {finding}" for finding in _check_doi(row))
            except (msgspec.DecodeError, zstandard.ZstdError) as error:
                yield f"{row.name}: its stored data cannot be read ({error})"


def _check_doi(row: _Row) -> Iterator[str]:
    values = msgspec.json.decode(row.values, type=Values)
    description = msgspec.json.decode(row.description or "null", type=Description | None)
    yield from _check_handle(row, values)
    if description:
        yield from _check_index(row, values, description)
        updates = msgspec.json.decode(row.updates or "[]", type=list[notices.StatedUpdate])
        if not row.hidden and updates != notices.updates_in(row.name, description):
            yield "its update notices are not those that its metadata states"
    if row.packed is not None:
        yield from _check_last_version(row, values, description, snapshots.unpack(row.packed))


def _check_handle(row: _Row, values: Values) -> Iterator[str]:
    if (row.key, row.prefix) != (key_of(row.name), prefix_of(row.name)):
        yield "its key or prefix does not follow from its name"
    # A tombstone's address holds the site's at the time, which may have changed since.
    expected = row.url if row.withdrawal else first_url(values)
    if not first_url(values) or (row.url, row.plain) != (expected, is_plain(expected, values)):
        yield "its URL is not the first among its handle values"


def _check_index(row: _Row, values: Values, description: Description) -> Iterator[str]:
    summary = msgspec.json.decode(row.summary or "", type=WorkSummary)
    # What earlier rules derived cannot be derived again. `ra reread` replaces it.
    if summary.revision != INDEX_REVISION:
        return
    index = index_of(row.name, description, values, row.owner_id)
    is_filed = row.hidden or (row.keys, row.terms) == (list(index.keys), index.terms)
    if not is_filed or (row.declared_name, summary) != (row.name, index.card):
        yield "its declaration's name, card or lookup keys do not follow from its metadata"


def _check_last_version(
    row: _Row, values: Values, description: Description | None, last: snapshots.Snapshot
) -> Iterator[str]:
    described = snapshots.unpack_description(row.rereading) if row.rereading else last.description
    pairs = {
        "owner": (row.owner_id, last.owner_id),
        "timestamp": (row.timestamp, row.version_timestamp),
        "handle values": (values, last.values),
        "profiles": (tuple(row.profiles), last.profiles),
        "withdrawal": (row.withdrawal, last.withdrawal),
        "visibility": (row.hidden, last.hidden),
        "metadata": (description, described),
        "issue number": (row.issue_number or 0, last.issue_number),
    }
    for what, (current, recorded) in pairs.items():
        if current != recorded:
            yield f"it differs from its last version in its {what}"

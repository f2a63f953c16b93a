"""Fetches the candidates of many citations at once, through the lookup table."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import msgspec

from metadata.index.keys import Span
from metadata.index.summaries import WorkSummary
from ra.db import sql

# A span with more works than this says too little, and narrower ones are read in its place. It is
# never sampled, so that one of several equal candidates cannot pass for the only one.
CROWD = 24
# The same for the narrowest ranges of a citation that has no page or title to be found by.
LARGE_CROWD = 120

_decode_summary = msgspec.json.Decoder(WorkSummary).decode
# In these statements, `OFFSET 0` and `LIMIT` keep PostgreSQL from merging a subquery into a join,
# so that each wanted value is one look-up in an index.
_IN_SPANS = """
    SELECT span.position, found.ids
    FROM unnest(%s::bigint[], %s::bigint[]) WITH ORDINALITY AS span(low, high, position),
    LATERAL (
        SELECT ARRAY(
            SELECT declaration_id FROM metadata_lookup
            WHERE key BETWEEN span.low AND span.high ORDER BY key LIMIT %s
        ) AS ids OFFSET 0
    ) AS found
    WHERE cardinality(found.ids) > 0
"""
_SUMMARIES = """
    SELECT d.* FROM unnest(%s::bigint[]) AS wanted(id), LATERAL (
        SELECT id, name, card FROM metadata_declaration WHERE id = wanted.id OFFSET 0
    ) AS d
"""
_NAMED = """
    SELECT wanted.key, found.id FROM json_array_elements_text(%s::json) AS wanted(key), LATERAL (
        SELECT id FROM handles_handle WHERE key = wanted.key
        UNION ALL SELECT id FROM metadata_declaration WHERE mirrored_key = wanted.key LIMIT 1
    ) AS found
"""


class Candidate(NamedTuple):
    """A registered work that a citation may mean: its declaration's id, DOI and summary."""

    id: int
    doi: str
    card: WorkSummary


def in_spans(spans: Iterable[Span], most: int = CROWD) -> dict[Span, list[int]]:
    """Return the ids of the works in each range of keys. Empty and crowded ranges are left out."""
    return {span: ids for span, ids in read_spans(spans, most).items() if len(ids) <= most}


def read_spans(spans: Iterable[Span], most: int = CROWD) -> dict[Span, list[int]]:
    """Return the ids in each range that is not empty. A crowded one has one more than `most`."""
    ordered = sorted(set(spans))
    if not ordered:
        return {}
    bounds = [sql.integers(column) for column in zip(*ordered, strict=True)]
    rows = sql.execute(_IN_SPANS, [*bounds, most + 1])
    return {ordered[position - 1]: ids for position, ids in rows}


def named(keys: Collection[str]) -> dict[str, int]:
    """Return the declaration id for each DOI key that is registered here or mirrored."""
    # A link may spell a NUL as %00. PostgreSQL refuses it, and no stored name has one.
    possible = [key for key in keys if "\0" not in key]
    if not possible:
        return {}
    return dict(sql.execute(_NAMED, [msgspec.json.encode(possible).decode()]))


def with_ids(ids: Collection[int]) -> dict[int, Candidate]:
    """Return the works with these declaration ids, by id."""
    if not ids:
        return {}
    rows = sql.execute(_SUMMARIES, [sql.integers(sorted(ids))])
    return {id_: Candidate(id_, name, _decode_summary(summary)) for id_, name, summary in rows}

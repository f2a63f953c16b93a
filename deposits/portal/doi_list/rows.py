"""What the list shows of each DOI, on a page or as CSV."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import msgspec

from metadata.index.summaries import WorkSummary
from ra.db import sql

_AT_ONCE = 2_000
_HEADER = (
    *("DOI", "URL", "Type", "Title", "First author", "Year", "Published in", "Volume", "Issue"),
    *("First page", "Hidden", "Withdrawn", "Registered", "Changed"),
)
_NO_METADATA = WorkSummary("", "")
_ROWS = """
    SELECT h.name, h.url, coalesce(d.card, hidden.card), hidden.card IS NOT NULL, h.withdrawal <> '',
           h.allocated_at::date, h.changed_at::date
    FROM unnest(%s::bigint[]) WITH ORDINALITY AS wanted(id, position),
    LATERAL (SELECT * FROM handles_handle WHERE id = wanted.id OFFSET 0) AS h
    LEFT JOIN LATERAL (SELECT card FROM metadata_declaration WHERE id = h.id OFFSET 0) AS d ON true
    LEFT JOIN LATERAL (SELECT card FROM metadata_hiddendeclaration
                       WHERE d.card IS NULL AND id = h.id OFFSET 0) AS hidden ON true
    ORDER BY position
"""

_decode_summary = msgspec.json.Decoder(WorkSummary).decode


class Row(NamedTuple):
    """One DOI. Its metadata may be hidden, so only its owner may be shown it."""

    name: str
    url: str
    summary: WorkSummary
    is_hidden: bool
    is_withdrawn: bool
    registered_on: date
    changed_on: date


def rows_of(ids: Sequence[int]) -> Iterator[Row]:
    """Yield the row of each of these DOIs, in the same order."""
    for start in range(0, len(ids), _AT_ONCE):
        for name, url, card, *rest in sql.execute(
            _ROWS, [sql.integers(ids[start : start + _AT_ONCE])]
        ):
            yield Row(name, url, _decode_summary(card) if card else _NO_METADATA, *rest)


def as_cells(ids: Sequence[int]) -> Iterator[Sequence[object]]:
    """Yield a header, and then the cells of each of these DOIs, for a spreadsheet."""
    yield _HEADER
    for row in rows_of(ids):
        work = row.summary
        yield (
            row.name,
            row.url,
            work.type,
            work.title,
            work.authors[0] if work.authors else "",
            work.year,
            work.container,
            work.volume,
            work.issue,
            work.page,
            "yes" if row.is_hidden else "no",
            "yes" if row.is_withdrawn else "no",
            row.registered_on,
            row.changed_on,
        )

"""Keeps the table by which works are sorted by how often they are cited."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from ra.db import sql

_LINKS = """
    SELECT citing_id, cited_id FROM metadata_citation
    WHERE citing_id = ANY(%s::bigint[]) AND cited_id IS NOT NULL
"""
_RECOUNT = """
    INSERT INTO metadata_citationcount (id, count, changed_at)
    SELECT work.id, (SELECT count(DISTINCT citing_id) FROM metadata_citation WHERE cited_id = work.id),
           clock_timestamp()
    FROM unnest(%s::bigint[]) AS work(id)
    ON CONFLICT (id) DO UPDATE SET count = excluded.count, changed_at = excluded.changed_at
"""


@contextmanager
def kept(citing_ids: Collection[int]) -> Iterator[None]:
    """Count again the works that gain or lose a citation from these records within the block."""
    citing = [sql.integers(set(citing_ids))]
    before = set(sql.execute(_LINKS, citing))
    yield
    if changed := before.symmetric_difference(sql.execute(_LINKS, citing)):
        sql.execute(_RECOUNT, [sql.integers({cited_id for _, cited_id in changed})])

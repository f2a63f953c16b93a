"""Keeps the table by which works are sorted by how often they are cited."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime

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
_HORIZON = """
    SELECT least(statement_timestamp(), min(xact_start)) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE relation = 'metadata_citationcount'::regclass AND mode = 'RowExclusiveLock'
      AND datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()
"""


def horizon() -> datetime:
    """Return a time such that every count that is dated before it has committed, or never will."""
    moment: datetime = sql.execute(_HORIZON)[0][0]
    return moment


@contextmanager
def kept(citing_ids: Collection[int]) -> Iterator[None]:
    """Count again the works that gain or lose a citation from these records within the block."""
    citing = [sql.integers(set(citing_ids))]
    before = set(sql.execute(_LINKS, citing))
    yield
    if changed := before.symmetric_difference(sql.execute(_LINKS, citing)):
        sql.execute(_RECOUNT, [sql.integers({cited_id for _, cited_id in changed})])

"""Keeps the index of terms quick to search."""

from ra.db import sql

# Only an index's owner may do this. Where that is another role, it is left to autovacuum.
_MERGE = """
    SELECT gin_clean_pending_list(oid) FROM pg_class
    WHERE oid = 'declaration_terms'::regclass AND pg_has_role(relowner, 'USAGE')
"""


def merge_pending_terms() -> None:
    """Move the newest records' terms into the index proper.

    Until then they are in a list that every scan reads from end to end.
    """
    sql.execute(_MERGE)

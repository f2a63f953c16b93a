"""Indexes the records of earlier releases again, a step at a time, with no command from anyone.

It passes once through the ids that were there when today's `INDEX_REVISION` first ran. A step that
fails is done again one record at a time. A record that keeps failing is passed over: it stays as
it was indexed, and `ra reread` shows its error.
"""

import logging

from django.conf import settings

from metadata.index.summaries import INDEX_REVISION
from metadata.models import Reindexing
from metadata.rereading import reindexing
from ra.db import attempts, locks, sql
from ra.db.locks import Lock

logger = logging.getLogger(__name__)

# How many ids one step looks through for outdated records.
_IDS_AT_ONCE = 10_000
_LAST_ID = """
    SELECT greatest(0, (SELECT max(id) FROM metadata_declaration),
                    (SELECT max(id) FROM metadata_hiddendeclaration))
"""


def step() -> bool:
    """Index the next records. Return False if none are left, or if another worker is at it."""
    with locks.holding(Lock.REINDEXING) as has_lock:
        if not has_lock:
            return False
        progress, _ = Reindexing.objects.get_or_create(
            revision=INDEX_REVISION, defaults={"last_id": sql.execute(_LAST_ID)[0][0]}
        )
        if progress.done_id >= progress.last_id:
            return False
        _advance(progress)
        return True


def _advance(progress: Reindexing) -> None:
    row = Reindexing.objects.filter(pk=progress.pk)
    last = min(progress.done_id + _IDS_AT_ONCE, progress.last_id)
    ids = reindexing.outdated(progress.done_id, last)
    if not ids:
        row.update(done_id=last, attempts=0)
        return
    if progress.attempts > settings.RA_MAX_ATTEMPTS:
        logger.error("Declaration %s cannot be indexed again, and is passed over", ids[0])
        row.update(done_id=ids[0], attempts=0)
        return
    if progress.attempts:
        ids = ids[:1]

    def index() -> None:
        reindexing.index_again(ids)
        # After a failure the steps stay small until a page's worth of ids ends, so as to reach the
        # record that caused it.
        stays_small = progress.attempts > 0 and ids[-1] % reindexing.PAGE > 0
        row.update(done_id=ids[-1], attempts=int(stays_small))

    attempts.attempt(row, index)

"""Tells which records may still be indexed by earlier rules. `metadata.rereading` indexes them."""

from django.db.models import F

from metadata.index.summaries import INDEX_REVISION
from metadata.models import Reindexing


def waiting_ids() -> tuple[int, int] | None:
    """Return the first and the last id of the records that wait to be looked at, if any do."""
    unfinished = Reindexing.objects.filter(revision=INDEX_REVISION, done_id__lt=F("last_id"))
    return unfinished.values_list(F("done_id") + 1, "last_id").first()


def is_reindexing() -> bool:
    """Return whether some records may still lack their flags, dates and sections."""
    return waiting_ids() is not None

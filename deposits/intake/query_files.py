"""Decides whether a file of queries is answered in the request, or stored for a worker."""

from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

from django.conf import settings

from deposits.intake.uploads import Upload
from ra.web.api import ProblemError
from schemas.faults import Refused

T = TypeVar("T")

# A file with more than this for each allowed line is queued, as a web process would hold it all.
_BYTES_PER_LINE = 2_000


def few_enough(items: Iterator[T], upload: Upload) -> list[T] | None:
    """Return the file's queries, or None if it is too large to answer in the request.

    Raises ProblemError if the file cannot be read or holds no query.
    """
    limit = settings.RA_MAX_QUERY_LINES
    too_many_bytes = upload.size > limit * _BYTES_PER_LINE
    try:
        queries = list(islice(items, 1 if too_many_bytes else limit + 1))
    except Refused as refusal:
        raise ProblemError(422, refusal.faults[0].code, refusal.faults[0].message) from None
    if not queries:
        raise ProblemError(422, "empty-file", "The file holds no query; write one on each line.")
    if too_many_bytes or len(queries) > limit:
        return None
    return queries

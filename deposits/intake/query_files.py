"""Decides whether a file of queries is answered in the request, or stored for a worker."""

from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

from django.conf import settings

from deposits.intake.uploads import Upload
from ra.web.api import ProblemError
from schemas.faults import Refused
from schemas.references import reading
from schemas.references.entries import Entry
from schemas.references.reading import Format
from schemas.text.lines import read_lines

T = TypeVar("T")

# A file with more than this for each allowed line is queued, as a web process would hold it all.
_BYTES_PER_LINE = 2_000
# So is a list with more lines than this for each allowed reference, as each line takes time.
_LINES_PER_REFERENCE = 10


def few_enough(items: Iterator[T], upload: Upload) -> list[T] | None:
    """Return the file's queries, or None if it is too large to answer in the request.

    Raises ProblemError if the file cannot be read or holds no query.
    """
    limit = settings.RA_MAX_QUERY_LINES
    too_many_bytes = upload.size > limit * _BYTES_PER_LINE
    try:
        queries = list(islice(items, 1 if too_many_bytes else limit + 1))
    except Refused as refusal:
        raise _unreadable(refusal) from None
    if not queries:
        raise ProblemError(422, "empty-file", "The file holds no query; write one on each line.")
    if too_many_bytes or len(queries) > limit:
        return None
    return queries


def list_format(upload: Upload, *, join: bool) -> Format:
    """Return the format of a reference list. Raises ProblemError if the file is not text."""
    try:
        return reading.format_of(read_lines(upload.blocks(), upload.charset), join=join)
    except Refused as refusal:
        raise _unreadable(refusal) from None


def few_enough_entries(upload: Upload, kind: Format) -> list[Entry] | None:
    """Return a list's references, as `few_enough` does."""
    if kind is not Format.LINES:
        lines = sum(max(block.count(b"\n"), block.count(b"\r")) for block in upload.blocks())
        if lines > settings.RA_MAX_QUERY_LINES * _LINES_PER_REFERENCE:
            return None
    return few_enough(reading.read(read_lines(upload.blocks(), upload.charset), kind), upload)


def _unreadable(refusal: Refused) -> ProblemError:
    return ProblemError(422, refusal.faults[0].code, refusal.faults[0].message)

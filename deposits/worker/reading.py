"""Opens a stored batch with this agency's limits, dictionary and schemas."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from django.conf import settings

from deposits.models import Batch
from deposits.worker import official_schemas
from metadata.dictionary import vocabulary
from ra.db.storable import storable
from ra.handles.profiles import own_schemas
from ra.limits import limits
from schemas import readers
from schemas.model.records import Entry, Reading
from schemas.options import Options

# A file up to this size is validated in one go, which is quicker than doing it by parts.
_READ_WHOLE_BYTES = 2 << 20
# The stored `Batch.validation` of a file that was checked without an official schema.
_WITHOUT_OFFICIAL_SCHEMA = "built-in-checks"


def entries_of(batch: Batch) -> Iterator[Entry]:
    """Return the file's entries, and set the batch's format and validation.

    Raises `Refused`, either at once or while the entries are read.
    """
    bounds = replace(limits(), sheet_bytes=settings.RA_MAX_UPLOAD_BYTES)
    options = Options(
        bounds,
        vocabulary(),
        charset=batch.charset,
        profile_schemas=cache(own_schemas.installed),
        as_records=batch.as_records,
    )
    # Schemas installed since a batch began must not refuse the half that is left.
    if not (batch.done and batch.validation == _WITHOUT_OFFICIAL_SCHEMA):
        options = replace(options, official_schema=official_schemas.installed)
    blocks = batch.blocks()
    if batch.size <= _READ_WHOLE_BYTES:
        blocks = iter([b"".join(blocks)])
    opened = readers.read(blocks, options)
    batch.format, batch.validation = opened.format, opened.validation
    return _noting_validation(opened, batch)


def _noting_validation(opened: Reading, batch: Batch) -> Iterator[Entry]:
    """Yield the entries, and then set the notes and how they were checked, even if the file is refused."""
    try:
        yield from opened.entries
    finally:
        batch.notes = list(map(storable, opened.notes))
        if opened.final_validation:
            batch.validation = opened.final_validation()

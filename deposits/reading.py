"""Opens a stored batch with this agency's limits, dictionary and schemas."""

from collections.abc import Iterator

from django.conf import settings

from deposits import official_schemas
from deposits.models import Batch
from schemas import readers
from schemas.options import Limits, Options
from schemas.records import Entry


def limits() -> Limits:
    return Limits(
        xml_depth=settings.RA_MAX_XML_DEPTH,
        record_nodes=settings.RA_MAX_RECORD_NODES,
        doi_bytes=settings.RA_MAX_DOI_BYTES,
        url_length=settings.RA_MAX_URL_LENGTH,
        faults=settings.RA_MAX_FAULTS,
    )


def entries_of(batch: Batch) -> Iterator[Entry]:
    """Also notes the file's format on the batch. Raises `Refused`."""
    # Schemas installed since a batch began must not refuse the half that is left.
    if batch.done and batch.validation == "built-in-checks":
        options = Options(limits())
    else:
        options = Options(limits(), official_schema=official_schemas.installed)
    opened = readers.read(batch.blocks(), options)
    batch.format, batch.validation = opened.format, opened.validation
    return opened.entries

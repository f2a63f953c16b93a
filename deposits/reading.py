"""Opens a stored batch with this agency's limits, dictionary and schemas."""

from collections.abc import Iterator
from itertools import islice

from deposits import official_schemas
from deposits.models import Batch
from metadata.dictionary import vocabulary
from ra.limits import limits
from schemas import readers
from schemas.options import Options
from schemas.records import Entry

# A file that fits one window is validated in one go, which takes half the time of doing it by parts.
_BLOCKS_IN_WINDOW = 3


def entries_of(batch: Batch) -> Iterator[Entry]:
    """Also notes the file's format on the batch. Raises `Refused`."""
    # Schemas installed since a batch began must not refuse the half that is left.
    if batch.done and batch.validation == "built-in-checks":
        options = Options(limits(), vocabulary())
    else:
        options = Options(limits(), vocabulary(), official_schemas.installed)
    opened = readers.read(_windows(batch.blocks()), options)
    batch.format, batch.validation = opened.format, opened.validation
    return opened.entries


def _windows(blocks: Iterator[bytes]) -> Iterator[bytes]:
    while window := b"".join(islice(blocks, _BLOCKS_IN_WINDOW)):
        yield window

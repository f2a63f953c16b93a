"""A record's digest, by which a repeated deposit is told from another with the same timestamp."""

from hashlib import blake2b

import msgspec
from msgspec.structs import replace

from schemas.model.records import Record

# Raise this whenever a reader starts to make another work of the same file. A stored digest of an
# earlier revision is then renewed from its stored batch before it is compared. Add a migration that
# lists the batches in `OutdatedBatch` too, so that `ra reread` reads them again.
READER_REVISION = 1

_HASH_BYTES = 16
_encode = msgspec.json.Encoder().encode


def digest_of(record: Record) -> bytes:
    """Return the hash of a record's content, followed by the readers' revision where that matters."""
    description = record.description
    work = description.stored_work
    if work is not None and work.deposited_with is not None:
        # A series is the same, whichever of its books it came with.
        description = replace(description, stored_work=replace(work, deposited_with=None))
    content = (record.url, description.as_json, record.values, record.profiles)
    digest = blake2b(_encode(content), digest_size=_HASH_BYTES).digest()
    return digest + revision_of(record)


def revision_of(record: Record) -> bytes:
    """Return the end of the record's digest. A kernel is kept as it came, so it needs none."""
    return b"" if record.description.stored_work is None else bytes([READER_REVISION])


def is_outdated(stored_digest: bytes, record: Record) -> bool:
    """Return whether an earlier reader made the stored digest, so that it cannot be compared."""
    return bool(stored_digest) and stored_digest[_HASH_BYTES:] < revision_of(record)

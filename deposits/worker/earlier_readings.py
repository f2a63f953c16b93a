"""Renews digests that an earlier release made, so that a file sent again is still `unchanged`.

A digest is of the record as it was read. When a reader changes, the same file gives another one, so
the batch that the stored record came in is read again with today's reader.
"""

import logging
from collections.abc import Sequence
from functools import lru_cache

import msgspec

from deposits.models import Batch
from metadata.dictionary import vocabulary
from metadata.writer import digests
from ra.db import sql
from ra.limits import limits
from schemas import readers
from schemas.faults import Refused
from schemas.model.records import Entry, Record
from schemas.names import key_of
from schemas.options import Options

logger = logging.getLogger(__name__)

_REMEMBERED_BATCHES = 4

# The member's DOIs that already have the timestamp that is sent, each with its last deposit.
_SAME_TIMESTAMP = """
    SELECT h.key, h.digest, last.batch_id, last.timestamp::text
    FROM json_each_text(%s::json) AS sent(key, timestamp),
    LATERAL (SELECT * FROM handles_handle WHERE key = sent.key OFFSET 0) AS h,
    LATERAL (
        SELECT batch_id, timestamp FROM metadata_version
        WHERE handle_id = h.id AND action = 'deposited' ORDER BY number DESC LIMIT 1
    ) AS last
    WHERE h.timestamp = sent.timestamp::numeric AND h.owner_id = %s AND last.batch_id IS NOT NULL
    ORDER BY last.batch_id
"""


class DigestRenewal:
    """Renews the digests for one batch of one member. It writes nothing."""

    def __init__(self, member_id: int) -> None:
        self._member_id = member_id
        self._digests_in = lru_cache(_REMEMBERED_BATCHES)(_digests_in)

    def for_chunk(self, entries: Sequence[Entry]) -> dict[tuple[str, bytes], bytes]:
        """Return today's digest for each key and outdated digest that these records would meet."""
        records = {
            key_of(entry.doi): entry
            for entry in entries
            if isinstance(entry, Record) and digests.revision_of(entry)
        }
        if not records:
            return {}
        sent = msgspec.json.encode({key: str(record.timestamp) for key, record in records.items()})
        renewed = {}
        for key, digest, batch_id, timestamp in sql.execute(
            _SAME_TIMESTAMP, [sent.decode(), self._member_id]
        ):
            if digests.is_outdated(digest, records[key]):
                renewed[key, digest] = self._digests_in(batch_id).get((key, int(timestamp)), digest)
        return renewed


def _digests_in(batch_id: int) -> dict[tuple[str, int], bytes]:
    """Return a stored batch's digests by key and timestamp. Of equal records, the first applied."""
    found: dict[tuple[str, int], bytes] = {}
    try:
        blocks = Batch.objects.get(pk=batch_id).blocks()
        for entry in readers.read(blocks, Options(limits(), vocabulary())).entries:
            if isinstance(entry, Record):
                found.setdefault((key_of(entry.doi), entry.timestamp), digests.digest_of(entry))
    except Refused as refusal:
        logger.warning("Batch %s no longer reads: %s", batch_id, refusal)
    return found

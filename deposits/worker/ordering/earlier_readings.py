"""Keeps a file that an earlier release applied `unchanged` when it is sent again.

When a reader changes, the same file gives another record and another digest. Until `ra reread` has
brought a DOI up to date, a repeat is therefore recognised from what was stored of the first time.
"""

import logging
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import msgspec
from msgspec.structs import replace

from deposits.models import Batch
from deposits.worker import reading
from metadata.history import snapshots
from metadata.history.snapshots import Snapshot
from metadata.rereading.replay import parts_in
from metadata.writer import Actor, DoiState, Edit, digests, edits
from metadata.writer.changes import Change
from ra.db import sql
from schemas.faults import Refused
from schemas.model.parts import Parts
from schemas.model.records import Amendment, Entry, Record
from schemas.names import key_of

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
# The versions of some DOIs that wait for `ra reread`.
_OUTDATED_VERSIONS = """
    SELECT h.key, v.packed
    FROM json_array_elements_text(%s::json) AS sent(key),
    LATERAL (SELECT * FROM handles_handle WHERE key = sent.key OFFSET 0) AS h,
    LATERAL (
        SELECT packed FROM metadata_version AS v
        WHERE handle_id = h.id
          AND (EXISTS (SELECT FROM metadata_outdatedbatch WHERE batch_id = v.batch_id)
               OR EXISTS (SELECT FROM metadata_pendingreading
                          WHERE handle_id = v.handle_id AND number = v.number))
        OFFSET 0
    ) AS v
    WHERE EXISTS (SELECT FROM metadata_outdatedbatch) OR EXISTS (SELECT FROM metadata_pendingreading)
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
            if isinstance(entry, Record)
            and entry.timestamp is not None
            and digests.revision_of(entry)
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


def with_repeats_recognised(entries: Sequence[Change], actor: Actor) -> Sequence[Change]:
    """Return the entries, so that a resource-only one which was applied before changes nothing.

    Such an entry has no digest. It is a repeat if the XML of a version states the same, and the DOI
    still has the parts that an earlier reader found in that XML.
    """
    keys = {key_of(one.doi) for one in entries if isinstance(one, Amendment) and one.url is None}
    if not keys:
        return entries
    earlier: dict[str, list[Snapshot]] = defaultdict(list)
    for key, packed in sql.execute(_OUTDATED_VERSIONS, [msgspec.json.encode(keys).decode()]):
        earlier[key].append(snapshots.unpack(packed))
    changes: list[Change] = []
    for entry in entries:
        if isinstance(entry, Amendment) and entry.url is None:
            versions = earlier.get(key_of(entry.doi), [])
            results = [
                version.description.parts
                for version in versions
                if version.description and _states_the_same(version, entry)
            ]
            changes.append(_unless_applied(entry, results, actor) if results else entry)
        else:
            changes.append(entry)
    return changes


def _states_the_same(version: Snapshot, amendment: Amendment) -> bool:
    if version.source.encode() == amendment.source:
        return True
    return _agree(parts_in(version.source), amendment.parts, amendment)


def _agree(first: Parts, second: Parts, amendment: Amendment) -> bool:
    """Return whether two sets of parts are equal in those that the amendment sends."""
    sent = [name for name in Parts.__struct_fields__ if getattr(amendment.parts, name) is not None]
    return all(getattr(first, name) == getattr(second, name) for name in sent)


def _unless_applied(amendment: Amendment, results: list[Parts], actor: Actor) -> Edit:
    """Return the amendment's edit, which leaves alone a DOI that has one of its earlier results."""
    edit = edits.for_amendment(amendment, actor)

    def change(current: DoiState) -> DoiState:
        changed = edit.change(current)
        held = current.description.parts if current.description else Parts()
        if any(_agree(held, result, amendment) for result in results):
            return current
        return changed

    return replace(edit, change=change)


def _digests_in(batch_id: int) -> dict[tuple[str, int], bytes]:
    """Return a stored batch's digests by key and timestamp. Of equal records, the first applied."""
    found: dict[tuple[str, int], bytes] = {}
    try:
        for entry in reading.entries_of(Batch.objects.get(pk=batch_id)):
            if isinstance(entry, Record) and entry.timestamp is not None:
                found.setdefault((key_of(entry.doi), entry.timestamp), digests.digest_of(entry))
    except Refused as refusal:
        logger.warning("Batch %s no longer reads: %s", batch_id, refusal)
    return found

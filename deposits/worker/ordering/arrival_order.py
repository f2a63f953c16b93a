"""Keeps a record that has no timestamp from replacing what arrived after it.

A member's batches of such records run in order (see `queueing.must_wait`). But a DOI may be edited
while a batch waits, and staff may run an old batch again.
"""

from collections.abc import Sequence
from functools import cached_property

import msgspec

from deposits.models import Batch
from metadata.writer.changes import SupersededRecord
from ra.db import sql
from schemas.model.records import Entry, Record
from schemas.names import key_of

# The actions whose effect a deposit keeps, so that it cannot undo them.
_LASTING_ACTIONS = [
    "transferred",
    "withdrawn",
    "reinstated",
    "hidden",
    "published",
    "timestamp lowered",
    "made an alias",
    "no longer an alias",
]
# Those of some DOIs that a later batch of the member has changed, or a later request with no batch.
_CHANGED_SINCE = """
    SELECT h.key
    FROM json_array_elements_text(%(keys)s::json) AS sent(key),
    LATERAL (SELECT id, key FROM handles_handle WHERE key = sent.key OFFSET 0) AS h,
    LATERAL (
        SELECT FROM metadata_version AS v LEFT JOIN deposits_batch AS b ON b.id = v.batch_id
        WHERE v.handle_id = h.id AND v.action <> ALL(%(lasting)s)
          AND CASE WHEN v.batch_id IS NULL THEN v.at > %(received_at)s
                   ELSE b.member_id = %(member)s AND coalesce(b.rerun_of_id, b.id) > %(first)s END
        LIMIT 1
    ) AS newer
"""
# A later record that said what the DOI already held made no version, but it is newer all the same.
_CONFIRMED_SINCE = """
    SELECT DISTINCT d.doi
    FROM deposits_batch AS b,
    LATERAL (
        SELECT doi FROM deposits_diagnostic WHERE batch_id = b.id AND code = 'unchanged' OFFSET 0
    ) AS d
    WHERE b.member_id = %(member)s AND b.id > %(first)s AND b.untimed AND NOT b.dry_run
      AND coalesce(b.rerun_of_id, b.id) > %(first)s
"""


class ArrivalOrder:
    """Finds the records of one batch that something newer has overtaken. It writes nothing."""

    def __init__(self, batch: Batch) -> None:
        first = batch.rerun_of or batch
        self._arrival = {
            "member": batch.member_id,
            "first": first.pk,
            "received_at": first.received_at,
        }

    def marked(self, chunk: Sequence[Entry]) -> Sequence[Entry]:
        """Return the chunk, with a `SupersededRecord` for each such record."""
        untimed = {
            position: entry
            for position, entry in enumerate(chunk)
            if isinstance(entry, Record) and entry.timestamp is None
        }
        if not untimed:
            return chunk
        overtaken = self.overtaken({key_of(record.doi) for record in untimed.values()})
        marked = list(chunk)
        for position, record in untimed.items():
            if key_of(record.doi) in overtaken:
                fields = [getattr(record, name) for name in Record.__struct_fields__]
                marked[position] = SupersededRecord(*fields)
        return marked

    def overtaken(self, keys: set[str]) -> set[str]:
        """Return those of the DOIs' keys that something newer than the batch has stated."""
        parameters = {"keys": msgspec.json.encode(keys).decode(), "lasting": _LASTING_ACTIONS}
        changed = {key for (key,) in sql.execute(_CHANGED_SINCE, self._arrival | parameters)}
        return changed | (keys & self._confirmed_keys)

    @cached_property
    def _confirmed_keys(self) -> set[str]:
        return {key_of(doi) for (doi,) in sql.execute(_CONFIRMED_SINCE, self._arrival)}

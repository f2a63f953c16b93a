"""Checks that logs agree with versions, and that stored batches are whole."""

import hashlib
from collections.abc import Iterator

import zstandard

from deposits.models import Batch
from ra.db import sql

# Each statement returns one sentence for each disagreement that it finds.
_SET_CHECKS = (
    """SELECT format('Submission %%s: its counts do not match its log', b.id)
       FROM deposits_batch AS b LEFT JOIN (
           SELECT batch_id, max(position) + 1 AS next,
                  count(*) FILTER (WHERE status = 'Success') AS successes,
                  count(*) FILTER (WHERE status = 'Warning') AS warnings,
                  count(*) FILTER (WHERE status = 'Failure') AS failures
           FROM deposits_diagnostic GROUP BY 1
       ) AS d ON d.batch_id = b.id
       WHERE b.kind = 'deposit' AND (
          b.successes <> coalesce(d.successes, 0)
          OR b.warnings <> coalesce(d.warnings, 0)
          OR b.failures <> coalesce(d.failures, 0)
          OR b.successes + b.warnings + b.failures <> coalesce(d.next, 0)
          OR (b.state IN ('completed', 'refused') AND b.total IS DISTINCT FROM d.next))""",
    """SELECT CASE WHEN made.key IS NULL
           THEN format('Submission %%s logs version %%s of %%s, which it did not make',
                       logged.batch_id, logged.version, logged.key)
           ELSE format('Submission %%s made version %%s of %%s, but does not log it',
                       made.batch_id, made.number, made.key) END
       FROM (
           SELECT batch_id, version, upper(doi COLLATE "C") AS key
           FROM deposits_diagnostic WHERE version IS NOT NULL
       ) AS logged FULL JOIN (
           SELECT v.batch_id, v.number, h.key
           FROM metadata_version AS v JOIN handles_handle AS h ON h.id = v.handle_id
           WHERE v.batch_id IS NOT NULL
       ) AS made ON (made.batch_id, made.number, made.key)
                  = (logged.batch_id, logged.version, logged.key)
       WHERE made.key IS NULL OR logged.key IS NULL""",
    """SELECT format('Submission %%s is finished, but its log was never posted', id)
       FROM deposits_batch AS b WHERE finished_at IS NOT NULL AND email <> ''
         AND NOT EXISTS (SELECT FROM deposits_mail WHERE batch_id = b.id AND body = '')""",
)


def findings() -> Iterator[str]:
    """Yield a sentence for each disagreement. Call it inside one snapshot of the database."""
    for statement in _SET_CHECKS:
        yield from (finding for (finding,) in sql.execute(statement))
    for batch in Batch.objects.only("sha256").order_by("pk").iterator():
        if _sha256(batch) != batch.sha256:
            yield f"Submission {batch.pk}: its stored bytes are not those that were received"


def _sha256(batch: Batch) -> str | None:
    """Return the hash of a batch's stored bytes, or None if they do not decompress."""
    digest = hashlib.sha256()
    try:
        for block in batch.blocks():
            digest.update(block)
    except zstandard.ZstdError:
        return None
    return digest.hexdigest()

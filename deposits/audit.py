"""Checks that logs agree with versions, and that stored batches are whole."""

import hashlib
from collections.abc import Iterator
from functools import partial

import zstandard

from deposits.models import Batch
from metadata.audit import Job, Scope
from ra.db import sql

_BATCHES_IN_A_JOB = 20
# A batch is under a prefix if its log names a DOI there, or it made a version of one.
_BATCHES = """
    SELECT id FROM deposits_batch
    WHERE (%(since)s::timestamptz IS NULL OR coalesce(finished_at, 'infinity') >= %(since)s)
      AND (%(prefix)s = '' OR id IN (
          SELECT batch_id FROM deposits_diagnostic
          WHERE starts_with(upper(doi COLLATE "C"), %(prefix)s || '/')
          UNION SELECT v.batch_id FROM metadata_version AS v
          JOIN handles_handle AS h ON h.id = v.handle_id WHERE h.prefix = %(prefix)s))
    ORDER BY id
"""
# Each statement returns one sentence for each disagreement that it finds. `batches` is null in an
# audit of everything, which also finds the rows of batches that do not exist.
_SET_CHECKS = (
    """SELECT format('Submission %%s: its counts do not match its log', b.id)
       FROM deposits_batch AS b LEFT JOIN (
           SELECT batch_id, max(position) + 1 AS next,
                  count(*) FILTER (WHERE status = 'Success') AS successes,
                  count(*) FILTER (WHERE status = 'Warning') AS warnings,
                  count(*) FILTER (WHERE status = 'Failure') AS failures
           FROM deposits_diagnostic
           WHERE (%(batches)s::bigint[] IS NULL OR batch_id = ANY(%(batches)s::bigint[])) GROUP BY 1
       ) AS d ON d.batch_id = b.id
       WHERE (%(batches)s::bigint[] IS NULL OR b.id = ANY(%(batches)s::bigint[]))
         AND b.kind = 'deposit' AND (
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
             AND (%(batches)s::bigint[] IS NULL OR batch_id = ANY(%(batches)s::bigint[]))
       ) AS logged FULL JOIN (
           SELECT v.batch_id, v.number, h.key
           FROM metadata_version AS v JOIN handles_handle AS h ON h.id = v.handle_id
           WHERE v.batch_id IS NOT NULL
             AND (%(batches)s::bigint[] IS NULL OR v.batch_id = ANY(%(batches)s::bigint[]))
       ) AS made ON (made.batch_id, made.number, made.key)
                  = (logged.batch_id, logged.version, logged.key)
       WHERE made.key IS NULL OR logged.key IS NULL""",
    """SELECT format('Submission %%s is finished, but its log was never posted', id)
       FROM deposits_batch AS b WHERE finished_at IS NOT NULL AND email <> '' AND NOT mail_pruned
         AND (%(batches)s::bigint[] IS NULL OR id = ANY(%(batches)s::bigint[]))
         AND NOT EXISTS (SELECT FROM deposits_mail WHERE batch_id = b.id AND body = '')""",
)


def findings() -> Iterator[str]:
    """Yield a sentence for each disagreement. Call it inside one snapshot of the database."""
    for job in jobs(Scope(), batches_in(Scope())):
        yield from job()


def batches_in(scope: Scope) -> list[int]:
    """Return the ids of the batches in a scope. One that is unfinished counts as changed."""
    return [batch_id for (batch_id,) in scope.run(_BATCHES)]


def jobs(scope: Scope, batch_ids: list[int]) -> Iterator[Job]:
    """Yield the parts of an audit of a scope's batches. Run them inside one snapshot."""
    batches = None if scope.is_everything else sql.integers(batch_ids)
    for statement in _SET_CHECKS:
        yield partial(scope.sentences, statement, batches=batches)
    for start in range(0, len(batch_ids), _BATCHES_IN_A_JOB):
        yield partial(_check_bytes, batch_ids[start : start + _BATCHES_IN_A_JOB])


def _check_bytes(batch_ids: list[int]) -> list[str]:
    return [
        f"Submission {batch.pk}: its stored bytes are not those that were received"
        for batch in Batch.objects.filter(pk__in=batch_ids).only("sha256").order_by("pk")
        if _sha256(batch) != batch.sha256
    ]


def _sha256(batch: Batch) -> str | None:
    """Return the hash of a batch's stored bytes, or None if they do not decompress."""
    digest = hashlib.sha256()
    try:
        for block in batch.blocks():
            digest.update(block)
    except zstandard.ZstdError:
        return None
    return digest.hexdigest()

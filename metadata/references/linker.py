"""Matches deposited references in the background, and again when their target may have come.

Any number of workers match groups of references at once, sharing one lock. A worker takes that lock
alone to process the backlog of changed works. So a match that could not yet see a new work has
committed its pending keys before that work triggers them, and none is missed.

A worker claims a group by counting its first attempt. So to one that has the lock alone, a due
reference with an attempt is one whose matching failed.

Work that fails is tried again in ever smaller parts, until one work or reference is left. That is
set aside, as a row of the backlog that staff can run again.
"""

import logging
from collections.abc import Collection
from datetime import timedelta

import msgspec
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from metadata.matching import blocking_keys, parsing
from metadata.matching.matcher import Match, match_references
from metadata.models import Backlog, Citation
from metadata.references import citation_counts
from ra.db import attempts, locks, sql
from ra.db.locks import Lock
from schemas.model.parts import Reference

logger = logging.getLogger(__name__)

# How many references are matched at once, by the attempts that the first of them has had.
_GROUP_SIZES = (1_000, 100, 10, 1)
# The backlog stops every worker's matching, so it gathers for this long while there is any to do.
_BACKLOG_WAITS = timedelta(seconds=5)
# How many of its rows are processed at one stop.
_BACKLOG_ROWS = 20
_encode = msgspec.json.Encoder().encode
_decode_references = msgspec.json.Decoder(tuple[Reference, ...] | None).decode

_REFERENCES = """
    SELECT id, coalesce(description::json -> 'parts' ->> 'references', 'null')
    FROM metadata_declaration WHERE id = ANY(%s::bigint[])
"""
_DROP_CITATIONS = """
    WITH gone AS (DELETE FROM metadata_citation WHERE citing_id = ANY(%s::bigint[]) RETURNING id)
    DELETE FROM metadata_awaited WHERE citation_id = ANY(ARRAY(SELECT id FROM gone))
"""
_INDEX_KEYS = "SELECT name, keys FROM metadata_declaration WHERE id = ANY(%s::bigint[])"
_MARK_DUE = """
    UPDATE metadata_citation SET due = true WHERE NOT due AND id = ANY(ARRAY(
        SELECT citation_id FROM metadata_awaited WHERE key = ANY(%s::bigint[])
        UNION SELECT id FROM metadata_citation WHERE cited_id = ANY(%s::bigint[])))
"""
_CLAIM = """
    UPDATE metadata_citation SET attempts = 1 WHERE id = ANY(ARRAY(
        SELECT id FROM metadata_citation WHERE due AND attempts = 0
        ORDER BY id LIMIT %s FOR UPDATE SKIP LOCKED))
    RETURNING id
"""
_STORE_MATCHES = """
    UPDATE metadata_citation AS c SET due = false, attempts = 0, cited_id = nullif(found.cited_id, 0),
        matched_at = CASE WHEN found.cited_id = c.cited_id THEN c.matched_at
                          WHEN found.cited_id <> 0 THEN now() END
    FROM unnest(%s::bigint[], %s::bigint[]) AS found(id, cited_id) WHERE c.id = found.id
"""
_STOP_WAITING = "DELETE FROM metadata_awaited WHERE citation_id = ANY(%s::bigint[])"
_CITATION = {"citing_id": "int8", "position": "int4", "reference": "bytea", "due": "bool"}


def step() -> bool:
    """Try one piece of the waiting work. Return False if there is none, or other workers have it."""
    backlog = Backlog.objects.filter(set_aside_at=None).order_by("pk")
    oldest = backlog.values_list("at", flat=True).first()
    is_overdue = oldest is not None and timezone.now() - oldest > _BACKLOG_WAITS
    if not is_overdue and _match_new_group():
        return True
    # With no backlog, only failures can be left. The last worker to finish finds the lock free.
    with locks.holding(Lock.REFERENCE_LINKER, wait=oldest is not None) as is_alone:
        if not is_alone:
            return False
        rows = list(backlog[:_BACKLOG_ROWS])
        for changes in rows:
            _try_changes(changes)
        # If another worker took the backlog first, it may have left references to match.
        return _retry_failed_group() or oldest is not None or bool(rows)


def _match_new_group() -> bool:
    """Claim and match a group of references that nobody has tried. Return whether there was one."""
    with locks.holding(Lock.REFERENCE_LINKER, wait=True, shared=True):
        ids = [claimed for (claimed,) in sql.execute(_CLAIM, [_GROUP_SIZES[0]])]
        if not ids:
            return False
        group = Citation.objects.filter(pk__in=ids)
        attempts.run_counted(group, lambda: _match_group(group))
        return True


def _try_changes(changes: Backlog) -> None:
    """Process one row of the backlog. If it has failed before, split it or set it aside."""
    row = Backlog.objects.filter(pk=changes.pk)
    works = sorted({*changes.refiled, *changes.citing})
    if changes.attempts and len(works) > 1:
        _split(changes, works)
    elif changes.attempts >= settings.RA_MAX_ATTEMPTS:
        logger.error("Linking job %s is set aside", changes.pk)
        error = changes.last_error or attempts.WORKER_DIED
        row.update(set_aside_at=timezone.now(), last_error=error)
    elif failure := attempts.attempt(row, lambda: _process(changes)):
        row.update(last_error=failure)


def _process(changes: Backlog) -> None:
    _mark_citations_due(changes.refiled)
    _list_references(changes.citing)
    Backlog.objects.filter(pk=changes.pk).delete()


@transaction.atomic
def _split(changes: Backlog, works: list[int]) -> None:
    """Replace a row of the backlog by two, each with half of its works."""
    middle = len(works) // 2
    for half in (set(works[:middle]), set(works[middle:])):
        Backlog.objects.create(
            at=changes.at,
            refiled=sorted(half.intersection(changes.refiled)),
            citing=sorted(half.intersection(changes.citing)),
        )
    changes.delete()


def _retry_failed_group() -> bool:
    """Match the next due references if they have failed, in a group that shrinks each time."""
    due = Citation.objects.filter(due=True).order_by("pk")
    tried = due.values_list("attempts", flat=True).first()
    if not tried:
        return False
    narrowest = len(_GROUP_SIZES) - 1
    ids = list(due.values_list("pk", flat=True)[: _GROUP_SIZES[min(tried, narrowest)]])
    group = Citation.objects.filter(pk__in=ids)
    max_attempts = narrowest + settings.RA_MAX_ATTEMPTS
    if tried >= max_attempts:
        _set_aside(group, attempts.WORKER_DIED)
        return True
    failure = attempts.attempt(group, lambda: _match_group(group))
    if failure and tried + 1 == max_attempts:
        _set_aside(group, failure)
    return True


def _match_group(group: QuerySet[Citation]) -> None:
    rows = group.order_by("pk").values_list("pk", "citing_id", "reference")
    _match(*zip(*rows, strict=True))


@transaction.atomic
def _set_aside(group: QuerySet[Citation], error: str) -> None:
    """Leave the reference unmatched, with a job that would list its work's references anew."""
    for citing_id, position in group.values_list("citing_id", "position"):
        logger.error("Reference %s of declaration %s is set aside", position + 1, citing_id)
        if not Backlog.objects.filter(citing=[citing_id]).exclude(set_aside_at=None).exists():
            now = timezone.now()
            Backlog.objects.create(
                at=now,
                refiled=[],
                citing=[citing_id],
                set_aside_at=now,
                last_error=f"Reference {position + 1}: {error}",
            )
    group.update(due=False, attempts=0)


def _mark_citations_due(refiled: Collection[int]) -> None:
    """Mark as due the references that were matched to these works, or that wait for their keys."""
    if refiled and Citation.objects.exists():
        ids = sql.integers(refiled)
        triggered = {
            key
            for name, keys in sql.execute(_INDEX_KEYS, [ids])
            for key in blocking_keys.trigger_keys(name, keys)
        }
        sql.execute(_MARK_DUE, [sql.integers(triggered), ids])


def _list_references(citing: Collection[int]) -> None:
    """Replace these works' citations by one for each of their references, all due."""
    if not citing:
        return
    ids = sql.integers(citing)
    with citation_counts.kept(citing_ids=citing):
        sql.execute(_DROP_CITATIONS, [ids])
    rows = [
        (citing_id, position, _encode(reference), True)
        for citing_id, references in sql.execute(_REFERENCES, [ids])
        for position, reference in enumerate(_decode_references(references) or ())
    ]
    sql.copy_rows("metadata_citation", _CITATION, rows)


def _match(
    ids: tuple[int, ...], citing: tuple[int, ...], references: tuple[Reference, ...]
) -> None:
    """Store each citation's match, and the keys on which it waits for a first or a better one."""
    matches = match_references(references)
    cited = [cited_id(own, match) for own, match in zip(citing, matches, strict=True)]
    awaited = {
        (key, citation_id)
        for citation_id, reference, match, found in zip(
            ids, references, matches, cited, strict=True
        )
        if not (found and match.is_final)
        for reading in parsing.from_reference(reference)
        for key in blocking_keys.pending_keys(reading)
    }
    sql.execute(_STOP_WAITING, [sql.integers(ids)])
    sql.copy_pairs("metadata_awaited (key, citation_id)", sorted(awaited))
    locks.lock_for_transaction(Lock.CITATION_COUNTS)
    with citation_counts.kept(citing_ids=citing):
        sql.execute(_STORE_MATCHES, [sql.integers(ids), sql.integers(cited)])


def cited_id(citing_id: int, match: Match) -> int:
    """Return the id of the cited work, or 0. A match to the citing work itself is taken as wrong."""
    return match.hit.id if match.hit and match.hit.id != citing_id else 0

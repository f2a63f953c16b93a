"""Matches deposited references in the background, and again when their target may have come.

One worker does this at a time, and takes the backlog in order. So a reference that missed has its
keys stored before any later work rings them.
"""

from collections.abc import Collection

import msgspec
from django.db import transaction

from metadata.matching import citations, probes
from metadata.matching.matcher import Match, match_references
from metadata.models import Backlog, Citation
from ra import bulk
from schemas.details import Reference

_LOCK = (0x7261, 3)
_AT_ONCE = 1_000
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
_FILED = "SELECT name, keys FROM metadata_declaration WHERE id = ANY(%s::bigint[])"
_WAKE = """
    UPDATE metadata_citation SET due = true WHERE NOT due AND id = ANY(ARRAY(
        SELECT citation_id FROM metadata_awaited WHERE key = ANY(%s::bigint[])
        UNION SELECT id FROM metadata_citation WHERE cited_id = ANY(%s::bigint[])))
"""
_SETTLE = """
    UPDATE metadata_citation AS c SET due = false, cited_id = nullif(found.cited_id, 0)
    FROM unnest(%s::bigint[], %s::bigint[]) AS found(id, cited_id) WHERE c.id = found.id
"""
_STOP_WAITING = "DELETE FROM metadata_awaited WHERE citation_id = ANY(%s::bigint[])"
_CITATION = {"citing_id": "int8", "position": "int4", "reference": "bytea", "due": "bool"}


@transaction.atomic
def step() -> bool:
    """Do one piece of the waiting work. False if there is none, or another worker is at it."""
    [(alone,)] = bulk.fetch("SELECT pg_try_advisory_xact_lock(%s::int, %s::int)", _LOCK)
    if not alone:
        return False
    if changes := Backlog.objects.order_by("pk").first():
        _wake_citations_of(changes.refiled)
        _list_references(changes.citing)
        changes.delete()
        return True
    due = list(
        Citation.objects.filter(due=True)
        .order_by("pk")
        .values_list("pk", "citing_id", "reference")[:_AT_ONCE]
    )
    if due:
        _match(*zip(*due, strict=True))
    return bool(due)


def _wake_citations_of(refiled: Collection[int]) -> None:
    if refiled and Citation.objects.exists():
        ids = bulk.integers(refiled)
        rung = {
            key for name, filed in bulk.fetch(_FILED, [ids]) for key in probes.rung_by(name, filed)
        }
        bulk.fetch(_WAKE, [bulk.integers(rung), ids])


def _list_references(citing: Collection[int]) -> None:
    if not citing:
        return
    ids = bulk.integers(citing)
    bulk.fetch(_DROP_CITATIONS, [ids])
    rows = [
        (citing_id, position, _encode(reference), True)
        for citing_id, references in bulk.fetch(_REFERENCES, [ids])
        for position, reference in enumerate(_decode_references(references) or ())
    ]
    bulk.copy_rows("metadata_citation", _CITATION, rows)


def _match(
    ids: tuple[int, ...], citing: tuple[int, ...], references: tuple[Reference, ...]
) -> None:
    cited = [
        cited_by(own, match)
        for own, match in zip(citing, match_references(references), strict=True)
    ]
    bulk.fetch(_SETTLE, [bulk.integers(ids), bulk.integers(cited)])
    bulk.fetch(_STOP_WAITING, [bulk.integers(ids)])
    awaited = {
        (key, citation_id)
        for citation_id, reference, found in zip(ids, references, cited, strict=True)
        if not found
        for reading in citations.from_reference(reference)
        for key in probes.awaited_by(reading)
    }
    bulk.copy_pairs("metadata_awaited (key, citation_id)", sorted(awaited))


def cited_by(citing_id: int, match: Match) -> int:
    """The id of the cited work, or 0. A work that seems to cite itself cites its neighbour."""
    return match.hit.id if match.hit and match.hit.id != citing_id else 0

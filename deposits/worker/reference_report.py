"""What a log says of each record's references."""

from collections.abc import Sequence

from deposits.models import Batch
from metadata.matching.matcher import Match, match_references
from metadata.matching.parsing import from_reference
from metadata.writer import Outcome, Status
from schemas.model.parts import Reference
from schemas.model.records import Amendment, Entry, Record
from schemas.names import key_of

# A full deposit with more than this leaves them to the background task, and is not slowed.
_MATCHED_AT_ONCE = 200


def report(batch: Batch, entries: Sequence[Entry], outcomes: Sequence[Outcome]) -> None:
    citing = [
        (outcome, references)
        for entry, outcome in zip(entries, outcomes, strict=True)
        if (references := _references(entry)) and outcome.status != Status.FAILURE
    ]
    everything = [reference for _, references in citing for reference in references]
    deferred = not batch.amends and (
        len(everything) > _MATCHED_AT_ONCE or batch.total != len(entries)
    )
    matches = iter(() if deferred else match_references(everything))
    for outcome, references in citing:
        outcome.citations = (
            [] if deferred else [_line(r, next(matches), outcome.doi) for r in references]
        )


def _references(entry: Entry) -> tuple[Reference, ...] | None:
    if isinstance(entry, Record):
        return entry.description.parts.references
    return entry.parts.references if isinstance(entry, Amendment) else None


def _line(reference: Reference, match: Match, own: str) -> tuple[str, str, str]:
    if match.hit and key_of(match.hit.doi) != key_of(own):
        return reference.key, "resolved_reference", match.hit.doi
    if not (reference.doi or reference.standard or from_reference(reference)):
        return reference.key, "error", "The citation is empty; give its text, its fields or a DOI."
    return reference.key, "stored_query", ""

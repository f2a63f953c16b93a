"""Matches the references of deposited records, for the batch's log."""

from collections.abc import Sequence

from deposits.models import Batch
from metadata.matching.matcher import Match, match_references
from metadata.matching.parsing import from_reference
from metadata.writer import Outcome, Status
from schemas.model.parts import Reference
from schemas.model.records import Amendment, Entry, Record
from schemas.names import key_of

# A full deposit with more references leaves them to the background task, so that it is not slowed.
_MATCHED_AT_ONCE = 200


def report(batch: Batch, entries: Sequence[Entry], outcomes: Sequence[Outcome]) -> None:
    """Set `citations` on the outcome of each accepted record that has references.

    An empty list means that matching is deferred. That is so for a full deposit with many
    references or more than one chunk.
    """
    citing = [
        (outcome, references)
        for entry, outcome in zip(entries, outcomes, strict=True)
        if (references := _references(entry)) and outcome.status != Status.FAILURE
    ]
    all_references = [reference for _, references in citing for reference in references]
    is_large = len(all_references) > _MATCHED_AT_ONCE or batch.total != len(entries)
    if is_large and not batch.amends:
        for outcome, _ in citing:
            outcome.citations = []
        return
    matches = iter(match_references(all_references))
    for outcome, references in citing:
        outcome.citations = [
            _citation(reference, next(matches), outcome.doi) for reference in references
        ]


def _references(entry: Entry) -> tuple[Reference, ...] | None:
    if isinstance(entry, Record):
        return entry.description.parts.references
    return entry.parts.references if isinstance(entry, Amendment) else None


def _citation(reference: Reference, match: Match, citing_doi: str) -> tuple[str, str, str]:
    """Return the key, status and text that the log shows for a reference."""
    if match.hit and key_of(match.hit.doi) != key_of(citing_doi):
        return reference.key, "resolved_reference", match.hit.doi
    if not (reference.doi or reference.standard or from_reference(reference)):
        return reference.key, "error", "The citation is empty; give its text, its fields or a DOI."
    return reference.key, "stored_query", ""

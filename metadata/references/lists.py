"""Matches the references of a list that somebody has sent."""

from collections.abc import Sequence

from metadata.matching.matcher import Match, match_references
from schemas.references.citing import reference_of
from schemas.references.entries import Entry


def match_entries(entries: Sequence[Entry]) -> list[Match]:
    """Return a match for each entry. That of an entry with a problem is empty."""
    return match_references([reference_of(entry) for entry in entries])

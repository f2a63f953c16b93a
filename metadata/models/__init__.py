"""The tables of metadata. Only the writer changes declarations and what is derived from them."""

from metadata.drafts.models import Draft, DraftChange
from metadata.models.declarations import (
    Conflict,
    Declaration,
    HiddenDeclaration,
    Lookup,
    Mirror,
    MirroredIdentifier,
    UpdateNotice,
)
from metadata.models.history import OutdatedBatch, PendingReading, Rereading, Tally, Version
from metadata.models.references import Awaited, Backlog, Citation
from metadata.models.search import CitationCount, Reindexing
from metadata.models.terms import AddedTerm

__all__ = [
    "AddedTerm",
    "Awaited",
    "Backlog",
    "Citation",
    "CitationCount",
    "Conflict",
    "Declaration",
    "Draft",
    "DraftChange",
    "HiddenDeclaration",
    "Lookup",
    "Mirror",
    "MirroredIdentifier",
    "OutdatedBatch",
    "PendingReading",
    "Reindexing",
    "Rereading",
    "Tally",
    "UpdateNotice",
    "Version",
]

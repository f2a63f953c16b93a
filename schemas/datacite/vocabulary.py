"""Finds the data dictionary's terms for DataCite's resource types and relation types."""

from functools import cache

from schemas.datacite.terms import RESOURCE_TYPES
from schemas.dictionary import shipped

# Several of our types map to each of these, so the mappings do not say which one is meant.
_TYPES = {"Text": "TextDocument", "Collection": "Collection", "Other": "OtherResource"}
# Before version 4.4 every publication was `Text`, and only the depositor's words said which kind.
_KINDS_OF_TEXT = frozenset(
    """Book BookChapter ConferencePaper ConferenceProceeding DataPaper Dissertation Journal
    JournalArticle PeerReview Poster Preprint Presentation Report Standard""".split()
)
_OTHER_WORDS = {"thesis": "Dissertation", "monograph": "Book", "working paper": "Preprint"}
# The relation types that are narrower than the relator that they are read as.
_RELATORS = {
    "Cites": "RefersTo",
    "IsCitedBy": "IsReferredToBy",
    "IsPublishedIn": "IsPartOf",
    "IsPreviousVersionOf": "IsReplacedBy",
    "Describes": "Documents",
    "IsDescribedBy": "IsDocumentedBy",
    "IsMetadataFor": "Documents",
    "HasMetadata": "IsDocumentedBy",
}


def creation_type(general: str, words: str = "") -> str:
    """Return our type for a `resourceTypeGeneral` and the depositor's own words for the type."""
    if general == "Text" and words:
        narrower = _OTHER_WORDS.get(words.lower()) or RESOURCE_TYPES.find(words)
        if narrower in _KINDS_OF_TEXT:
            general = narrower
    return _creation_type(general or "Other")


@cache
def _creation_type(general: str) -> str:
    return _TYPES.get(general) or shipped().from_mapping("creationType", "datacite", general)


@cache
def relator(relation_type: str) -> str:
    """Return our relator for a `relationType`."""
    mapped = shipped().from_mapping("relator", "datacite", relation_type)
    return mapped or _RELATORS.get(relation_type, "IsRelatedTo")

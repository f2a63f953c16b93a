"""What kind of work a Crossref element describes."""

from schemas.crossref.children import name_of
from schemas.xml.elements import Element

_BY_ELEMENT = {
    "journal_metadata": "journal",
    "journal_volume": "journal-volume",
    "journal_issue": "journal-issue",
    "journal_article": "journal-article",
    "pending_publication": "pending-publication",
    "proceedings_metadata": "proceedings",
    "proceedings_series_metadata": "proceedings",
    "conference_paper": "proceedings-article",
    "book_metadata": "book",
    "book_series_metadata": "book",
    "book_set_metadata": "book",
    "set_metadata": "book-set",
    "series_metadata": "book-series",
    "content_item": "book-chapter",
    "dissertation": "dissertation",
    "report-paper_metadata": "report",
    "report-paper_series_metadata": "report",
    "standard_metadata": "standard",
    "standard_series_metadata": "standard",
    "database_metadata": "database",
    "dataset": "dataset",
    "posted_content": "posted-content",
    "peer_review": "peer-review",
    "grant": "grant",
    "component": "component",
}
# Elements whose genre depends on their parent, as pairs of the element and the parent.
_BY_PARENT = {
    ("series_metadata", "proceedings_series_metadata"): "proceedings-series",
    ("series_metadata", "report-paper_series_metadata"): "report-series",
    ("series_metadata", "standard_series_metadata"): "standard-series",
    ("content_item", "report-paper"): "report-component",
}
_BY_POSTED_TYPE = {"preprint": "preprint", "working_paper": "preprint", "blog": "blog-post"}

# The elements that may carry a DOI.
OWNERS = frozenset(_BY_ELEMENT)


def genre_of(element: Element) -> str:
    """Return the genre of the work that an element describes, such as `journal-article`."""
    kind = name_of(element.tag)
    parent = element.getparent()
    if parent is not None and (genre := _BY_PARENT.get((kind, name_of(parent.tag)))):
        return genre
    if kind == "posted_content":
        return _BY_POSTED_TYPE.get(element.get("type", "preprint").strip(), "posted-content")
    if element.get("component_type") == "reference_entry":
        return "reference-entry"
    if kind == "publication":  # The journal or book that a pending publication will be in.
        return kind
    return _BY_ELEMENT[kind]

"""A record in the terms of Crossref's REST API: its type, dates, relations and links.

The API's JSON and its filters both read these pure functions, so that they cannot disagree.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from schemas.dictionary import shipped
from schemas.model.bibliographic import chain_of, issued_date
from schemas.model.description import Description
from schemas.model.parts import Parts, Resource
from schemas.model.work import Work
from schemas.names import as_typed
from schemas.text.rich import RichText

# Each type's id, with its label.
TYPES = {
    "book": "Book",
    "book-chapter": "Book Chapter",
    "book-part": "Part",
    "book-section": "Book Section",
    "book-series": "Book Series",
    "book-set": "Book Set",
    "book-track": "Book Track",
    "component": "Component",
    "database": "Database",
    "dataset": "Dataset",
    "dissertation": "Dissertation",
    "edited-book": "Edited Book",
    "grant": "Grant",
    "journal": "Journal",
    "journal-article": "Journal Article",
    "journal-issue": "Journal Issue",
    "journal-volume": "Journal Volume",
    "monograph": "Monograph",
    "other": "Other",
    "peer-review": "Peer Review",
    "posted-content": "Posted Content",
    "proceedings": "Proceedings",
    "proceedings-article": "Proceedings Article",
    "proceedings-series": "Proceedings Series",
    "reference-book": "Reference Book",
    "reference-entry": "Reference Entry",
    "report": "Report",
    "report-component": "Report Component",
    "report-series": "Report Series",
    "standard": "Standard",
}
_TYPE_BY_SUBTYPE = {
    ("book", "edited_book"): "edited-book",
    ("book", "monograph"): "monograph",
    ("book", "reference"): "reference-book",
    ("book-chapter", "section"): "book-section",
    ("book-chapter", "part"): "book-part",
    ("book-chapter", "track"): "book-track",
    ("book-chapter", "other"): "other",
}
_TYPE_BY_GENRE = {"preprint": "posted-content", "blog-post": "posted-content"}
# The dictionary maps these to no type of Crossref's.
_TYPE_BY_CREATION_TYPE = {"Chapter": "book-chapter", "DictionaryEntry": "reference-entry"}

_DATE_FIELDS = {
    "posted": "posted",
    "accepted": "accepted",
    "approved": "approved",
    "reviewed": "published-print",
    "created": "content-created",
    "updated": "content-updated",
}
# As in a Crossref deposit, a publication that names no medium is in print.
_PUBLICATION_FIELDS = {"online": "published-online", "other": "published-other"}
_PUBLISHED = ("published-print", "published-online", "published-other", "posted")

_NUMBERED_GENRES = ("journal-issue", "journal-volume")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ISSN = re.compile(r"(?:ISSN:? ?)?(\d{4})[- ]?(\d{3}[\dX])", re.ASCII | re.IGNORECASE)
_APPLICATIONS = {"text-mining": "text-mining", "syndication": "syndication"}


class Related(NamedTuple):
    """The other end of a relation, such as `is-preprint-of`, `10.5555/a` and `doi`."""

    type: str
    id: str
    id_type: str


class FullText(NamedTuple):
    """An address of the full text, and its use: `text-mining`, `similarity-checking` or another."""

    resource: Resource
    application: str


def type_of(work: Work) -> str:
    """Return one of `TYPES`. It is `other` for what Crossref has no name for, such as a film."""
    genre = work.genre or _genre_of(work.type)
    if genre == "pending-publication":  # An article that is not published, or of no narrower type.
        return "journal-article" if work.containers else "posted-content"
    if not genre:
        return _TYPE_BY_CREATION_TYPE.get(work.type, "other")
    if genre == "book" and work.containers and work.containers[0].genre == "book-set":
        return genre  # Crossref gives a volume of a set no narrower type.
    if genre in TYPES:
        return _TYPE_BY_SUBTYPE.get((genre, work.subtype), genre)
    return _TYPE_BY_GENRE.get(genre, "other")


@lru_cache(maxsize=256)
def _genre_of(creation_type: str) -> str:
    return shipped().mapped("creationType", creation_type, "crossref")


def dates_of(work: Work) -> dict[str, list[int]]:
    """Return the year, month and day of each of the work's dates, by the API's name for it.

    `issued` is the earliest publication, and is absent if there has been none.
    """
    found: dict[str, list[int]] = {}
    for date in work.dates:
        if date.kind == "published":
            name = _PUBLICATION_FIELDS.get(date.medium, "published-print")
        else:
            name = _DATE_FIELDS.get(date.kind, "")
        if name and name not in found and (parts := date.parts):
            found[name] = parts
    published = [found[name] for name in _PUBLISHED if name in found]
    if not published and (work.source != "crossref" or work.genre == "grant"):
        cited = issued_date(work)
        if cited and cited.parts:
            published = [cited.parts]
            found["published-print"] = cited.parts
    if published:
        found["issued"] = min(published)
    if "issued" in found and "posted" not in found and type_of(work) == "posted-content":
        found["posted"] = found["issued"]
    return found


def issn_of(text: str) -> str:
    """Return an ISSN as `1234-567X`, or an empty string if the text is not of that shape."""
    found = _ISSN.fullmatch(text.strip())
    return f"{found[1]}-{found[2].upper()}" if found else ""


def container_titles(work: Work, kind: str = "") -> list[RichText]:
    """Return the titles of what the work is in, outermost first. `kind` may be `abbreviated`."""
    titles = []
    for container in reversed(chain_of(work)[1:]):
        if container.genre in _NUMBERED_GENRES:
            continue
        of_kind = [title.text for title in container.titles if title.kind == kind]
        if not (of_kind or kind) and container.main_title:
            of_kind = [container.main_title.text]
        titles += of_kind
    return list(dict.fromkeys(filter(None, titles)))


def relations_of(description: Description) -> list[Related]:
    """Return each relation that the record states, and a component's relation to its parent."""
    found = []
    for relation in description.parts.relations or ():
        if not relation.target:
            continue
        name = relation.stated_as
        if not name.isalpha():
            name = shipped().mapped("relator", relation.relator, "crossref") or "isRelatedMaterial"
        target = as_typed(relation.target) if relation.scheme == "doi" else relation.target
        found.append(Related(_WORD_START.sub("-", name).lower(), target, relation.scheme.lower()))
    work = description.work
    if work.genre == "component" and work.containers and work.containers[0].doi:
        found.append(Related("is-component-of", work.containers[0].doi, "doi"))
    return list(dict.fromkeys(found))


def full_texts(parts: Parts) -> list[FullText]:
    """Return the addresses for programs, but not those for a search engine or a reader's choice."""
    found = []
    for collection in parts.collections or ():
        if collection.purpose in ("list-based", "country-based"):
            continue
        for resource in collection.resources:
            application = _APPLICATIONS.get(collection.purpose, "unspecified")
            if resource.crawler == "iParadigms":
                application = "similarity-checking"
            elif resource.crawler:
                continue
            if not resource.url.startswith("doi:"):
                found.append(FullText(resource, application))
    return found

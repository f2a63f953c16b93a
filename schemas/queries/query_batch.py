"""Reads Crossref's <query_batch>."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from schemas import names
from schemas.crossref.children import Children
from schemas.faults import Fault, Refused
from schemas.model.parts import Reference
from schemas.options import Limits
from schemas.queries.model import Query, Shape
from schemas.xml.document import Document, Outline
from schemas.xml.elements import Element, local_name

_OUTLINE = Outline(frozenset({"query_batch", "body"}), frozenset({"query", "fl_query"}))
_FIELDS = {
    "text": ["unstructured_citation"],
    "title": ["article_title"],
    "author": ["author"],
    "journal": ["journal_title"],
    "series": ["series_title"],
    "book": ["volume_title", "proceedings_title"],
    "issn": ["issn"],
    "isbn": ["isbn"],
    "volume": ["volume"],
    "issue": ["issue"],
    "page": ["first_page"],
    "year": ["year"],
    "edition": ["edition_number"],
    "component": ["component_number"],
}


@dataclass(frozen=True, slots=True)
class XmlQuery(Query):
    wants_all_hits: bool = False


def read(blocks: Iterable[bytes], limits: Limits) -> Iterator[Query]:
    """Raises `Refused`."""
    document = Document(blocks, limits)
    if document.root_tag.rpartition("}")[2] != "query_batch":
        message = "The root element is not <query_batch>; send that, or piped lines."
        raise Refused(Fault("unknown-format", message, document.root_line))
    for part in document.parts(_OUTLINE, lambda element: None):
        if local_name(part) == "query":
            yield _query(part)
        elif local_name(part) == "fl_query":
            problem = "Forward-link queries are not served here; ask /api/cited-by/{doi}."
            yield Query(None, (), Reference(""), problem)


def _query(element: Element) -> Query:
    children, key = Children(element), element.get("key", "")
    fields: dict[str, Any] = {
        field: " ".join(filter(None, map(children.text, tags))) for field, tags in _FIELDS.items()
    }
    reference = Reference(key, names.as_typed(children.text("doi")), **fields)
    shape = (
        Shape.REVERSE
        if reference.doi
        else Shape.BOOK
        if reference.book or reference.isbn
        else Shape.JOURNAL
    )
    enough = any(fields[name] for name in ("text", "title", "author", "page", "book", "isbn"))
    problem = "" if enough or reference.doi else "Give an author, a first page, a title or a DOI."
    echo = (*(getattr(reference, name) for name in Shape.JOURNAL.value), key, "")
    several = element.get("enable-multiple-hits", "false").strip() not in ("false", "exact")
    return XmlQuery(shape, echo, reference, problem, several)

"""Reads Crossref's <query_batch>."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from schemas import names
from schemas.faults import Fault, Refused
from schemas.model.parts import Reference
from schemas.options import Limits
from schemas.queries.model import Query, Shape
from schemas.xml.document import Document, Outline
from schemas.xml.elements import Element, local_name, text_of

_OUTLINE = Outline(frozenset({"query_batch", "body"}), frozenset({"query", "fl_query"}))
# Each field of a `Reference`, with the elements that give it.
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
# A query needs a DOI or one of these fields.
_IDENTIFYING_FIELDS = ("text", "title", "author", "page", "book", "isbn")


@dataclass(frozen=True, slots=True)
class XmlQuery(Query):
    """A <query> element. It may ask for all the works that fit equally well."""

    wants_all_hits: bool = False


def read(blocks: Iterable[bytes], limits: Limits) -> Iterator[Query]:
    """Yield each query of the file. Raises `Refused` if the file is not a <query_batch>."""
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
    key = element.get("key", "")
    texts = _child_texts(element)
    fields: dict[str, Any] = {
        field: " ".join(filter(None, map(texts.get, tags))) for field, tags in _FIELDS.items()
    }
    reference = Reference(key, names.as_typed(texts.get("doi", "")), **fields)
    problem = ""
    if not (reference.doi or any(fields[name] for name in _IDENTIFYING_FIELDS)):
        problem = "Give an author, a first page, a title or a DOI."
    echo = (*(getattr(reference, name) for name in Shape.JOURNAL.value), key, "")
    wants_all_hits = element.get("enable-multiple-hits", "false").strip() not in ("false", "exact")
    return XmlQuery(_shape(reference), echo, reference, problem, wants_all_hits)


def _child_texts(element: Element) -> dict[str, str]:
    """Return the text of the first child of each name."""
    texts: dict[str, str] = {}
    for child in element:
        if (name := local_name(child)) not in texts:
            texts[name] = text_of(child)
    return texts


def _shape(reference: Reference) -> Shape:
    if reference.doi:
        return Shape.REVERSE
    if reference.book or reference.isbn:
        return Shape.BOOK
    return Shape.JOURNAL

"""Reads Crossref's <query_batch>."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from schemas import names
from schemas.faults import Fault, Refused, quoted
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
_NOT_IDENTIFIED = "Give an author, a first page, a title or a DOI."
_MIXED = "A batch holds either <query> or <fl_query> elements; send this one in another batch."
NO_ALERTS = (
    "Alerts of later citations are not sent here; ask again from time to time, with a start date."
)
# What is said of each option of a <query> that is not served.
_NOT_SERVED = {
    "forward-match": "forward-match is not served here, so no alert will follow; ask again later.",
    "list-components": "list-components is not served here; ask /api/relations/{doi}.",
    "secondary-query": "secondary-query is not served here; every field is used at once.",
}
_NO_MATCH_ATTRIBUTES = "The match attributes are not served here; every field is matched fuzzily."
# A day as XML Schema writes it, perhaps with a time zone.
_DAY = re.compile(r"(\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)?", re.ASCII)


@dataclass(frozen=True, slots=True)
class XmlQuery(Query):
    """A <query> element, or an OpenURL. It may ask for all the works that fit equally well."""

    wants_all_hits: bool = False
    # Whether it asks for all the contributors, and not just the first author.
    expanded: bool = False
    # Which of its options are not served, in sentences.
    note: str = ""


@dataclass(frozen=True, slots=True)
class ForwardQuery(Query):
    """An <fl_query> element, which asks what cites the DOI of its `reference`."""

    # The first and the last day on which the citations were matched.
    since: date | None = None
    until: date | None = None
    with_posted: bool = False
    note: str = ""


def read(blocks: Iterable[bytes], limits: Limits) -> Iterator[Query]:
    """Yield each query of the file. If the first is a `ForwardQuery` then all are, and otherwise none.

    Raises `Refused` if the file is not a <query_batch>.
    """
    document = Document(blocks, limits)
    if document.root_tag.rpartition("}")[2] != "query_batch":
        message = "The root element is not <query_batch>; send that, or piped lines."
        raise Refused(Fault("unknown-format", message, document.root_line))
    first = ""
    for part in document.parts(_OUTLINE, lambda element: None):
        name = local_name(part)
        if name not in ("query", "fl_query"):
            continue
        first = first or name
        if name != first:
            kind = ForwardQuery if first == "fl_query" else Query
            yield kind(None, (), Reference(""), _MIXED)
        else:
            yield _query(part) if name == "query" else _forward_query(part)


def xml_query(reference: Reference, problem: str, *, wants_all_hits: bool) -> XmlQuery:
    """Return the query for a citation. It has the `problem` only if it could identify no work."""
    if reference.doi or any(getattr(reference, name) for name in _IDENTIFYING_FIELDS):
        problem = ""
    echo = (*(getattr(reference, name) for name in Shape.JOURNAL.value), reference.key, "")
    return XmlQuery(_shape(reference), echo, reference, problem, wants_all_hits)


def period(start_name: str, start: str, end_name: str, end: str) -> tuple[date | None, date | None]:
    """Return the days that two options give. Raises ValueError, with a sentence for their sender."""
    since, until = _day(start_name, start), _day(end_name, end)
    if since and until and since > until:
        raise ValueError(f"{start_name} is later than {end_name}; swap them.")
    return since, until


def _day(name: str, text: str) -> date | None:
    if not text.strip():
        return None
    found = _DAY.fullmatch(text.strip())
    try:
        return date.fromisoformat(found[1] if found else "")
    except ValueError:
        raise ValueError(f"{name} is {quoted(text)}; write a day, such as 2026-05-31.") from None


def _query(element: Element) -> Query:
    texts = _child_texts(element)
    fields: dict[str, Any] = {
        field: " ".join(filter(None, map(texts.get, tags))) for field, tags in _FIELDS.items()
    }
    reference = Reference(element.get("key", ""), names.as_typed(texts.get("doi", "")), **fields)
    wants_all_hits = element.get("enable-multiple-hits", "false").strip() not in ("false", "exact")
    notes = [note for option, note in _NOT_SERVED.items() if _is_set(element, option)]
    if any(child.get("match", "fuzzy").strip() not in ("fuzzy", "optional") for child in element):
        notes.append(_NO_MATCH_ATTRIBUTES)
    query = xml_query(reference, _NOT_IDENTIFIED, wants_all_hits=wants_all_hits)
    return replace(query, expanded=_is_set(element, "expanded-results"), note=" ".join(notes))


def _forward_query(element: Element) -> ForwardQuery:
    reference = Reference("", names.as_typed(_child_texts(element).get("doi", "")))
    query = ForwardQuery(Shape.REVERSE, (), reference)
    if not names.looks_like_name(reference.doi):
        return replace(query, problem="Give one DOI in <doi>; for a prefix, ask getForwardLinks.")
    try:
        since, until = period(
            "start_date", element.get("start_date", ""), "end_date", element.get("end_date", "")
        )
    except ValueError as error:
        return replace(query, problem=str(error))
    with_posted = _is_set(element, "include_postedcontent")
    note = NO_ALERTS if _is_set(element, "alert") else ""
    return replace(query, since=since, until=until, with_posted=with_posted, note=note)


def _is_set(element: Element, option: str) -> bool:
    return element.get(option, "").strip().lower() not in ("", "false", "0", "none")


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

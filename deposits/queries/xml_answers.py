"""Answers queries in Crossref's query output format, version 3.0."""

import re
from collections.abc import Iterable, Iterator, Sequence

from deposits.logs import DECLARATION, escape
from deposits.queries.answers import Answer, matches_of
from metadata.formats.crossref import DOI_TYPES
from metadata.matching.candidates import Candidate
from metadata.matching.matcher import Match
from schemas.model.records import Head
from schemas.queries.model import Query
from schemas.queries.query_batch import XmlQuery

_ISSN = re.compile(r"\d{4}-?\d{3}[\dX]")
_ISBN = re.compile(r"(?=.{10,17}\Z)\d[\d -]+[\dX]")
_COVERAGES = ("abstract_only", "full_text", "bibliographic_record")
# The bounds that the output's schema sets. A value beyond them is cut short or left out.
_ADDRESS_LENGTHS = range(6, 201)
_MIN_BATCH_ID_LENGTH = 4
_MAX_BATCH_ID_LENGTH = 100
_MAX_KEY_LENGTH = 128
_MAX_MESSAGE_LENGTH = 5000
_MAX_ITEM_NUMBER_LENGTH = 32
_MAX_ISSNS = 2
_MAX_ISBNS = 6
_MAX_YEARS = 6
_YEARS = range(1400, 2201)


def to_queries(queries: Sequence[Query]) -> list[Answer]:
    """Return the <query> element, or elements, that answer each query."""
    pairs = zip(queries, matches_of(queries), strict=True)
    return [Answer(_answer(query, match), match.hit is not None) for query, match in pairs]


def as_document(head: Head, answers: Iterable[str]) -> Iterator[str]:
    """Yield a <crossref_result> document round the texts of these answers."""
    address = _element("email_address", head.email if len(head.email) in _ADDRESS_LENGTHS else "")
    sender_id = (head.batch_id or "none")[:_MAX_BATCH_ID_LENGTH]
    batch_id = _element("doi_batch_id", sender_id.ljust(_MIN_BATCH_ID_LENGTH))
    yield (
        f'{DECLARATION}<crossref_result xmlns="http://www.crossref.org/qrschema/3.0" version="3.0">\n'
        f"<query_result>\n<head>{address}{batch_id}</head>\n<body>\n"
    )
    yield from answers
    yield "</body>\n</query_result>\n</crossref_result>\n"


def _answer(query: Query, match: Match) -> str:
    if query.problem:
        return _query_element(query, "malformed", "<doi/>" + _element("msg", query.problem))
    if match.hit:
        return _query_element(query, "resolved", _work_elements(match.hit))
    if not match.candidates:
        return _query_element(query, "unresolved", "<doi/>")
    if isinstance(query, XmlQuery) and query.wants_all_hits:
        return "".join(
            _query_element(query, "multiresolved", _work_elements(found))
            for found in match.candidates
        )
    listed = f"Equal candidates: {' '.join(found.doi for found in match.candidates)}"
    return _query_element(
        query, "unresolved", "<doi/>" + _element("msg", listed[:_MAX_MESSAGE_LENGTH])
    )


def _query_element(query: Query, status: str, content: str) -> str:
    key = escape(query.reference.key[:_MAX_KEY_LENGTH]).replace('"', "&quot;")
    return f'<query key="{key}" status="{status}">{content}</query>\n'


def _work_elements(found: Candidate) -> str:
    summary = found.card
    kind = f' type="{DOI_TYPES[summary.type]}"' if summary.type in DOI_TYPES else ""
    container = summary.container
    in_journal = summary.type.startswith("Journal")
    issns = [issn for issn in summary.issns if _ISSN.fullmatch(issn)]
    isbns = [isbn for isbn in summary.isbns if _ISBN.fullmatch(isbn)]
    fields = [
        *(_element("issn", issn) for issn in issns[:_MAX_ISSNS]),
        *(f'<isbn type="print">{isbn}</isbn>' for isbn in isbns[:_MAX_ISBNS]),
        _element("series_title", summary.series),
        _element("journal_title" if in_journal else "volume_title", container),
        _element("author", summary.authors[0] if summary.authors else ""),
        _element("volume", summary.volume),
        _element("issue", summary.issue),
        _element("first_page", summary.page),
        _element("item_number", summary.number[:_MAX_ITEM_NUMBER_LENGTH]),
        _element("last_page", summary.last_page),
        _element("edition_number", summary.edition),
        _element("component_number", summary.chapter),
        *(_element("year", str(year)) for year in summary.years[:_MAX_YEARS] if year in _YEARS),
        _element(
            "publication_type", summary.coverage if summary.coverage in _COVERAGES else "full_text"
        ),
        _element("article_title", summary.title),
    ]
    return f"<doi{kind}>{escape(found.doi)}</doi>{''.join(fields)}"


def _element(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>" if text else ""

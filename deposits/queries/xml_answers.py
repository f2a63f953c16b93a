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


def to_queries(queries: Sequence[Query]) -> list[Answer]:
    pairs = zip(queries, matches_of(queries), strict=True)
    return [Answer(_answer(query, match), match.hit is not None) for query, match in pairs]


def as_document(head: Head, answers: Iterable[str]) -> Iterator[str]:
    address = _element("email_address", head.email if 6 <= len(head.email) <= 200 else "")
    batch_id = _element("doi_batch_id", (head.batch_id or "none")[:100].ljust(4))
    yield (
        f'{DECLARATION}<crossref_result xmlns="http://www.crossref.org/qrschema/3.0" version="3.0">\n'
        f"<query_result>\n<head>{address}{batch_id}</head>\n<body>\n"
    )
    yield from answers
    yield "</body>\n</query_result>\n</crossref_result>\n"


def _answer(query: Query, match: Match) -> str:
    if query.problem:
        return _query(query, "malformed", "<doi/>" + _element("msg", query.problem))
    if match.hit:
        return _query(query, "resolved", _work(match.hit))
    if not match.candidates:
        return _query(query, "unresolved", "<doi/>")
    if isinstance(query, XmlQuery) and query.wants_all_hits:
        return "".join(_query(query, "multiresolved", _work(found)) for found in match.candidates)
    listed = f"Equal candidates: {' '.join(found.doi for found in match.candidates)}"
    return _query(query, "unresolved", "<doi/>" + _element("msg", listed[:5000]))


def _query(query: Query, status: str, content: str) -> str:
    key = escape(query.reference.key[:128]).replace('"', "&quot;")
    return f'<query key="{key}" status="{status}">{content}</query>\n'


def _work(found: Candidate) -> str:
    card = found.card
    kind = f' type="{DOI_TYPES[card.type]}"' if card.type in DOI_TYPES else ""
    container = card.container
    in_journal = card.type.startswith("Journal")
    fields = [
        *(_element("issn", issn) for issn in [*filter(_ISSN.fullmatch, card.issns)][:2]),
        *(
            f'<isbn type="print">{isbn}</isbn>'
            for isbn in [*filter(_ISBN.fullmatch, card.isbns)][:6]
        ),
        _element("series_title", card.series),
        _element("journal_title" if in_journal else "volume_title", container),
        _element("author", card.authors[0] if card.authors else ""),
        _element("volume", card.volume),
        _element("issue", card.issue),
        _element("first_page", card.page),
        _element("item_number", card.number[:32]),
        _element("last_page", card.last_page),
        _element("edition_number", card.edition),
        _element("component_number", card.chapter),
        *(_element("year", str(year)) for year in card.years[:6] if 1400 <= year <= 2200),
        _element("publication_type", card.coverage if card.coverage in _COVERAGES else "full_text"),
        _element("article_title", card.title),
    ]
    return f"<doi{kind}>{escape(found.doi)}</doi>{''.join(fields)}"


def _element(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>" if text else ""

"""Answers queries in XML: with each work's citation, or with its whole record."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import chain

from deposits.logs import DECLARATION
from deposits.queries import forward_links, whole_records
from deposits.queries import xml_elements as xml
from deposits.queries.answers import Answer, matches_of
from deposits.queries.whole_records import Written
from metadata.matching.candidates import Candidate
from metadata.matching.matcher import Match
from metadata.references import cited_by
from schemas.model.records import Head
from schemas.queries.model import Query
from schemas.queries.query_batch import ForwardQuery, XmlQuery

# The versions of Crossref's query output. The clients of OpenURL and cited-by expect the older.
OLDER, CURRENT = "2.0", "3.0"
NO_MATCH = "No registered work matches the query."
# The bounds that the output's schema sets.
_MAX_KEY_LENGTH = 128
_MAX_ISSNS = 2
_MAX_ISBNS = 6
_MAX_YEARS = 6


class Format(StrEnum):
    """Crossref's names for the forms of an answer. The values are stored with queued files."""

    CITATION = "xsd_xml"
    UNIXREF = "unixref"
    UNIXSD = "unixsd"


def to_queries(
    queries: Sequence[Query], form: Format = Format.CITATION, version: str = CURRENT
) -> list[Answer]:
    """Return the elements that answer each query. Either all are forward-link queries, or none."""
    if forward := [query for query in queries if isinstance(query, ForwardQuery)]:
        return forward_links.to_queries(forward)
    pairs = list(zip(queries, matches_of(queries), strict=True))
    writer = _Writer(pairs, form, version)
    return [Answer(writer.answer(query, match), match.hit is not None) for query, match in pairs]


def as_document(
    head: Head, answers: Iterable[str], form: Format = Format.CITATION, version: str = CURRENT
) -> Iterator[str]:
    """Return the pieces of a whole document round the texts of these answers."""
    if form is Format.UNIXREF:
        return chain([f"{DECLARATION}<doi_records>\n"], answers, ["</doi_records>\n"])
    return xml.result_document(head, answers, version)


def why_unresolved(query: Query, match: Match) -> str:
    """Return why a query has no one answer, as a sentence."""
    if match.candidates:
        return f"Equal candidates: {' '.join(found.doi for found in match.candidates)}"
    return query.problem or NO_MATCH


class _Writer:
    """Writes the answers to a group of queries. It reads what they need in a few statements."""

    def __init__(self, pairs: list[tuple[Query, Match]], form: Format, version: str) -> None:
        self._form, self._version = form, version
        shown = [(query, found.id) for query, match in pairs for found in _shown(query, match)]
        ids = [id_ for _, id_ in shown]
        self._counts = {} if form is Format.UNIXREF else cited_by.citer_counts(ids)
        if form is Format.UNIXREF:
            self._records = Written(ids, whole_records.unixref)
        elif form is Format.UNIXSD:
            self._records = Written(ids, whole_records.unixsd)
        else:
            expanded = [id_ for query, id_ in shown if _is_expanded(query)]
            self._records = Written(expanded, lambda one: xml.contributors(one.description.work))

    def answer(self, query: Query, match: Match) -> str:
        shown = _shown(query, match)
        if self._form is Format.UNIXREF:
            records = [self._doi_record(query, found) for found in shown]
            return "".join(records) or _error_record(query, why_unresolved(query, match))
        if not shown:
            reason = why_unresolved(query, match) if query.problem or match.candidates else ""
            status = "malformed" if query.problem else "unresolved"
            return self._query(query, status, 0, "<doi/>" + xml.message(reason, _note(query)))
        status = "resolved" if match.hit else "multiresolved"
        return "".join(
            self._query(query, status, self._counts.get(found.id, 0), self._content(query, found))
            for found in shown
        )

    def _query(self, query: Query, status: str, citers: int, content: str) -> str:
        # Only the current version allows an empty key.
        key = _key(query) or (' key=""' if self._version == CURRENT else "")
        return f'<query{key} status="{status}" fl_count="{citers}">{content}</query>\n'

    def _doi_record(self, query: Query, found: Candidate) -> str:
        if problem := self._records.problem(found.id):
            return _error_record(query, f"{found.doi} matches, but has no unixref. {problem}")
        rest = self._records.text(found.id).removeprefix("<doi_record")
        return f"{_comment(query)}<doi_record{_key(query)}{rest}\n"

    def _content(self, query: Query, found: Candidate) -> str:
        """Return what is in a work's <query>. One whose record cannot be given has its citation."""
        is_whole = self._form is Format.UNIXSD
        needs_record = is_whole or _is_expanded(query)
        written = self._records.text(found.id) if needs_record else ""
        message = xml.message(self._records.problem(found.id) if needs_record else "", _note(query))
        content = written if is_whole and written else self._citation(found, written)
        parts = (content, message) if self._version == OLDER else (message, content)
        return xml.doi(found.doi, found.card) + "".join(parts)

    def _citation(self, found: Candidate, contributors: str) -> str:
        summary = found.card
        container = "journal_title" if summary.type.startswith("Journal") else "volume_title"
        number, last_page = xml.item_number(summary), xml.element("last_page", summary.last_page)
        fields = [
            xml.issns(summary, _MAX_ISSNS),
            xml.isbns(summary, _MAX_ISBNS),
            xml.element("series_title", summary.series),
            xml.element(container, summary.container),
            contributors or xml.element("author", summary.authors[0] if summary.authors else ""),
            xml.element("volume", summary.volume),
            xml.element("issue", summary.issue),
            xml.element("first_page", summary.page),
            last_page + number if self._version == OLDER else number + last_page,
            xml.element("edition_number", summary.edition),
            xml.element("component_number", summary.chapter),
            xml.years(summary, _MAX_YEARS),
            xml.publication_type(summary),
            xml.element("article_title", summary.title),
        ]
        return "".join(fields)


def _shown(query: Query, match: Match) -> tuple[Candidate, ...]:
    """Return the works that the answer describes."""
    wants_all = isinstance(query, XmlQuery) and query.wants_all_hits
    return match.candidates if match.hit or wants_all else ()


def _is_expanded(query: Query) -> bool:
    return isinstance(query, XmlQuery) and query.expanded


def _note(query: Query) -> str:
    return query.note if isinstance(query, XmlQuery) else ""


def _key(query: Query) -> str:
    key = query.reference.key[:_MAX_KEY_LENGTH]
    return xml.attribute("key", key) if key else ""


def _error_record(query: Query, reason: str) -> str:
    error = xml.element("error", reason)
    return f"{_comment(query)}<doi_record{_key(query)}><crossref>{error}</crossref></doi_record>\n"


def _comment(query: Query) -> str:
    """Return the query's note as a comment, since unixref has no element for one. Its words are ours."""
    return f"<!-- {_note(query)} -->" if _note(query) else ""

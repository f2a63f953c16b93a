"""Answers piped queries, one answer for each, in order."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from metadata.index.summaries import WorkSummary
from metadata.matching.candidates import Candidate
from metadata.matching.matcher import Match, look_up, match_references
from schemas import groups
from schemas.queries.model import Query, Shape

T = TypeVar("T")

# How many queries are matched, and their answers stored, at a time.
GROUP = 1_000
NAMED_CANDIDATES = 10

# The statuses of an answer. The last two are followed by a colon and their details.
RESOLVED = "resolved"
NOT_FOUND = "not found"
AMBIGUOUS = "ambiguous"
MALFORMED = "malformed"


class Answer(NamedTuple):
    """The text that answers one query, and whether it found a DOI."""

    text: str
    resolved: bool


class MatchRow(NamedTuple):
    """An answer as a table shows it: the query or the work that it found, the DOI and a status."""

    asked: str
    doi: str
    status: str


def in_groups(items: Iterable[T]) -> Iterator[list[T]]:
    """Yield the items in lists of up to `GROUP`."""
    return groups.in_groups(items, GROUP)


def matches_of(queries: Sequence[Query]) -> list[Match]:
    """Return one match for each query, in order. That of a malformed query is empty."""
    valid = [query for query in queries if not query.problem]
    dois = [query.reference.doi for query in valid if query.shape is Shape.REVERSE]
    references = [query.reference for query in valid if query.shape is not Shape.REVERSE]
    by_doi = iter(look_up(dois))
    by_fields = iter(match_references(references))
    matches = []
    for query in queries:
        if query.problem:
            matches.append(Match())
        elif query.shape is Shape.REVERSE:
            matches.append(next(by_doi))
        else:
            matches.append(next(by_fields))
    return matches


def to_queries(queries: Sequence[Query], *, as_crossref: bool = False) -> list[Answer]:
    """Return a piped line for each query: the work's fields if it resolves, or else its own.

    The last field is a status. With `as_crossref` there is none, and a query by title and author
    is answered with a journal's fields, as Crossref does.
    """
    return [answer for answer, _ in with_rows(queries, as_crossref=as_crossref)]


def with_rows(queries: Sequence[Query], *, as_crossref: bool) -> list[tuple[Answer, MatchRow]]:
    """Return each answer that `to_queries` gives, with its row for a table."""
    answers = []
    for query, match in zip(queries, matches_of(queries), strict=True):
        hit = match.hit
        fields = _resolved_fields(query, hit, as_crossref) if hit else _echo(query)
        # The last field is the place of the DOI, which the table has a column for.
        asked = "|".join(fields[:-1])
        if as_crossref:
            status = RESOLVED if hit else NOT_FOUND
        else:
            status = _status(query, match)
            fields.append(status)
        answer = Answer("|".join(fields) + "\n", hit is not None)
        answers.append((answer, MatchRow(asked, hit.doi if hit else "", status)))
    return answers


def as_json(objects: Iterable[str], warnings: Sequence[str] = ()) -> Iterator[str]:
    """Yield one JSON document that lists these objects under "results", after any "warnings"."""
    yield "{"
    if warnings:
        yield f'"warnings": {json.dumps(warnings, ensure_ascii=False)},\n'
    yield '"results": [\n'
    separator = ""
    for text in objects:
        yield separator + text.rstrip("\n")
        separator = ",\n"
    yield "\n]}\n"


def _status(query: Query, match: Match) -> str:
    if query.problem:
        return f"{MALFORMED}: {query.problem}"
    if len(match.candidates) > 1:
        dois = [_doi_cell(found.doi) for found in match.candidates[:NAMED_CANDIDATES]]
        return f"{AMBIGUOUS}: {' '.join(dois)}"
    return RESOLVED if match.hit else NOT_FOUND


def _echo(query: Query) -> list[str]:
    return [_cell(text) for text in query.echo]


def _resolved_fields(query: Query, hit: Candidate, as_crossref: bool) -> list[str]:
    shape = query.shape
    if shape is Shape.REVERSE:
        shape = Shape.BOOK if hit.card.type.startswith("Book") else Shape.JOURNAL
    elif shape is Shape.TITLE and as_crossref:
        shape = Shape.JOURNAL
    assert shape is not None
    stored = stored_fields(hit.card)
    fields = [_cell(stored[name]) for name in shape.value]
    return [*fields, _cell(query.reference.key), _doi_cell(hit.doi)]


def stored_fields(card: WorkSummary) -> dict[str, str]:
    """Return a work's value for each field that a piped query can have."""
    container = card.container
    is_part = card.type != "Book" and bool(container)
    journal = container
    if not journal and card.type == "Journal":
        journal = card.title
    return {
        "": "",
        "issn": ",".join(card.issns),
        "isbn": ",".join(card.isbns or card.issns),
        "journal": journal,
        "series": card.series if is_part else container,
        "book": container if is_part else card.title,
        "title": f"{card.title}: {card.subtitle}" if card.subtitle else card.title,
        "author": card.authors[0] if card.authors else "",
        "volume": card.volume,
        "issue": card.issue,
        "edition": card.edition,
        "page": card.page or card.number,
        "year": str(card.year or ""),
        "component": card.chapter,
        "type": card.coverage or "full_text",
    }


def _cell(text: str) -> str:
    """Return the text without the pipes and line breaks that would end its field."""
    return " ".join(text.replace("|", "¦").splitlines())


def _doi_cell(doi: str) -> str:
    return doi.replace("|", "%7C")

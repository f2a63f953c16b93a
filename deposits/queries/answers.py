"""Answers piped queries and free-text references, one answer for each, in order."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from metadata.index.summaries import WorkSummary
from metadata.matching import parsing
from metadata.matching.candidates import Candidate
from metadata.matching.matcher import Match, look_up, match_all, match_references
from schemas.queries.model import Query, Shape
from schemas.text.lines import Line

T = TypeVar("T")

GROUP = 1_000
_NAMED_CANDIDATES = 10


class Answer(NamedTuple):
    text: str
    resolved: bool


def in_groups(items: Iterable[T]) -> Iterator[list[T]]:
    items = iter(items)
    while group := list(islice(items, GROUP)):
        yield group


def matches_of(queries: Sequence[Query]) -> list[Match]:
    asked = [query for query in queries if not query.problem]
    by_name = iter(look_up([q.reference.doi for q in asked if q.shape is Shape.REVERSE]))
    by_fields = iter(match_references([q.reference for q in asked if q.shape is not Shape.REVERSE]))
    return [
        Match() if query.problem else next(by_name if query.shape is Shape.REVERSE else by_fields)
        for query in queries
    ]


def to_queries(queries: Sequence[Query], *, as_crossref: bool = False) -> list[Answer]:
    """Crossref gives no status, and answers a title and author as it does a journal query."""
    answers = []
    for query, match in zip(queries, matches_of(queries), strict=True):
        fields = _hit(query, match.hit, as_crossref) if match.hit else [*map(_cell, query.echo)]
        status = [] if as_crossref else [_status(query, match)]
        answers.append(Answer("|".join(fields + status) + "\n", match.hit is not None))
    return answers


def to_references(lines: Sequence[Line]) -> list[Answer]:
    """Each answer is a JSON object."""
    matches = match_all([parsing.from_text("" if line.problem else line.text) for line in lines])
    answers = []
    for line, match in zip(lines, matches, strict=True):
        hit = match.hit
        result: dict[str, object] = {"reference": line.text, "doi": hit and hit.doi}
        result["score"] = match.score if hit else 0.0
        if len(match.candidates) > 1:
            result["candidates"] = [found.doi for found in match.candidates[:_NAMED_CANDIDATES]]
        if line.problem:
            result["problem"] = line.problem
        answers.append(Answer(json.dumps(result, ensure_ascii=False) + "\n", hit is not None))
    return answers


def as_json(objects: Iterable[str]) -> Iterator[str]:
    yield '{"results": [\n'
    for position, text in enumerate(objects):
        yield (",\n" if position else "") + text.rstrip("\n")
    yield "\n]}\n"


def _status(query: Query, match: Match) -> str:
    if query.problem:
        return f"malformed: {query.problem}"
    if len(match.candidates) > 1:
        return "ambiguous: " + " ".join(
            _name(found.doi) for found in match.candidates[:_NAMED_CANDIDATES]
        )
    return "resolved" if match.hit else "not found"


def _hit(query: Query, hit: Candidate, as_crossref: bool) -> list[str]:
    shape = query.shape
    if shape is Shape.REVERSE or (shape is Shape.TITLE and as_crossref):
        shape = (
            Shape.BOOK
            if hit.card.type.startswith("Book") and shape is Shape.REVERSE
            else Shape.JOURNAL
        )
    assert shape is not None
    stored = stored_fields(hit.card)
    return [
        *(_cell(stored[name]) for name in shape.value),
        _cell(query.reference.key),
        _name(hit.doi),
    ]


def stored_fields(card: WorkSummary) -> dict[str, str]:
    container = card.container
    is_part = card.type != "Book" and container
    return {
        "": "",
        "issn": ",".join(card.issns),
        "isbn": ",".join(card.isbns or card.issns),
        "journal": container or card.title * (card.type == "Journal"),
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
    """No text may start another field or line."""
    return " ".join(text.replace("|", "¦").splitlines())


def _name(doi: str) -> str:
    return doi.replace("|", "%7C")

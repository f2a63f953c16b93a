"""The ranges of lookup keys that a citation asks for, and the keys that it waits on."""

from collections.abc import Iterable

from metadata.index import keys
from metadata.index.keys import Span, text_slot, year_slot
from metadata.index.match_keys import (
    TITLE_START,
    author_stem,
    book_stem,
    journal_slot,
    place_stem,
    title_stem,
)
from metadata.matching.parsing import Fields, FreeText
from schemas.names import key_of


def _name(key: str) -> int:
    return keys.stem("name", key)


def query_ranges(citation: Fields | FreeText) -> list[Span]:
    return _of_fields(citation) if isinstance(citation, Fields) else _of_text(citation)


def first_query_ranges(citation: Fields | FreeText) -> list[Span]:
    """Where a complete citation's work is filed. If it is there and agrees, no other can equal it."""
    if not isinstance(citation, Fields) or citation.title or citation.dois or citation.book:
        return []
    if not (citation.volume and citation.page and citation.year and citation.author):
        return []
    return [_near(place_stem(citation.volume, citation.page), citation.year)]


def _near(stem: int, year: int | None) -> Span:
    slot = year_slot(year)
    return keys.between(stem, slot - 1, slot + 1) if year else keys.between(stem)


def _in_journal(stem: int, year: int | None, container: tuple[str, ...]) -> list[Span]:
    """Narrower than `_near`, and so of use where that is crowded."""
    if not (year and container):
        return []
    slots = [year_slot(year + offset) for offset in (-1, 0, 1)]
    return [keys.exactly(keys.key(stem, slot, journal_slot(container))) for slot in slots]


def _of_fields(query: Fields) -> list[Span]:
    spans = []
    if query.page:
        place = place_stem(query.volume, query.page)
        spans += [_near(place, query.year), *_in_journal(place, query.year, query.container)]
        if query.volume and query.year:
            spans.append(keys.between(place, 0, 0))
    for word in query.author[-3:]:
        author = author_stem(word)
        spans += _in_journal(author, query.year, query.container) or [_near(author, query.year)]
    for title in filter(None, (query.title, query.title_start, query.book_title)):
        slots = [text_slot(word) for word in query.author[-3:]]
        spans += [
            keys.between(title_stem(title)),
            *(keys.between(title_stem(title), s, s) for s in slots),
        ]
    for isbn in query.isbns:
        page = text_slot(query.page)
        spans += [keys.between(book_stem(isbn), page, page), keys.between(book_stem(isbn))]
    return spans


def _of_text(text: FreeText) -> list[Span]:
    years: list[int | None] = [*text.years[:3]] or [None]
    spans = [_near(place_stem(*place), year) for place in text.places for year in years]
    for word in text.leading_names:
        spans += [
            keys.between(author_stem(word), slot, slot) for slot in map(year_slot, text.years[:2])
        ]
    spans += [
        keys.between(title_stem(text.squashed[start : start + TITLE_START]))
        for start in text.starts
    ]
    return spans


def pending_keys(citation: Fields | FreeText) -> set[int]:
    """Keys that a work will ring when it is registered and might be the one that is cited."""
    return {*map(_name, citation.dois[-8:]), *_awaited_by_description(citation)}


def _awaited_by_description(citation: Fields | FreeText) -> set[int]:
    if isinstance(citation, Fields):
        stems = [place_stem(citation.volume, citation.page)] if citation.page else []
        stems += map(author_stem, citation.author[-2:])
        found = {keys.key(stem, year_slot(citation.year)) for stem in stems}
        found |= {
            title_stem(title)
            for title in (citation.title, citation.title_start, citation.book_title)
            if title
        }
        return found | set(map(book_stem, citation.isbns))
    stems = [
        *(place_stem(*place) for place in citation.places[:6]),
        *map(author_stem, citation.leading_names[:3]),
    ]
    years: list[int | None] = [*citation.years[:2]] or [None]
    return {keys.key(stem, year_slot(year)) for stem in stems for year in years}


def trigger_keys(doi: str, filed: Iterable[int]) -> set[int]:
    """A work's name, and for each of its keys the same stem with no year, or with a year at most one off."""
    rung = {_name(key_of(doi))}
    for key in filed:
        stem = key >> 2 * keys.SLOT << 2 * keys.SLOT
        major = (key - stem) >> keys.SLOT
        rung |= {stem, *(stem + (max(0, major + offset) << keys.SLOT) for offset in (-1, 0, 1))}
    return rung

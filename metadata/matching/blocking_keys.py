"""The keys under which a work is filed, and those that a citation asks for."""

from collections.abc import Iterable

from metadata.index import keys, normalise
from metadata.index.caching import cache_short
from metadata.index.keys import Span, text_slot, year_slot
from metadata.index.summaries import WorkSummary
from metadata.matching.field_scores import pages_of
from metadata.matching.parsing import Fields, FreeText
from schemas.names import key_of

TITLE_START = 20

# Nobody cites these by their title or author.
_UNCITED = frozenset({"Party", "Figure", "SupplementalResource", "JournalIssue", "JournalVolume"})


def _name(key: str) -> int:
    return keys.stem("name", key)


def _place(volume: str, page: str) -> int:
    return keys.stem("place", volume, page)


@cache_short(65_536)
def _author(word: str) -> int:
    return keys.stem("author", word)


def _title(squashed: str) -> int:
    return keys.stem("title", squashed[:TITLE_START])


def _book(isbn: str) -> int:
    return keys.stem("book", isbn)


def _initial(container: Iterable[str]) -> int:
    """A journal's first letter survives any abbreviation."""
    return text_slot(next(iter(container), "")[:1])


@cache_short(16_384)
def _initial_of(title: str) -> int:
    return _initial(normalise.journal_words(title))


def index_keys(card: WorkSummary) -> list[int]:
    if card.type in _UNCITED:
        return []
    family = normalise.family_words(card.authors[0])[-1:] if card.authors else ()
    author = text_slot(family[0]) if family else 0
    pages = pages_of(card)
    volume = normalise.volume(card.volume)
    initial = _initial_of(card.containers[0]) if card.containers else 0
    found = [
        _title(normalise.squashed(title)) | author for title in (card.title, *card.other_titles)
    ]
    stems = [_place(volume, page) for page in pages]
    stems += map(_author, family)
    for year in card.years or (None,):
        slots = keys.key(0, year_slot(year), initial)
        for stem in stems:
            found.append(stem | slots)
    for isbn in filter(None, map(normalise.isbn13, card.isbns)) if card.isbns else ():
        found.append(
            keys.key(
                _book(isbn),
                text_slot(pages[0] if pages else ""),
                text_slot(normalise.volume(card.chapter)),
            )
        )
    return found


def query_ranges(citation: Fields | FreeText) -> list[Span]:
    return _of_fields(citation) if isinstance(citation, Fields) else _of_text(citation)


def first_query_ranges(citation: Fields | FreeText) -> list[Span]:
    """Where a complete citation's work is filed. If it is there and agrees, no other can equal it."""
    if not isinstance(citation, Fields) or citation.title or citation.dois or citation.book:
        return []
    if not (citation.volume and citation.page and citation.year and citation.author):
        return []
    return [_near(_place(citation.volume, citation.page), citation.year)]


def _near(stem: int, year: int | None) -> Span:
    slot = year_slot(year)
    return keys.between(stem, slot - 1, slot + 1) if year else keys.between(stem)


def _in_journal(stem: int, year: int | None, container: tuple[str, ...]) -> list[Span]:
    """Narrower than `_near`, and so of use where that is crowded."""
    if not (year and container):
        return []
    slots = [year_slot(year + offset) for offset in (-1, 0, 1)]
    return [keys.exactly(keys.key(stem, slot, _initial(container))) for slot in slots]


def _of_fields(query: Fields) -> list[Span]:
    spans = []
    if query.page:
        place = _place(query.volume, query.page)
        spans += [_near(place, query.year), *_in_journal(place, query.year, query.container)]
        if query.volume and query.year:
            spans.append(keys.between(place, 0, 0))
    for word in query.author[-3:]:
        author = _author(word)
        spans += _in_journal(author, query.year, query.container) or [_near(author, query.year)]
    for title in filter(None, (query.title, query.title_start, query.book_title)):
        slots = [text_slot(word) for word in query.author[-3:]]
        spans += [keys.between(_title(title)), *(keys.between(_title(title), s, s) for s in slots)]
    for isbn in query.isbns:
        page = text_slot(query.page)
        spans += [keys.between(_book(isbn), page, page), keys.between(_book(isbn))]
    return spans


def _of_text(text: FreeText) -> list[Span]:
    years: list[int | None] = [*text.years[:3]] or [None]
    spans = [_near(_place(*place), year) for place in text.places for year in years]
    for word in text.leading_names:
        spans += [
            keys.between(_author(word), slot, slot) for slot in map(year_slot, text.years[:2])
        ]
    spans += [
        keys.between(_title(text.squashed[start : start + TITLE_START])) for start in text.starts
    ]
    return spans


def pending_keys(citation: Fields | FreeText) -> set[int]:
    """Keys that a work will ring when it is registered and might be the one that is cited."""
    return {*map(_name, citation.dois[-8:]), *_awaited_by_description(citation)}


def _awaited_by_description(citation: Fields | FreeText) -> set[int]:
    if isinstance(citation, Fields):
        stems = [_place(citation.volume, citation.page)] if citation.page else []
        stems += map(_author, citation.author[-2:])
        found = {keys.key(stem, year_slot(citation.year)) for stem in stems}
        found |= {
            _title(title)
            for title in (citation.title, citation.title_start, citation.book_title)
            if title
        }
        return found | set(map(_book, citation.isbns))
    stems = [
        *(_place(*place) for place in citation.places[:6]),
        *map(_author, citation.leading_names[:3]),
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

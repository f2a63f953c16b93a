"""The ranges of lookup keys that a citation asks for, and the keys that it waits on.

Only the works in those ranges are scored. `metadata.index.match_keys` says how a work is filed.
"""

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

# These bound the keys of one citation.
_AUTHOR_WORDS = 3  # The last words of the author field, any of which may be the family name.
_PLACE_YEARS = 3  # The first years in a text, to try with each volume and page.
_AUTHOR_YEARS = 2  # The first years in a text, to try with each name.
# The keys that a citation waits on are stored, so there are fewer.
_PENDING_DOIS = 8
_PENDING_AUTHOR_WORDS = 2
_PENDING_PLACES = 6
_PENDING_NAMES = 3
_PENDING_YEARS = 2

# A work that came out online in one year and in print in the next is cited by either.
_YEAR_OFFSETS = (-1, 0, 1)


def query_ranges(citation: Fields | FreeText) -> list[Span]:
    """Return every range of keys in which the cited work may be filed."""
    if isinstance(citation, Fields):
        return _ranges_of_fields(citation)
    return _ranges_of_text(citation)


def first_query_ranges(citation: Fields | FreeText) -> list[Span]:
    """Return the one range to try first for a complete journal citation; none for any other.

    If a work in that range agrees in everything, no work elsewhere can equal it.
    """
    if not isinstance(citation, Fields) or citation.title or citation.dois or citation.book:
        return []
    if not (citation.volume and citation.page and citation.year and citation.author):
        return []
    return [_range_near_year(place_stem(citation.volume, citation.page), citation.year)]


def pending_keys(citation: Fields | FreeText) -> set[int]:
    """Return the keys under which an unmatched reference waits.

    A new work that has one of them among its `trigger_keys` triggers another try.
    """
    found = set(map(_doi_stem, citation.dois[-_PENDING_DOIS:]))
    if isinstance(citation, Fields):
        return found | _pending_keys_of_fields(citation)
    return found | _pending_keys_of_text(citation)


def trigger_keys(doi: str, filed: Iterable[int]) -> set[int]:
    """Return the pending keys of the references that may cite a new work.

    `filed` is the work's lookup keys. Each gives its stem with no year, and with each year that is
    at most one off.
    """
    found = {_doi_stem(key_of(doi))}
    for key in filed:
        stem, year = keys.stem_and_major(key)
        found.add(stem)
        for offset in _YEAR_OFFSETS:
            # After the last slot the sum runs into the stem, and gives a key that nothing waits on.
            found.add(stem + (max(0, year + offset) << keys.SLOT))
    return found


def _doi_stem(key: str) -> int:
    return keys.stem("name", key)


def _range_near_year(stem: int, year: int | None) -> Span:
    """Return the keys with this stem and a year at most one off, or any year if none is cited."""
    if not year:
        return keys.between(stem)
    slot = year_slot(year)
    return keys.between(stem, slot - 1, slot + 1)


def _ranges_in_journal(stem: int, year: int | None, container: tuple[str, ...]) -> list[Span]:
    """Return the parts of `_range_near_year` for one journal, for use where the whole is crowded."""
    if not (year and container):
        return []
    journal = journal_slot(container)
    return [
        keys.exactly(keys.key(stem, year_slot(year + offset), journal)) for offset in _YEAR_OFFSETS
    ]


def _ranges_of_fields(query: Fields) -> list[Span]:
    spans = []
    if query.page:
        stem = place_stem(query.volume, query.page)
        spans.append(_range_near_year(stem, query.year))
        spans += _ranges_in_journal(stem, query.year, query.container)
        if query.volume and query.year:
            spans.append(keys.between(stem, 0, 0))  # Works that have no year.
    author_words = query.author[-_AUTHOR_WORDS:]
    for word in author_words:
        stem = author_stem(word)
        in_journal = _ranges_in_journal(stem, query.year, query.container)
        spans += in_journal or [_range_near_year(stem, query.year)]
    for stem in _title_stems(query):
        spans.append(keys.between(stem))
        for slot in map(text_slot, author_words):
            spans.append(keys.between(stem, slot, slot))
    for stem in map(book_stem, query.isbns):
        slot = text_slot(query.page)
        spans += [keys.between(stem, slot, slot), keys.between(stem)]
    return spans


def _ranges_of_text(text: FreeText) -> list[Span]:
    spans = []
    for volume, page in text.places:
        stem = place_stem(volume, page)
        for year in text.years[:_PLACE_YEARS] or (None,):
            spans.append(_range_near_year(stem, year))
    for word in text.leading_names:
        for slot in map(year_slot, text.years[:_AUTHOR_YEARS]):
            spans.append(keys.between(author_stem(word), slot, slot))
    for start in text.starts:
        spans.append(keys.between(title_stem(text.squashed[start : start + TITLE_START])))
    return spans


def _title_stems(query: Fields) -> list[int]:
    titles = (query.title, query.title_start, query.book_title)
    return [title_stem(title) for title in titles if title]


def _pending_keys_of_fields(query: Fields) -> set[int]:
    stems = [author_stem(word) for word in query.author[-_PENDING_AUTHOR_WORDS:]]
    if query.page:
        stems.append(place_stem(query.volume, query.page))
    found = {keys.key(stem, year_slot(query.year)) for stem in stems}
    found.update(_title_stems(query), map(book_stem, query.isbns))
    return found


def _pending_keys_of_text(text: FreeText) -> set[int]:
    stems = [place_stem(volume, page) for volume, page in text.places[:_PENDING_PLACES]]
    stems += map(author_stem, text.leading_names[:_PENDING_NAMES])
    years = text.years[:_PENDING_YEARS] or (None,)
    return {keys.key(stem, year_slot(year)) for stem in stems for year in years}

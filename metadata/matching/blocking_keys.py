"""The ranges of lookup keys that a citation asks for, and the keys that it waits on.

Only the works in those ranges are scored. `metadata.index.match_keys` says how a work is filed.
"""

from collections.abc import Iterable, Iterator, Sequence
from string import ascii_lowercase
from typing import NamedTuple

from metadata.index import keys
from metadata.index.keys import Span, text_slot, year_slot
from metadata.index.match_keys import (
    TITLE_START,
    author_stem,
    book_stem,
    journal_slot,
    minor_slot,
    minor_slots,
    place_stem,
    title_stem,
)
from metadata.matching.candidates import CROWD, LARGE_CROWD
from metadata.matching.parsing import Fields, FreeText
from schemas.names import key_of

# These bound the keys of one citation.
_AUTHOR_WORDS = 3  # The last words of the author field, any of which may be the family name.
_PLACE_YEARS = 3  # The first years in a text, to try with each volume and page.
_AUTHOR_YEARS = 2  # The first years in a text, to try with each name.
_JOURNAL_WORDS = 12  # The last words of a text, any of which may start the journal's title.
_VOLUMES = 3  # The last numbers in a text, to try as the volume with each name.
# The keys that a citation waits on are stored, so there are fewer.
_PENDING_DOIS = 8
_PENDING_AUTHOR_WORDS = 2
_PENDING_PLACES = 6
_PENDING_NAMES = 3
_PENDING_YEARS = 2

# A shorter phrase of a text is not tried as a whole title.
_SHORTEST_TITLE = 5
# Beyond so many works by one author, it is cheaper to ask again by the journal than to score them.
_FEW = 4

# A work that came out online in one year and in print in the next is cited by either.
_YEAR_OFFSETS = (-1, 0, 1)


class Block(NamedTuple):
    """The works that a citation asks for under one stem, and how to tell them apart in a crowd."""

    stem: int
    # The major slots to read, which are consecutive. With none, all are read.
    majors: tuple[int, ...] = ()
    # For a place or an author: the first letters that the journal may have, and the values that
    # the rest of the minor slot may have. With no values, it may have any.
    letters: Sequence[str] = ()
    details: Sequence[str] = ()
    # For a title or a book: the narrower ranges, as keys with no stem.
    parts: Sequence[Span] = ()
    # With more works than these it is crowded, and so is one of its narrower ranges.
    most: int = CROWD
    most_in_part: int = CROWD

    @property
    def whole(self) -> Span:
        """The one range that holds all of these works."""
        if not self.majors:
            return keys.between(self.stem)
        return keys.between(self.stem, self.majors[0], self.majors[-1])

    def narrower(self) -> list[Span]:
        """Return the ranges to read in place of `whole`, when that is crowded."""
        parts = list(self.parts)
        for low, high in self._minor_ranges():
            for major in self.majors:
                parts.append(Span(keys.key(0, major, low), keys.key(0, major, high)))
        return [Span(self.stem | low, self.stem | high) for low, high in parts]

    def _minor_ranges(self) -> Iterator[tuple[int, int]]:
        for letter in self.letters:
            yield keys.exactly(journal_slot(letter))
            # With one letter this stays cheap, and finds a work whose detail is cited otherwise.
            if len(self.letters) == 1 or not self.details:
                yield minor_slots(letter)
            if self.details:
                for detail in (*self.details, ""):
                    yield keys.exactly(minor_slot(letter, detail))


def blocks_of(citation: Fields | FreeText) -> list[Block]:
    """Return every block in which the cited work may be filed."""
    if isinstance(citation, Fields):
        return _blocks_of_fields(citation)
    return _blocks_of_text(citation)


def query_ranges(citation: Fields | FreeText) -> list[Span]:
    """Return every range of keys in which the cited work may be filed."""
    return [block.whole for block in blocks_of(citation)]


def first_query_ranges(citation: Fields | FreeText) -> list[Span]:
    """Return the one range to try first for a complete journal citation; none for any other.

    If a work in that range agrees in everything, no work elsewhere can equal it. With a journal's
    title the range is one key, so other works on that page of that volume are never read.
    """
    if not isinstance(citation, Fields) or citation.title or citation.dois or citation.book:
        return []
    if not (citation.volume and citation.page and citation.year and citation.author):
        return []
    stem = place_stem(citation.volume, citation.page)
    if not citation.container:
        return [Block(stem, _near(citation.year)).whole]
    minor = minor_slot(citation.container[0][0], citation.author[-1])
    return [keys.exactly(keys.key(stem, year_slot(citation.year), minor))]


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


def _near(year: int | None) -> tuple[int, ...]:
    """Return the major slots of the years at most one off; none if no year is cited."""
    if not year:
        return ()
    return tuple([year_slot(year + offset) for offset in _YEAR_OFFSETS])


def _by_author(names: Iterable[str]) -> list[Span]:
    """Return the parts of a title's block that hold works by these authors, or by none."""
    return [keys.exactly(text_slot(name)) for name in (*names, "")]


def _blocks_of_fields(query: Fields) -> list[Block]:
    years = _near(query.year)
    letters = query.container[0][0] if query.container else ascii_lowercase
    names = query.author[-_AUTHOR_WORDS:]
    blocks = []
    if query.page:
        stem = place_stem(query.volume, query.page)
        blocks.append(Block(stem, years, letters, names))
        if query.volume and query.year:
            blocks.append(Block(stem, (0,)))  # Works that have no year.
    volumes = [query.volume] if query.volume else []
    most = _FEW if query.container and query.year else CROWD
    most_in_part = CROWD if query.page or query.title else LARGE_CROWD
    for name in names:
        blocks.append(Block(author_stem(name), years, letters, volumes, (), most, most_in_part))
    blocks += [Block(stem, parts=_by_author(names)) for stem in _title_stems(query)]
    for stem in map(book_stem, query.isbns):
        slot = text_slot(query.page)
        blocks.append(Block(stem, parts=[keys.between(0, slot, slot)]))
    return blocks


def _blocks_of_text(text: FreeText) -> list[Block]:
    names = text.leading_names
    words = [word for word in text.words if word.isalpha()]
    letters = sorted({word[0] for word in words[-_JOURNAL_WORDS:]})
    blocks = []
    for volume, page in text.places:
        stem = place_stem(volume, page)
        for year in text.years[:_PLACE_YEARS] or (None,):
            blocks.append(Block(stem, _near(year), letters, names))
    volumes = text.volumes[:_VOLUMES]
    for name in names:
        for year in text.years[:_AUTHOR_YEARS]:
            blocks.append(Block(author_stem(name), (year_slot(year),), letters, volumes))
    titles = [text.squashed[start : start + TITLE_START] for start in text.starts]
    titles += [phrase for phrase in text.phrases if _SHORTEST_TITLE <= len(phrase) < TITLE_START]
    parts = _by_author(names)
    return blocks + [Block(title_stem(title), parts=parts) for title in titles]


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

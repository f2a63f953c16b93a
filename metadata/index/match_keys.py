"""The lookup keys under which a work is filed, so that the matcher can find it.

A key is a stem and two slots (see `metadata.index.keys`). A work has these:

    stem                        major slot       minor slot
    volume and first page       year             the journal's first letter
    first author's family name  year             the journal's first letter
    start of the title          (empty)          first author's family name
    ISBN                        first page       chapter number

The keys are stored. After any change to how they are made, raise `summaries.INDEX_REVISION`.
"""

from collections.abc import Iterable

from metadata.index import keys, normalise
from metadata.index.caching import cache_short
from metadata.index.keys import text_slot, year_slot
from metadata.index.summaries import WorkSummary, pages_of

# How many of a title's letters and digits go into its key.
TITLE_START = 20

# Nobody cites these by their title or author.
_UNCITED_TYPES = frozenset(
    {"Party", "Figure", "SupplementalResource", "JournalIssue", "JournalVolume"}
)


def index_keys(card: WorkSummary) -> list[int]:
    """Return the keys under which the work with this summary is filed."""
    if card.type in _UNCITED_TYPES:
        return []
    # The last word of the first author's family name, if there is one.
    family = normalise.family_words(card.authors[0])[-1:] if card.authors else ()
    author_slot = text_slot(family[0]) if family else 0
    found = [
        title_stem(normalise.squashed(title)) | author_slot
        for title in (card.title, *card.other_titles)
    ]

    pages = pages_of(card)
    volume = normalise.volume(card.volume)
    journal = _journal_slot_of_title(card.containers[0]) if card.containers else 0
    stems = [place_stem(volume, page) for page in pages]
    stems += map(author_stem, family)
    for year in card.years or (None,):
        slots = keys.key(0, year_slot(year), journal)
        for stem in stems:
            found.append(stem | slots)

    if card.isbns:
        page_slot = text_slot(pages[0]) if pages else 0
        chapter_slot = text_slot(normalise.volume(card.chapter))
        for isbn in filter(None, map(normalise.isbn13, card.isbns)):
            found.append(keys.key(book_stem(isbn), page_slot, chapter_slot))
    return found


def place_stem(volume: str, page: str) -> int:
    """Return the stem for a normalised volume and first page."""
    return keys.stem("place", volume, page)


@cache_short(65_536)
def author_stem(word: str) -> int:
    """Return the stem for one word from `normalise.family_words`."""
    return keys.stem("author", word)


def title_stem(squashed: str) -> int:
    """Return the stem for a title in the form of `normalise.squashed`."""
    return keys.stem("title", squashed[:TITLE_START])


def book_stem(isbn: str) -> int:
    """Return the stem for an ISBN in the form of `normalise.isbn13`."""
    return keys.stem("book", isbn)


def journal_slot(words: Iterable[str]) -> int:
    """Return the slot for the first letter of a journal's title, which every abbreviation keeps."""
    return text_slot(next(iter(words), "")[:1])


@cache_short(16_384)
def _journal_slot_of_title(title: str) -> int:
    return journal_slot(normalise.journal_words(title))

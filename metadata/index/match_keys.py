"""The lookup keys under which a work is filed, so that the matcher can find it.

A key is a stem and two slots (see `metadata.index.keys`). A work has these:

    stem                        major slot       minor slot
    volume and first page       year             the journal's first letter, and the first author
    first author's family name  year             the journal's first letter, and the volume
    start of the title          (empty)          first author's family name
    ISBN                        first page       chapter number

The minor slots tell apart the works of a crowded range without reading any of them. Those of
revision 1 held only the journal's letter (`journal_slot`), and stay until the work is indexed again.

The keys are stored. After any change to how they are made, raise `summaries.INDEX_REVISION`.
"""

from collections.abc import Iterable
from string import ascii_lowercase
from zlib import crc32

from metadata.index import keys, normalise
from metadata.index.keys import text_slot, year_slot
from metadata.index.summaries import WorkSummary, pages_of
from schemas.text.caching import cache_short

# How many of a title's letters and digits go into its key.
TITLE_START = 20

# A minor slot is a letter's number in its high bits, and a hash of another field in these low ones.
_DETAIL_BITS = 5
_LAST_DETAIL = (1 << _DETAIL_BITS) - 1
# A journal with no title has 0, and one that starts with a digit comes after these.
_LETTERS = {"": 0} | {letter: number for number, letter in enumerate(ascii_lowercase, 1)}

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
    letter = _first_letter(card.containers[0]) if card.containers else ""
    by_author = minor_slot(letter, family[0] if family else "")
    yearless = [place_stem(volume, page) | by_author for page in pages]
    if family:
        yearless.append(author_stem(family[0]) | minor_slot(letter, volume))
    for year in card.years or (None,):
        major = keys.key(0, year_slot(year))
        for key in yearless:
            found.append(key | major)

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


def minor_slot(letter: str, detail: str) -> int:
    """Return the slot for a journal's first letter, which every abbreviation keeps, and a detail.

    The detail is a word of a family name, or a normalised volume. Either may be empty.
    """
    hashed = crc32(detail.encode()) % _LAST_DETAIL + 1 if detail else 0
    return _LETTERS.get(letter, len(_LETTERS)) << _DETAIL_BITS | hashed


def minor_slots(letter: str) -> tuple[int, int]:
    """Return the lowest and the highest `minor_slot` for a journal's first letter."""
    lowest = minor_slot(letter, "")
    return lowest, lowest | _LAST_DETAIL


def journal_slot(words: Iterable[str]) -> int:
    """Return the minor slot that revision 1 of the index gave to a journal with these words."""
    return text_slot(next(iter(words), "")[:1])


@cache_short(16_384)
def _first_letter(title: str) -> str:
    return "".join(normalise.journal_words(title))[:1]

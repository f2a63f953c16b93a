"""How alike two journal titles, family names, volumes or pages are."""

import re
from collections.abc import Sequence
from functools import lru_cache
from string import ascii_lowercase

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from metadata.index import normalise
from metadata.index.summaries import WorkSummary

Words = tuple[str, ...]

SAME = 1.0  # Two titles or names are one, in any of the usual ways to write it.

# The similarity of two journals' titles that are not the same.
_NEARLY = 0.9  # They differ by a typing mistake, or only after a long common start.
PARTLY = 0.6  # One is the other and more: a subtitle or a place, but perhaps a sister journal.
_LONG_START = 4  # So many words make a long common start.
_MISTYPED_TITLE_PERCENT = 94  # Titles this alike differ by a typing mistake.

# The similarity of two family names that are not the same.
_PART_OF_NAME = 0.8  # One gives a part of the other: García for García Márquez.
_MISTYPED_NAME = 0.7  # They differ by typing mistakes.

# The fewest letters with which each kind of likeness is more than chance.
_SHORTEST_MISTYPED_TITLE = 11  # A title with a typing mistake.
_SHORTEST_CONTRACTION = 3  # A word without its middle: `natl`.
_SHORTEST_ACRONYM = 3  # The initials of a whole title: `bmj`.
_SHORTEST_PARTIAL_ACRONYM = 4  # The initials of a title's first words: `pnas`.
_SHORTEST_EMBEDDED_NAME = 4  # A name inside a longer word: `berg` in `vandenberg`.
_SHORTEST_NAME_WITH_ONE_TYPO = 5  # A name with one typing mistake.
_SHORTEST_NAME_WITH_TWO_TYPOS = 8  # A name with two.

# Lengths of numbers, in characters.
LONGEST_PAGE = 4  # Anything longer is an article number, which the record would show somewhere.
LONGEST_NUMBER = 12  # Anything longer is not counted with.
_SHORTEST_ARTICLE_NUMBER = 3  # A shorter number could end a DOI by chance.
# All of a DOI but its last part: `10.7554/elife.` in `10.7554/elife.00170`.
_UP_TO_LAST_SEPARATOR = re.compile(r"\A.*[./_-]")

# Each of a container's titles is compared with the whole citation, so their size is bounded.
_MOST_TITLES = 24
_LONGEST_TITLE = 500
# A word in the name of a group of authors: `ATLAS Collaboration`, `Framingham Study Group`.
_GROUP = re.compile(r"consorti|collaborat|\b(?:group|network|committee|team|investigators)\b", re.I)
# A word that marks a notice, in a squashed title: `erratumthestructure`, `replytofrank`.
_NOTICE = re.compile(
    r"errat(?:um|a)|corrigend|addendum|retraction|^(?:author|publisher)?correction|replyto|commenton"
)


def container_words(card: WorkSummary) -> list[Words]:
    """Return the words of each title of the work's journal or book, and of its series."""
    titles = (*card.containers[:_MOST_TITLES], card.series)
    return [normalise.journal_words(title[:_LONGEST_TITLE]) for title in titles if title]


def is_group(name: str) -> bool:
    """Return whether an author's name is that of a consortium or a like group."""
    return _GROUP.search(name) is not None


def is_notice(squashed: str) -> bool:
    """Return whether a title is that of an erratum or a reply, which repeats another work's."""
    return _NOTICE.search(squashed) is not None


def names_article(number: str, doi: str) -> bool:
    """Return whether the DOI ends in this article number, as `10.7554/eLife.00170` does in 170."""
    if len(number) < _SHORTEST_ARTICLE_NUMBER:
        return False
    last = _UP_TO_LAST_SEPARATOR.sub("", doi.lower())
    return number in (f"e{last}", normalise.number(last), last.lstrip(ascii_lowercase).lstrip("0"))


def names_other_article(cited: str, doi: str) -> bool:
    """Return whether a page, as it was cited, is an article number of the kind that ends the DOI."""
    digits = cited.lstrip(ascii_lowercase)
    last = _UP_TO_LAST_SEPARATOR.sub("", doi.lower()).lstrip(ascii_lowercase)
    return len(digits) == len(last) > LONGEST_PAGE and last.isdigit() and digits != last


def has_article_number(card: WorkSummary) -> bool:
    """Return whether the work may be cited by a number: it has one, or one page and no last."""
    return bool(card.number) or card.last_page in ("", card.page)


def in_full(first: str, last: str) -> str:
    """Return the last page with the digits that it shares with the first: 641 for `635-41`."""
    if not last or len(last) >= len(first):
        return last
    return first[: -len(last)] + last


def count_pages(first: str, last: str) -> int:
    """Return how many pages a range has; 0 if it is not a range of plain numbers."""
    last = in_full(first, last)
    if not (first.isdigit() and last.isdigit()) or len(last) > LONGEST_NUMBER:
        return 0
    return int(last) - int(first) + 1


def is_transposed(one: str, other: str) -> bool:
    """Return whether two numbers differ only in that two neighbouring digits are swapped."""
    return sorted(one) == sorted(other) and OSA.distance(one, other, score_cutoff=1) == 1


def is_miscopied_volume(cited: str, cites_issue: bool, doi: str, card: WorkSummary) -> bool:
    """Return whether a cited volume that is not the work's was made from the work's own numbers.

    It has two digits swapped or its last one dropped, or it is the issue, which a DOI may hold.
    """
    volume = normalise.volume(card.volume)
    short, long = sorted((cited, volume), key=len)
    if is_transposed(cited, volume) or (len(short) > 1 and long[:-1] == short):
        return True
    is_issue = cited == normalise.volume(card.issue) or f"{volume}.{cited}." in doi
    return is_issue and not cites_issue


def is_other_numbering(volume: str, card: WorkSummary) -> bool:
    """Return whether a cited volume is the work's issue, in a journal whose volumes are years."""
    is_by_year = normalise.volume(card.volume) in map(str, card.years)
    return is_by_year and volume == normalise.volume(card.issue)


def abbreviates(short: str, full: str) -> bool:
    """Return whether `short` can stand for `full`: `chem` for chemistry, or `natl` for national."""
    if full.startswith(short):
        return True
    if len(short) < _SHORTEST_CONTRACTION or short[0] != full[0] or short[-1] not in full[-2:]:
        return False
    # Each search goes on from where the last one stopped, so the letters must come in order.
    remaining = iter(full)
    return all(letter in remaining for letter in short)


@lru_cache(maxsize=8_192)
def of_journals(one: Words, other: Words) -> float:
    """Return the similarity of two titles from `normalise.journal_words`. Either may be abbreviated."""
    if not (one and other):
        return 0.0
    joined = "".join(one)
    other_joined = "".join(other)
    if joined == other_joined or _is_acronym(joined, other) or _is_acronym(other_joined, one):
        return SAME
    shared = _count_common_start(one, other)
    if shared == len(one) == len(other):
        # Titles of a single word are never shortened: Gene is not Genetics.
        return SAME if shared > 1 else PARTLY
    is_long = min(len(joined), len(other_joined)) >= _SHORTEST_MISTYPED_TITLE
    if is_long and fuzz.ratio(joined, other_joined) >= _MISTYPED_TITLE_PERCENT:
        return _NEARLY
    short, long = sorted((one, other), key=len)
    if shared == len(short):
        return _NEARLY if shared >= _LONG_START else PARTLY
    if shared >= _LONG_START and shared == len(short) - 1 and _is_acronym(short[-1], long[shared:]):
        return _NEARLY  # As when one ends in USA, and the other spells that out.
    if len(short) > 1 and _in_order(short, long):
        return PARTLY
    return 0.0


def journal_within(title: Words, words: Sequence[str]) -> bool:
    """Return whether the journal's title, or an abbreviation of it, stands among these words."""
    if not title:
        return False
    text = normalise.journal_words(" ".join(words) + " .")
    if "".join(title) in "".join(text) and (len(title) > 1 or title[0] in text):
        return True
    if any(_is_acronym(word, title) for word in text if word[0] == title[0][0]):
        return True
    if len(title) == 1:
        return False
    opening = title[:_LONG_START]
    for start in range(len(text) - len(opening) + 1):
        if _count_common_start(text[start:], opening) == len(opening):
            return True
    return False


def of_families(typed: Words, stored: Words) -> float:
    """Return the similarity of a cited family name to a work's, both from `normalise.family_words`."""
    if not (typed and stored):
        return 0.0
    if "".join(typed) == "".join(stored) or stored[-1] in typed or set(typed) <= set(stored):
        return SAME
    if stored[0] in typed:
        return _PART_OF_NAME
    if len(stored[-1]) >= _SHORTEST_EMBEDDED_NAME and "".join(stored) in "".join(typed[-2:]):
        return _PART_OF_NAME
    length = min(len(typed[-1]), len(stored[-1]))
    if length < _SHORTEST_NAME_WITH_ONE_TYPO:
        return 0.0
    typos = 2 if length >= _SHORTEST_NAME_WITH_TWO_TYPOS else 1
    if OSA.distance(typed[-1], stored[-1], score_cutoff=typos) <= typos:
        return _MISTYPED_NAME
    return 0.0


def _count_common_start(title: Words, other: Words) -> int:
    """Return how many words agree from the start, where either may be abbreviated."""
    count = 0
    for word, other_word in zip(title, other, strict=False):
        if not (abbreviates(word, other_word) or abbreviates(other_word, word)):
            break
        count += 1
    return count


def _is_acronym(letters: str, title: Words) -> bool:
    if len(letters) < _SHORTEST_ACRONYM:
        return False
    initials = "".join([word[0] for word in title])
    if len(letters) >= _SHORTEST_PARTIAL_ACRONYM:
        return initials.startswith(letters)
    return initials == letters


def _in_order(short: Words, long: Words) -> bool:
    """Return whether all the words of `short` are in `long`, in order, perhaps abbreviated."""
    remaining = iter(long)
    return all(
        any(abbreviates(word, other) or abbreviates(other, word) for other in remaining)
        for word in short
    )

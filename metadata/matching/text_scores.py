"""Scores a candidate work against a free-text reference, by looking for its fields in the text.

The title is looked for first. The authors are then looked for before it, the journal after it, and
the year, volume, issue and pages among the numbers on either side. Each adds points or takes them
away, and a candidate needs `ENOUGH`. For example, "H. S. Frank, Proc. Natl. Acad. Sci. 69, 635
(1970)" gets 11.5: author (3), journal (2), volume (2), page (3) and year (1.5).
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from metadata.index import normalise
from metadata.index.summaries import WorkSummary, pages_of
from metadata.matching import similarity
from metadata.matching.field_scores import names_article
from metadata.matching.parsing import FreeText

ENOUGH = 8.0  # The fewest points that make a match.
FULL = 17.0  # The points that are reported as a score of 1.

# Points for the title. A short one gets fewer, because it is part of many other titles.
_TITLE_FOUND_PERCENT = 88  # How like the title some stretch of the text must be.
_TITLE_BASE = 1.5  # What a title of any length gets.
_TITLE_LETTERS_PER_POINT = 8  # It gets one point more for so many letters.
_TITLE_MOST = 6.0  # It gets no more than this.
_TITLE_WORTHLESS_PERCENT = (
    30  # The points shrink evenly, to none at so many per cent of difference.
)
_WHOLE_TITLE_SHARE = 1.0  # The share of the points for a title with its subtitle.
_WITHOUT_SUBTITLE_SHARE = 0.9  # The share for a title without its subtitle.
_BEFORE_COLON_SHARE = 0.6  # The share for the part of a title before its colon.
_OTHER_TITLE = -3.0  # The title is not found, and the text seems to give another.
# It seems so when it has more long words than the authors and a journal's title account for.
_LONG_WORDS_PER_AUTHOR = 3
_LONG_WORDS_BESIDE_AUTHORS = 10

# Points for the authors.
_FIRST_AUTHOR = 3.0  # The first author is at the start of the text.
_SEVERAL_AUTHORS = 1.5  # Otherwise, two or more of the authors are somewhere in it.
_ONE_AUTHOR = 0.0  # Only one of them is.
_NO_AUTHOR = -2.0  # None of them is.
_LEADING_WORDS = 7  # How many words make the start of the text.

# Points for the journal.
_SAME_JOURNAL = 2.0  # Its title, or an abbreviation, follows the work's title.
_OTHER_JOURNAL = -2.0  # Other words follow.

# Points for the year.
_SAME_YEAR = 1.5  # The text gives a year in which the work was published.
_ADJACENT_YEAR = 0.5  # It gives the year before or after.
_OTHER_YEAR = -4.0  # It gives only years further off.

# Points for the place: the volume, issue and pages. A stray number is one in the text that is
# neither a year nor a part of the work's place.
_SAME_PAGE = 3.0  # The text gives the first page, the article number, or the end of the DOI.
_SAME_LAST_PAGE = 0.5  # It gives the last page as well.
_SAME_VOLUME = 2.0  # It gives the volume.
_SAME_ISSUE = 0.5  # It gives the issue, beside the page or the volume.
_OTHER_VOLUME = -1.0  # It gives the page, and a stray number in place of the volume.
_OTHER_ARTICLE_NUMBER = -2.0  # It gives the volume, and a stray number in place of the page.
_PER_STRAY_NUMBER = -1.5  # It gives neither: for each stray number.
_PER_STRAY_NUMBER_UNPLACED = -0.5  # The same, for a work that has no volume or page.
_MOST_STRAY_NUMBERS = 3  # No more than these are counted.
_STRAY_NUMBERS_FOR_OTHER_PAGE = 2  # So many are taken for another page, as a range of pages is.

# Another first page rules a work out, unless the title shows the page to be a mistake.
_CERTAIN_TITLE_LENGTH = 50  # A title of so many letters shows it, if it is found exactly.
_GOOD_TITLE = 4.5  # So does a title with these points, if the pages nearly agree.
_MISTAKEN_PAGE = -2.0  # The points for the place in either case.
_TRAILING_WORDS = 3  # How many of the last words may be a page that is not part of a range.

# Next to a title, these mean another work that repeats it. They rule the candidate out, unless its
# place gets `_CONFIRMED_PLACE` points.
_NOTICES = frozenset(
    """erratum errata corrigendum corrigenda correction addendum retraction
    reply comment response translation""".split()
)
_CONFIRMED_PLACE = 3.0
_NOTICE_WORDS_BEFORE = 4  # How many words before the title are next to it.
_NOTICE_WORDS_AFTER = 2  # How many after it are.

# Lengths, in characters.
_SHORTEST_LONG_WORD = 4  # Shorter words are mostly initials and abbreviations.
_SHORTEST_JOINED_NAME = 5  # A shorter name could span two words by chance.
_SHORTEST_MISTYPED_WORD = 3  # A shorter name or page is not allowed a typing mistake.

# A year, perhaps with the letter that tells an author's works apart: `1970`, `2013a`.
_YEAR = re.compile(r"(?:1[5-9]|2[01])\d\d[a-z]?")


class _FoundTitle(NamedTuple):
    """Where a work's title stands in the text. It has no points if it is not there."""

    points: float = 0.0
    # It takes up `text.words[start:end]`.
    start: int = 0
    end: int = 0
    # Whether it stands there letter for letter, and is too long to be another work's too.
    certain: bool = False


def score(text: FreeText, doi: str, card: WorkSummary) -> float:
    """Return the points of the work with this DOI and summary; 0 if it is ruled out."""
    title = _find_title(text, card)
    before = text.words[: title.start]
    after = text.words[title.end :]
    numbers = [word for word in before + after if not word.isalpha()]
    year_points = _take_year(numbers, card)
    place_points = _place_points(numbers, text.pages, doi, card)
    if place_points is None:
        if not (title.certain or (title.points >= _GOOD_TITLE and _pages_nearly_agree(text, card))):
            return 0.0
        place_points = _MISTAKEN_PAGE
    if title.points and place_points < _CONFIRMED_PLACE and _cites_notice(before, after):
        return 0.0

    title_points = title.points
    # Some styles give no title, so one that is merely absent costs nothing.
    if not title_points and _has_room_for_title(after, card):
        title_points = _OTHER_TITLE
    author_points = _author_points(before or after, card)
    return title_points + author_points + year_points + place_points + _journal_points(after, card)


def _find_title(text: FreeText, card: WorkSummary) -> _FoundTitle:
    """Return the form of the work's title that gets the most points in the text."""
    best = _FoundTitle()
    for title, share in _title_forms(card):
        squashed = normalise.squashed(title)
        if len(squashed) > len(text.squashed):
            continue
        found = fuzz.partial_ratio_alignment(
            squashed, text.squashed, score_cutoff=_TITLE_FOUND_PERCENT
        )
        if found is None:
            continue
        worth = min(_TITLE_MOST, _TITLE_BASE + len(squashed) / _TITLE_LETTERS_PER_POINT) * share
        points = worth * (1 - (100 - found.score) / _TITLE_WORTHLESS_PERCENT)
        if points > best.points:
            start = bisect_left(text.offsets, found.dest_start)
            end = bisect_left(text.offsets, found.dest_end - 1)
            exact = share == _WHOLE_TITLE_SHARE and "".join(text.words[start:end]) == squashed
            best = _FoundTitle(points, start, end, exact and len(squashed) >= _CERTAIN_TITLE_LENGTH)
    return best


def _title_forms(card: WorkSummary) -> list[tuple[str, float]]:
    """Return each form in which the title may be cited, with its share of the points."""
    forms = [(f"{card.title} {card.subtitle}", _WHOLE_TITLE_SHARE)]
    for other in card.other_titles:
        forms.append((other, _WHOLE_TITLE_SHARE))
    if card.subtitle:
        forms.append((card.title, _WITHOUT_SUBTITLE_SHARE))
    if ":" in card.title:
        forms.append((card.title.partition(":")[0], _BEFORE_COLON_SHARE))
    return forms


def _cites_notice(before: Sequence[str], after: Sequence[str]) -> bool:
    """Return whether a word such as "erratum" stands next to the title."""
    neighbours = (*before[-_NOTICE_WORDS_BEFORE:], *after[:_NOTICE_WORDS_AFTER])
    return not _NOTICES.isdisjoint(neighbours)


def _has_room_for_title(words: Sequence[str], card: WorkSummary) -> bool:
    expected = _LONG_WORDS_PER_AUTHOR * len(card.authors) + _LONG_WORDS_BESIDE_AUTHORS
    return _count_long_words(words) > expected


def _count_long_words(words: Sequence[str]) -> int:
    return sum(len(word) >= _SHORTEST_LONG_WORD and word.isalpha() for word in words)


def _journal_points(words: Sequence[str], card: WorkSummary) -> float:
    journals = similarity.container_words(card)
    if any(similarity.journal_within(title, words) for title in journals):
        return _SAME_JOURNAL
    if journals and _count_long_words(words):
        return _OTHER_JOURNAL
    return 0.0


def _author_points(words: Sequence[str], card: WorkSummary) -> float:
    could_name_author = len(words) > 1 or _count_long_words(words)
    if not (card.authors and could_name_author):
        return 0.0
    sounds = [normalise.sound(word) for word in words]
    families = [family for name in card.authors if (family := normalise.family_words(name))]
    if families and _is_named(families[0], sounds[:_LEADING_WORDS]):
        return _FIRST_AUTHOR
    named = sum(_is_named(family, sounds) for family in families)
    if named > 1:
        return _SEVERAL_AUTHORS
    if named == 1:
        return _ONE_AUTHOR
    return _NO_AUTHOR


def _is_named(family: tuple[str, ...], sounds: list[str]) -> bool:
    """Return whether a family name is among the words. Near their start it may be misspelled."""
    if family[-1] in sounds:
        return True
    joined = "".join(family)
    if len(joined) >= _SHORTEST_JOINED_NAME and joined in "".join(sounds):
        return True
    return any(
        similarity.of_families((sound,), family)
        for sound in sounds[:_LEADING_WORDS]
        if len(sound) >= _SHORTEST_MISTYPED_WORD
    )


def _take_year(numbers: list[str], card: WorkSummary) -> float:
    """Return the points for the year, and remove it from `numbers` so that it is not read again."""
    cited = [word for word in numbers if _YEAR.fullmatch(word)]
    if not (cited and card.years):
        return 0.0
    years_apart, nearest = min(
        (abs(int(word[:4]) - year), word) for word in cited for year in card.years
    )
    if years_apart > 1:
        return _OTHER_YEAR
    # Where volumes are numbered by year, the one number may stand for both.
    if nearest != card.volume or numbers.count(nearest) > 1:
        numbers.remove(nearest)
    return _SAME_YEAR if years_apart == 0 else _ADJACENT_YEAR


def _place_points(
    numbers: list[str], page_range: tuple[str, str] | None, doi: str, card: WorkSummary
) -> float | None:
    """Return the points for the volume, issue and pages; None if another first page is cited."""
    if not numbers:
        return 0.0
    unread = [normalise.number(word) for word in numbers]
    if page_range and not set(page_range) <= set(unread):
        page_range = None  # It was part of the title.
    if page_range:
        _remove_last(unread, page_range[1])
    pages = pages_of(card)
    same_volume = _take_volume(unread, normalise.volume(card.volume))
    same_page = _take_page(unread, pages, doi)
    same_issue = _take(unread, normalise.volume(card.issue))
    strays = sum(not _YEAR.fullmatch(word) for word in unread)

    issue_points = _SAME_ISSUE if same_issue else 0.0
    if same_page:
        points = _SAME_PAGE + issue_points
        if same_volume:
            points += _SAME_VOLUME
        elif card.volume and strays:
            points += _OTHER_VOLUME
        if page_range and page_range[1] == normalise.page(card.last_page):
            points += _SAME_LAST_PAGE
        return points
    has_first_page = pages and card.page and card.page != card.number
    if has_first_page and (page_range or strays >= _STRAY_NUMBERS_FOR_OTHER_PAGE):
        return None
    if same_volume:
        points = _SAME_VOLUME + issue_points
        if pages and strays:
            points += _OTHER_ARTICLE_NUMBER
        return points
    if page_range:
        strays += 1  # Its last page, which was removed above.
    per_number = _PER_STRAY_NUMBER if card.volume or pages else _PER_STRAY_NUMBER_UNPLACED
    return min(strays, _MOST_STRAY_NUMBERS) * per_number


def _pages_nearly_agree(text: FreeText, card: WorkSummary) -> bool:
    """Return whether the cited pages start at 1, end where the work does, or are just mistyped."""
    if text.pages is None:
        return any(
            OSA.distance(word, card.page) <= 1
            for word in text.words[-_TRAILING_WORDS:]
            if len(word) >= _SHORTEST_MISTYPED_WORD
        )
    first, last = text.pages
    return (
        first == "1"
        or last == normalise.page(card.last_page)
        or OSA.distance(first, card.page) <= 1
    )


def _take(numbers: list[str], wanted: str) -> bool:
    """Remove `wanted` from `numbers`, and return whether it was there."""
    if wanted and wanted in numbers:
        numbers.remove(wanted)
        return True
    return False


def _take_volume(numbers: list[str], volume: str) -> bool:
    """Like `_take`, but the volume may have letters round it, as in `12a`."""
    if not volume:
        return False
    for position, word in enumerate(numbers):
        if word == volume or normalise.volume(word) == volume:
            del numbers[position]
            return True
    return False


def _take_page(numbers: list[str], pages: list[str], doi: str) -> bool:
    """Return whether `numbers` holds the work's page or number. An exact one is removed."""
    return (
        any(_take(numbers, page) for page in pages)
        or any(names_article(word, doi) for word in numbers)
        or any(normalise.same_but_for_section(word, page) for word in numbers for page in pages)
    )


def _remove_last(numbers: list[str], word: str) -> None:
    numbers.reverse()
    numbers.remove(word)
    numbers.reverse()

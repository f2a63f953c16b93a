"""Scores a candidate work against a free-text reference, by looking for its fields in the text.

The title is looked for first. The authors are then looked for before it, the journal after it, and
the year, volume, issue and pages among the numbers on either side. Each adds points or takes them
away, and a candidate needs `ENOUGH`. For example, "H. S. Frank, Proc. Natl. Acad. Sci. 69, 635
(1970)" gets 11.5: author (3), journal (2), volume (2), page (3) and year (1.5). Another year,
volume, page or number in the title rules a candidate out, and it scores 0.
"""

from collections.abc import Sequence

from metadata.index import normalise
from metadata.index.summaries import WorkSummary, pages_of
from metadata.matching import preprints, similarity
from metadata.matching.free_text import places, titles
from metadata.matching.free_text.places import Fit, Place
from metadata.matching.numerals import Agreement
from metadata.matching.parsing import FreeText

ENOUGH = 8.0  # The fewest points that make a match.
FULL = 17.0  # The points that are reported as a score of 1.

# Points for a title that is not found as it stands. `free_text.titles` gives those for one that is.
_REWORDED_TITLE = 1.5  # Most of its long words are in the text, and the volume and page agree.
_REWORDED_SHARE = 0.6  # This share of them is most.
_FEWEST_REWORDED = 4  # There must be so many.
_OTHER_TITLE = -3.0  # The text seems to give another.
# It seems so when it has more long words than the authors and a journal's title account for.
_LONG_WORDS_PER_AUTHOR = 3
_LONG_WORDS_BESIDE_AUTHORS = 10
_LONG_WORDS_IN_PHRASE = 4  # It also seems so when it has such a phrase, and not the work's journal.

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

# Points for the place: the volume, issue and pages. A stray number is one in the text that is
# neither a year nor a part of the work's place.
_PAGE_POINTS = {Fit.SAME: 3.0, Fit.EXCUSED: -2.0}
_VOLUME_POINTS = {Fit.SAME: 2.0, Fit.EXCUSED: -1.0}
_SAME_LAST_PAGE = 0.5  # It gives the last page as well.
_SAME_ISSUE = 0.5  # It gives the issue, beside the page or the volume.
_PER_STRAY_NUMBER = -1.5  # It gives neither: for each stray number.
_PER_STRAY_NUMBER_UNPLACED = -0.5  # The same, for a work that has no volume or page.
_MOST_STRAY_NUMBERS = 3  # No more than these are counted.

# Next to a title, these mean another work that repeats it. They rule the candidate out, unless the
# text gives its page.
_NOTICES = frozenset(
    """erratum errata corrigendum corrigenda correction addendum retraction
    reply comment response translation""".split()
)
_NOTICE_WORDS_BEFORE = 4  # How many words before the title are next to it.
_NOTICE_WORDS_AFTER = 2  # How many after it are.
# Words after a title that name no journal.
_NO_SOURCE = frozenset(
    """available online from retrieved accessed internet posted published unpublished manuscript
    submitted version january february march april june july august september october november
    december may at on url doi link""".split()
)

# Lengths, in characters.
_SHORTEST_LONG_WORD = 4  # Shorter words are mostly initials and abbreviations.
_SHORTEST_JOINED_NAME = 5  # A shorter name could span two words by chance.
_SHORTEST_MISTYPED_WORD = 3  # A shorter name is not allowed a typing mistake.


def score(text: FreeText, doi: str, card: WorkSummary) -> float:
    """Return the points of the work with this DOI and summary; 0 if it is ruled out."""
    title = titles.find(text, card)
    before, after = text.words[: title.start], text.words[title.end :]
    numbers = [one for one in text.numbers if not title.start <= one.position < title.end]
    years_apart, numbers = places.take_year(numbers, card)
    if title.numbers is Agreement.DIFFERENT or (years_apart or 0) > 1:
        return 0.0
    place = places.compare(numbers, max(title.end, _end_of_prose(text)), doi, card)
    if place.contradicts:
        return 0.0
    is_in_doubt = title.numbers is Agreement.ONE_SIDED or _cites_notice(before, after)
    if title.points and is_in_doubt and place.page is not Fit.SAME:
        return 0.0
    if place.page is Fit.EXCUSED and not title.points:
        return 0.0
    source_points = _source_points(after, place, card)
    if source_points is None:
        return 0.0

    points = [
        title.points or _absent_title_points(text, place, card, source_points),
        _author_points(before or after, card),
        {0: _SAME_YEAR, 1: _ADJACENT_YEAR, None: 0.0}[years_apart],
        _place_points(place, card),
        source_points,
    ]
    return sum(points)


def _end_of_prose(text: FreeText) -> int:
    """Return the position after the text's last long word."""
    for position in range(len(text.words), 0, -1):
        if _is_long(text.words[position - 1]) and text.words[position - 1] not in _NO_SOURCE:
            return position
    return 0


def _cites_notice(before: Sequence[str], after: Sequence[str]) -> bool:
    """Return whether a word such as "erratum" stands next to the title."""
    neighbours = (*before[-_NOTICE_WORDS_BEFORE:], *after[:_NOTICE_WORDS_AFTER])
    return not _NOTICES.isdisjoint(neighbours)


def _absent_title_points(
    text: FreeText, place: Place, card: WorkSummary, source_points: float
) -> float:
    """Return the points where the title is not found. Some styles give none, which costs nothing."""
    if place.page is Fit.SAME and place.volume is Fit.SAME:
        own = set(filter(_is_long, normalise.title_words(card.title)))
        if len(own.intersection(text.words)) >= max(_FEWEST_REWORDED, _REWORDED_SHARE * len(own)):
            return _REWORDED_TITLE
    expected = _LONG_WORDS_PER_AUTHOR * len(card.authors) + _LONG_WORDS_BESIDE_AUTHORS
    if _count_long_words(text.words) > expected:
        return _OTHER_TITLE
    return _OTHER_TITLE if source_points < 0 and _has_long_phrase(text) else 0.0


def _has_long_phrase(text: FreeText) -> bool:
    """Return whether more long words stand together, with no punctuation, than a name has."""
    count = 0
    for word, gap in zip(text.words, text.gaps, strict=False):
        if gap not in (" ", "-"):
            count = 0
        count += _is_long(word)
        if count >= _LONG_WORDS_IN_PHRASE:
            return True
    return False


def _is_long(word: str) -> bool:
    return len(word) >= _SHORTEST_LONG_WORD and word.isalpha()


def _count_long_words(words: Sequence[str]) -> int:
    return sum(map(_is_long, words))


def _source_points(words: Sequence[str], place: Place, card: WorkSummary) -> float | None:
    """Return the points for the journal or server; None if another version of the work is cited."""
    if preprints.is_preprint(card):
        return _preprint_points(words, place, card)
    journals = similarity.container_words(card)
    if any(similarity.journal_within(title, words) for title in journals):
        return _SAME_JOURNAL
    if card.type == "JournalArticle" and place.page is not Fit.SAME and preprints.is_marked(words):
        return None
    if journals and _count_long_words(words):
        return _OTHER_JOURNAL
    return 0.0


def _preprint_points(words: Sequence[str], place: Place, card: WorkSummary) -> float | None:
    # A volume and a range of pages are a journal's, whatever else the text says.
    if place.strays >= _MOST_STRAY_NUMBERS:
        return None
    if preprints.names_server(words, card):
        return _SAME_JOURNAL
    if preprints.is_marked(words):
        return 0.0
    if place.strays or any(len(word) > 1 and word.isalpha() for word in set(words) - _NO_SOURCE):
        return None
    return preprints.UNNAMED_SOURCE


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


def _place_points(place: Place, card: WorkSummary) -> float:
    """Return the points for a volume, issue and pages that do not contradict the work's."""
    points = _PAGE_POINTS.get(place.page, 0.0) + _VOLUME_POINTS.get(place.volume, 0.0)
    if Fit.SAME not in (place.page, place.volume):
        is_placed = card.volume or pages_of(card)
        per_number = _PER_STRAY_NUMBER if is_placed else _PER_STRAY_NUMBER_UNPLACED
        return points + min(place.strays, _MOST_STRAY_NUMBERS) * per_number
    if place.same_issue:
        points += _SAME_ISSUE
    if place.same_last_page:
        points += _SAME_LAST_PAGE
    return points

"""Scores a candidate against a free-text reference, by looking for its fields in the text."""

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

ENOUGH = 8.0
FULL = 17.0

_YEAR = re.compile(r"(?:1[5-9]|2[01])\d\d[a-z]?")
_FOUND = 88
_GOOD_TITLE = 4.5
_CERTAIN_LENGTH = 50
# Beside a title, these mean another work that repeats it.
_NOTICES = frozenset(
    """erratum errata corrigendum corrigenda correction addendum retraction
    reply comment response translation""".split()
)


class _Title(NamedTuple):
    points: float = 0.0
    # The span of the text's words that it takes up.
    first: int = 0
    last: int = 0
    # Whether it stands there letter for letter, and is too long to be another work's too.
    certain: bool = False


def score(text: FreeText, doi: str, card: WorkSummary) -> float:
    title = _title(text, card)
    before, after = text.words[: title.first], text.words[title.last :]
    numbers = [word for word in before + after if not word.isalpha()]
    year = _year(numbers, card)
    place = _place(numbers, text.pages, doi, card)
    if place is None:
        # With the whole title to go by, a wrong page can be a slip.
        if not (title.certain or (title.points >= _GOOD_TITLE and _nearly_placed(text, card))):
            return 0.0
        place = -2.0
    if title.points and place < 3 and _NOTICES & {*before[-4:], *after[:2]}:
        return 0.0
    journals = similarity.container_words(card)
    in_journal = any(similarity.journal_within(name, after) for name in journals)
    journal = 2.0 if in_journal else -2.0 if journals and _prose(after) else 0.0
    # Some styles give no title. Where this one seems to give another, be wary.
    other_title = not title.points and _prose(after) > 3 * len(card.authors) + 10
    return (
        title.points - 3.0 * other_title + _author(before or after, card) + year + place + journal
    )


def _nearly_placed(text: FreeText, card: WorkSummary) -> bool:
    if text.pages is None:
        return any(OSA.distance(word, card.page) <= 1 for word in text.words[-3:] if len(word) > 2)
    first, last = text.pages
    return (
        first == "1"
        or last == normalise.page(card.last_page)
        or OSA.distance(first, card.page) <= 1
    )


def _prose(words: Sequence[str]) -> int:
    return sum(len(word) > 3 and word.isalpha() for word in words)


def _title(text: FreeText, card: WorkSummary) -> _Title:
    best = _Title()
    main = card.title.partition(":")[0]
    for title, share in (
        (f"{card.title} {card.subtitle}", 1.0),
        *((other, 1.0) for other in card.other_titles),
        *([(card.title, 0.9)] if card.subtitle else []),
        *([(main, 0.6)] if main != card.title else []),
    ):
        squashed = normalise.squashed(title)
        if len(squashed) > len(text.squashed):
            continue
        found = fuzz.partial_ratio_alignment(squashed, text.squashed, score_cutoff=_FOUND)
        if found is None:
            continue
        # A short title is weak evidence: it is part of many others.
        worth = min(6.0, 1.5 + len(squashed) / 8) * share
        points = worth * (1 - (100 - found.score) / 30)
        if points > best.points:
            first, last = (
                bisect_left(text.offsets, at) for at in (found.dest_start, found.dest_end - 1)
            )
            exact = share == 1 and "".join(text.words[first:last]) == squashed
            best = _Title(points, first, last, exact and len(squashed) >= _CERTAIN_LENGTH)
    return best


def _author(words: Sequence[str], card: WorkSummary) -> float:
    if not card.authors or not _prose(words) + len(words) // 2:
        return 0.0
    sounds = [normalise.sound(word) for word in words]
    families = [family for name in card.authors if (family := normalise.family_words(name))]
    if families and _stands_in(families[0], sounds[:7]):
        return 3.0
    others = sum(_stands_in(family, sounds) for family in families)
    return 1.5 if others > 1 else 0.0 if others else -2.0


def _stands_in(family: tuple[str, ...], sounds: list[str]) -> bool:
    if family[-1] in sounds or (len(joined := "".join(family)) > 4 and joined in "".join(sounds)):
        return True
    return any(similarity.of_families((sound,), family) for sound in sounds[:7] if len(sound) > 2)


def _year(numbers: list[str], card: WorkSummary) -> float:
    """Takes the year out of `numbers`, so that it is not read as a volume or a page."""
    stated = [word for word in numbers if _YEAR.fullmatch(word)]
    if not (stated and card.years):
        return 0.0
    off, word = min((abs(int(word[:4]) - year), word) for word in stated for year in card.years)
    if off > 1:
        return -4.0
    if word != card.volume or numbers.count(word) > 1:
        numbers.remove(word)
    return (1.5, 0.5)[off]


def _place(
    numbers: list[str], stated: tuple[str, str] | None, doi: str, card: WorkSummary
) -> float | None:
    """Points for the volume, issue and pages; None if the text gives another first page."""
    if not numbers:
        return 0.0
    left = [normalise.number(word) for word in numbers]
    if stated and not set(stated) <= set(left):
        stated = None  # It was part of the title.
    if stated:
        del left[len(left) - 1 - left[::-1].index(stated[1])]
    pages = pages_of(card)
    volume = _take(left, normalise.volume(card.volume), loosely=True)
    page = any(_take(left, page) for page in pages) or any(names_article(n, doi) for n in left)
    page = page or any(normalise.same_but_for_section(n, page) for n in left for page in pages)
    issue = _take(left, normalise.volume(card.issue))
    unexplained = sum(not _YEAR.fullmatch(word) for word in left)
    if page:
        last_page = bool(stated and stated[1] == normalise.page(card.last_page))
        other_volume = bool(card.volume and unexplained)
        return 3.0 + (2.0 if volume else -1.0 * other_volume) + 0.5 * (issue + last_page)
    if pages and card.page and card.page != card.number and (stated or unexplained >= 2):
        return None
    if volume:
        return 2.0 + 0.5 * issue - 2.0 * bool(pages and unexplained)
    return min(unexplained + bool(stated), 3) * (-1.5 if card.volume or pages else -0.5)


def _take(numbers: list[str], wanted: str, *, loosely: bool = False) -> bool:
    for position, word in enumerate(numbers):
        if wanted and wanted in (word, normalise.volume(word) if loosely else word):
            del numbers[position]
            return True
    return False

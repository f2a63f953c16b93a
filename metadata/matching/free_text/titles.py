"""Finds a work's title in a free-text reference, and compares the numbers in the two."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz import fuzz

from metadata.index import normalise
from metadata.index.summaries import WorkSummary
from metadata.matching import numerals
from metadata.matching.free_text.numbers import YEAR
from metadata.matching.numerals import Agreement
from metadata.matching.parsing import FreeText

# Points for the title. A short one gets fewer, because it is part of many other titles.
_BASE = 1.5  # What a title of any length gets.
_LETTERS_PER_POINT = 8  # It gets one point more for so many letters.
_MOST = 6.0  # It gets no more than this.
_WORTHLESS_PERCENT = 30  # The points shrink evenly, to none at so many per cent of difference.
_WHOLE_SHARE = 1.0  # The share of the points for a title with its subtitle.
_WITHOUT_SUBTITLE_SHARE = 0.9  # The share for a title without its subtitle.
_BEFORE_COLON_SHARE = 0.6  # The share for the part of a title before its colon.

_FOUND_PERCENT = 88  # How like the title some stretch of the text must be.
_LONG_FOUND_PERCENT = 78  # The same for a long title, which is less often alike by chance.
_LONG_TITLE = 16  # So many letters make a long title.
_DATE_WITHIN = 3  # So many words at the start of a found title may be the end of the byline.
# After a number, these say that it numbers the work: `second report`, `2010 update`.
_NUMBERED_WORDS = numerals.PART_WORDS | {"update", "revision"}


class FoundTitle(NamedTuple):
    """Where a work's title stands in the text. It has no points if it is not there."""

    points: float = 0.0
    # It takes up `text.words[start:end]`.
    start: int = 0
    end: int = 0
    numbers: Agreement = Agreement.SAME


class _Form(NamedTuple):
    """One form in which a title may be cited."""

    words: list[str]
    share: float
    # The rest of the title, which this form leaves out.
    rest: str = ""


def find(text: FreeText, card: WorkSummary) -> FoundTitle:
    """Return the form of the work's title that gets the most points in the text."""
    best, best_form = FoundTitle(), None
    for form in _forms(card):
        squashed = "".join(form.words)
        if not 0 < len(squashed) <= len(text.squashed):
            continue
        cutoff = _LONG_FOUND_PERCENT if len(squashed) >= _LONG_TITLE else _FOUND_PERCENT
        found = fuzz.partial_ratio_alignment(squashed, text.squashed, score_cutoff=cutoff)
        if found is None:
            continue
        worth = min(_MOST, _BASE + len(squashed) / _LETTERS_PER_POINT) * form.share
        points = worth * (1 - (100 - found.score) / _WORTHLESS_PERCENT)
        if points > best.points:
            start, end = _whole_words(text, squashed, found.dest_start, found.dest_end)
            best, best_form = FoundTitle(points, start, end), form
    if best_form is None:
        return best
    return _with_numbers(text, best, best_form, card)


def _forms(card: WorkSummary) -> list[_Form]:
    titles = [(f"{card.title} {card.subtitle}", _WHOLE_SHARE, "")]
    titles += [(other, _WHOLE_SHARE, "") for other in card.other_titles]
    if card.subtitle:
        titles.append((card.title, _WITHOUT_SUBTITLE_SHARE, card.subtitle))
    if ":" in card.title:
        start, _, rest = card.title.partition(":")
        titles.append((start, _BEFORE_COLON_SHARE, rest))
    return [_Form(normalise.title_words(title), share, rest) for title, share, rest in titles]


def _whole_words(text: FreeText, title: str, first: int, last: int) -> tuple[int, int]:
    """Return the words of the text that are most like the title, from about these offsets."""
    offsets = (*text.offsets, len(text.squashed))
    start, end = bisect_left(offsets, first), bisect_left(offsets, last)
    if text.squashed[offsets[start] : offsets[end]] == title:
        return start, end
    spans = [
        (one, other)
        for one in range(max(0, start - 2), start + 3)
        for other in range(max(one + 1, end - 3), min(len(offsets), end + 3))
    ]
    return max(
        spans,
        key=lambda span: fuzz.ratio(title, text.squashed[offsets[span[0]] : offsets[span[1]]]),
        default=(start, end),
    )


def _with_numbers(text: FreeText, found: FoundTitle, form: _Form, card: WorkSummary) -> FoundTitle:
    """Return the found title with its `numbers`, and widened to take in a number at either end."""
    start, end = found.start, found.end
    stored = numerals.numbers_in(form.words)
    is_exact = "".join(text.words[start:end]) == "".join(form.words)
    if not is_exact and numerals.numbers_in(text.words[start:end]) != stored:
        start, end = _widened(text, _after_date(text, start, form.words), end, form.words)
    cited = stored if is_exact else numerals.numbers_in(text.words[start:end])

    rest = normalise.title_words(form.rest)
    stored_part = numerals.leading_part(rest)
    following = text.words[end : end + _count_part_words(text, end, card, bool(stored_part))]
    agreement = max(
        numerals.compare(cited, stored),
        numerals.compare(numerals.leading_part(following), stored_part),
    )
    # Even on the work's own pages, a later part is not the work that has no parts.
    parts = numerals.named_parts(text.words[start:end])
    if any(map(str.isalpha, following)):
        parts += numerals.leading_part(following)
    if agreement and numerals.lacks_part(form.words + rest, parts):
        agreement = Agreement.DIFFERENT
    return FoundTitle(found.points, start, end + len(following), agreement)


def _after_date(text: FreeText, start: int, title: Sequence[str]) -> int:
    """Return the start of the span without the year of publication, if it has taken that in."""
    for position in range(start, min(start + _DATE_WITHIN, len(text.words))):
        word = text.words[position]
        if YEAR.fullmatch(word) and word not in title and text.gaps[position + 1][:1] in (")", "."):
            return position + 1
    return start


def _widened(text: FreeText, start: int, end: int, title: Sequence[str]) -> tuple[int, int]:
    """Take in a number just outside the span, where the work's title has one at that end."""
    words = text.words
    if _has_number(title[:2]) and not _has_number(words[start : start + 2]):
        while start and text.gaps[start] in (" ", "-") and _has_number([words[start - 1]]):
            start -= 1
    lacks_last = _has_number(title[-2:]) and not _has_number(words[max(start, end - 2) : end])
    if lacks_last and _has_number(words[max(start, end - 1) : end + 1]):
        end += 1
    # The rest of a number such as `3.1`.
    while end < len(words) and text.gaps[end] == "." and (words[end - 1] + words[end]).isdigit():
        end += 1
    return start, end


def _has_number(words: Sequence[str]) -> bool:
    return bool(numerals.numbers_in(words))


def _count_part_words(text: FreeText, end: int, card: WorkSummary, has_part: bool) -> int:
    """Return how many words after the title number it: 2 for `Part 2`, 1 for `II`, or else 0."""
    words = text.words[end : end + 2]
    if not numerals.leading_part(words):
        return 0
    if words[0] in numerals.PART_WORDS:
        # `Vol. 2` and `Report 12` after a title are more often where it was published.
        return 2 if has_part or words[0] in numerals.PLAIN_PART_WORDS else 0
    word = words[0]
    if not _NUMBERED_WORDS.isdisjoint(words[1:]) and text.gaps[end + 1] == " ":
        return 2
    if word.isalpha():
        stands_alone = text.gaps[end + 1].strip() != ""
        return int(stands_alone and (len(word) > 1 or has_part))
    if year := YEAR.fullmatch(word):
        is_date = any(abs(int(year[1]) - own) <= 1 for own in card.years)
        return int(text.gaps[end] == " " and not is_date)
    is_followed_by_words = any(map(str.isalpha, words[1:])) and word != card.volume
    return int(word.isdigit() and is_followed_by_words and text.gaps[end + 1].strip() in (".", ":"))

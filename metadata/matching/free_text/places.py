"""Compares the year, volume, issue and pages in a free-text reference with a work's."""

from collections.abc import Sequence
from enum import Enum, auto
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from rapidfuzz.distance import OSA

from metadata.index import normalise
from metadata.index.summaries import WorkSummary, pages_of
from metadata.matching import similarity
from metadata.matching.free_text.numbers import YEAR, Number, Role

# A second year this near to the work's is another of its dates, and no page.
_YEARS_OF_ONE_WORK = 2
# A weekly has at most so many issues in a volume.
_MOST_ISSUES = 53
# A number is far below a volume if it is both so many times lower, and so much less.
_TIMES_LOWER = 3
_VOLUMES_APART = 15


class Fit(Enum):
    """How a cited number compares with the work's."""

    SAME = auto()
    # It differs in a way that no other work would, as when two digits are swapped.
    EXCUSED = auto()
    # One side has none.
    UNKNOWN = auto()
    OTHER = auto()


class Place(NamedTuple):
    """What the numbers of a reference say of one work."""

    volume: Fit = Fit.UNKNOWN
    page: Fit = Fit.UNKNOWN
    same_issue: bool = False
    same_last_page: bool = False
    # How many numbers neither confirm the work nor contradict it.
    strays: int = 0

    @property
    def contradicts(self) -> bool:
        """Whether the reference gives another volume or page."""
        if self.volume is Fit.EXCUSED:
            return self.page is not Fit.SAME
        return Fit.OTHER in (self.volume, self.page)


class _Cited(NamedTuple):
    """One run of numbers, read as a place."""

    volumes: list[str]
    issues: list[str]
    page: str = ""
    last_page: str = ""


def take_year(numbers: Sequence[Number], card: WorkSummary) -> tuple[int | None, list[Number]]:
    """Return how far the cited year is from the work's, and the numbers that are no years.

    The distance is None unless both sides have a year.
    """
    own = (normalise.volume(card.volume), *pages_of(card))
    years = [one for one in numbers if one.role is Role.PLAIN and YEAR.fullmatch(one.word)]
    if not (years and card.years):
        return None, [one for one in numbers if one not in years or one.word in own]

    def distance(number: Number) -> int:
        return min(abs(int(number.word[:4]) - year) for year in card.years)

    # The page in `Science 309, 1829` is no year, though the volume in `Database 2011` is.
    dates = [one for one in years if one.word not in own or distance(one) <= 1]
    nearest = min(reversed(dates), key=distance, default=None)
    rest: list[Number] = []
    for number in numbers:
        follows_volume = bool(rest) and rest[-1].run == number.run
        if number is nearest:
            continue
        if (
            number not in years
            or number.word in own
            or (follows_volume and distance(number) > _YEARS_OF_ONE_WORK)
        ):
            rest.append(number)
    return distance(nearest) if nearest else None, rest


def compare(numbers: Sequence[Number], tail: int, doi: str, card: WorkSummary) -> Place:
    """Return what the numbers say of the work. From the position `tail` on, the text has no prose.

    A run that gives the work's page decides. Otherwise the last one that looks like a place does.
    """
    runs = [list(run) for _, run in groupby(numbers, attrgetter("run"))]
    labelled = [one for one in numbers if one.role is Role.VOLUME]
    decisive = None
    for run in runs:
        is_place = len(run) > 1 or run[0].role is not Role.PLAIN or run[0].position >= tail
        elsewhere = [one for one in numbers if one.run != run[0].run]
        place = _compare_run(_read(run, labelled), elsewhere, doi, card)
        if place.page is Fit.SAME and (is_place or place.volume is Fit.SAME):
            return place
        if is_place and (decisive is None or decisive.page is Fit.UNKNOWN or len(run) > 1):
            decisive = place
    if decisive:
        return decisive
    if _has_volume([one.word for one in numbers], card):
        return Place(Fit.SAME, strays=len(numbers) - 1)
    return Place(strays=len(numbers))


def _read(run: list[Number], labelled_volumes: list[Number]) -> _Cited:
    """Return the run's volume, issue and pages, by their labels and then by their order."""
    issues = [one.word for one in run if one.role is Role.ISSUE]
    volumes = [one.word for one in labelled_volumes]
    rest = [one for one in run if one.role not in (Role.ISSUE, Role.VOLUME)]
    pages = [index for index, one in enumerate(rest) if one.role is Role.PAGE]
    words = [one.word for one in rest]
    if pages:
        at = pages[-1]
        ends = [one.word for one in rest[at:] if one.role is Role.LAST_PAGE]
        return _Cited(volumes + words[:at], issues, words[at], "".join(ends[:1]))
    if len(volumes + words) > 1 and words:
        return _Cited(volumes + words[:-1], issues, words[-1])
    return _Cited(volumes + words, issues)


def _compare_run(cited: _Cited, elsewhere: list[Number], doi: str, card: WorkSummary) -> Place:
    if len(cited.volumes) == 1 and not (cited.page or _has_volume(cited.volumes, card)):
        # A number alone is the volume, unless it is the page or has an article number's letters.
        alone = cited.volumes[0]
        if _is_page(alone, doi, card) or not alone[0].isdigit():
            cited = _Cited([], cited.issues, alone)
    volume = _volume_fit(cited, doi, card)
    if volume is Fit.UNKNOWN and _has_volume([one.word for one in elsewhere], card):
        volume = Fit.SAME
    page = _page_fit(cited, doi, card)
    issue = normalise.volume(card.issue)
    same_issue = issue in map(normalise.volume, cited.issues + cited.volumes[1:])
    strays = len(cited.volumes[:1]) if volume is Fit.UNKNOWN else 0
    if page is Fit.UNKNOWN:
        strays += bool(cited.page) + bool(cited.last_page)
    return Place(volume, page, same_issue, _ends_alike(cited, card), strays)


def _has_volume(words: Sequence[str], card: WorkSummary) -> bool:
    return normalise.volume(card.volume) in map(normalise.volume, words)


def _volume_fit(cited: _Cited, doi: str, card: WorkSummary) -> Fit:
    volume = normalise.volume(card.volume)
    if not (volume and cited.volumes):
        return Fit.UNKNOWN
    if _has_volume(cited.volumes, card):
        return Fit.SAME
    first = normalise.volume(cited.volumes[0])
    if similarity.is_other_numbering(first, card):
        return Fit.UNKNOWN
    is_miscopied = similarity.is_miscopied_volume(first, bool(cited.issues), doi, card)
    return Fit.EXCUSED if is_miscopied or _is_issue_as_volume(cited, card) else Fit.OTHER


def _is_issue_as_volume(cited: _Cited, card: WorkSummary) -> bool:
    """Return whether the cited volume must be an issue or a day that the record does not give.

    It is far too low to be a volume of about that time, and the work ends on the cited page.
    """
    numbers = [normalise.volume(cited.volumes[0]), normalise.volume(card.volume)]
    if card.issue or cited.issues or len(cited.volumes) > 1:
        return False
    if not all(number.isdigit() and len(number) <= similarity.LONGEST_PAGE for number in numbers):
        return False
    given, own = map(int, numbers)
    is_far_below = given <= min(_MOST_ISSUES, own / _TIMES_LOWER, own - _VOLUMES_APART)
    return is_far_below and _ends_alike(cited, card)


def _is_page(word: str, doi: str, card: WorkSummary) -> bool:
    number, pages = normalise.number(word), pages_of(card)
    if number in pages or similarity.names_article(number, doi):
        return True
    return any(normalise.same_but_for_section(number, page) for page in pages)


def _page_fit(cited: _Cited, doi: str, card: WorkSummary) -> Fit:
    # An article number may stand before its pages, as in `5, 113, 1-19`.
    possible = [cited.page] if cited.page else []
    if cited.page.lstrip("0") == "1":
        possible += cited.volumes[1:]
    if any(_is_page(word, doi, card) for word in possible):
        return Fit.SAME
    page = normalise.number(cited.page)
    if not page:
        return Fit.UNKNOWN
    if not pages_of(card):
        is_other = similarity.names_other_article(cited.page, doi)
        return Fit.OTHER if is_other else Fit.UNKNOWN
    return Fit.EXCUSED if _is_excused(cited, card) else Fit.OTHER


def _is_excused(cited: _Cited, card: WorkSummary) -> bool:
    """Return whether a page that is not the work's still cannot be another work's."""
    page, stored = normalise.number(cited.page), pages_of(card)[0]
    length = similarity.count_pages(page, normalise.number(cited.last_page))
    stored_length = similarity.count_pages(stored, normalise.page(card.last_page))
    if page == "1":
        # It was cited by the pages of its own PDF, before it had an issue or in place of a number.
        return not cited.volumes or similarity.has_article_number(card) or length == stored_length
    if not cited.last_page:
        # It has both pages and an article number, and each side gives only one of them.
        is_number = cited.page.startswith("e") or stored == "1"
        if is_number and not similarity.has_article_number(card):
            return True
        return similarity.is_transposed(page, stored)
    # Two works do not end on one page, after starting one digit apart.
    return length > 0 and OSA.distance(page, stored) <= 1 and _ends_alike(cited, card)


def _ends_alike(cited: _Cited, card: WorkSummary) -> bool:
    end = similarity.in_full(normalise.number(cited.page), normalise.number(cited.last_page))
    own_end = similarity.in_full(normalise.page(card.page), normalise.page(card.last_page))
    return bool(end) and end == own_end

"""Scores a candidate against a citation's fields.

Each field that both sides have adds points if they agree and takes points away if they do not.
"""

import re
from string import ascii_lowercase

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from metadata.index import normalise
from metadata.index.summaries import WorkSummary, pages_of
from metadata.matching import similarity
from metadata.matching.parsing import Fields

ENOUGH = 7.0
FULL = 12.0

# Anything longer is an article number, and a record that had it would show it somewhere.
_LONGEST_PAGE = 4
_UP_TO_LAST_SEPARATOR = re.compile(r"\A.*[./_-]")
_CERTAIN_TITLE = 6.0
# Either is too much for author, year, page and the other to outweigh, without an issue or a title.
_OTHER_JOURNAL, _OTHER_VOLUME = -2.6, -3.1


def score(query: Fields, doi: str, card: WorkSummary) -> float:
    page = _page(query, doi, card)
    whole_book = _is_whole_book(query, card)
    title = _title(query, card)
    if page is None and title >= _CERTAIN_TITLE:
        page = -4.0  # With the whole title to go by, a wrong page is only a slip.
    if page is None or _differ(query.edition, card.edition) or _differ(query.chapter, card.chapter):
        return 0.0
    if (query.isbns or query.book) and not (
        query.page or query.chapter or query.title or whole_book
    ):
        # It asks for a book, which only an author can narrow to one of its chapters.
        if not query.author:
            return 0.0
        page -= 1.0
    points = [
        page,
        _container(query, card) if not whole_book else _book(query, card),
        _author(query, card),
        _volume(query.volume, normalise.volume(card.volume)),
        _agreement(query.issue, normalise.volume(card.issue), 1.0, -0.5 if page else -3.0),
        _agreement(query.chapter, normalise.volume(card.chapter), 3.0, 0.0),
        _agreement(query.edition, normalise.volume(card.edition), 1.0, 0.0),
        _year(query, card),
        title,
    ]
    return sum(points)


def _differ(typed: str, stored: str) -> bool:
    return bool(typed and stored) and typed != normalise.volume(stored)


def _agreement(typed: str, stored: str, same: float, different: float) -> float:
    return 0.0 if not (typed and stored) else same if typed == stored else different


def _volume(typed: str, stored: str) -> float:
    is_slip = OSA.distance(typed, stored, score_cutoff=1) <= 1
    return _agreement(typed, stored, 2.0, -3.0 if is_slip else _OTHER_VOLUME)


def _page(query: Fields, doi: str, card: WorkSummary) -> float | None:
    """None when the page contradicts the record."""
    if not query.page:
        return 0.0
    stored = pages_of(card)
    if query.page in stored or names_article(query.page, doi):
        return 3.0
    if any(normalise.same_but_for_section(query.page, page) for page in stored):
        return 1.0
    if (normalise.page(card.page) and card.page != card.number) or len(query.page) > _LONGEST_PAGE:
        return None
    # An article with only a number is often cited by its own first page.
    return -1.0 if query.page == "1" or not stored else None


def names_article(number: str, doi: str) -> bool:
    """Whether an article number, too long to be chance, is how the DOI ends."""
    if len(number) < 3:
        return False
    last = _UP_TO_LAST_SEPARATOR.sub("", doi.lower())
    return number in (f"e{last}", normalise.number(last), last.lstrip(ascii_lowercase).lstrip("0"))


def _container(query: Fields, card: WorkSummary) -> float:
    if set(query.isbns) & set(map(normalise.isbn13, card.isbns)):
        return 4.0
    if set(query.issns) & set(map(normalise.issn, card.issns)):
        return 2.5
    stored = similarity.container_words(card)
    typed = [title for title in (query.container, query.series) if title]
    if typed and stored:
        alike = max(similarity.of_journals(one, other) for one in typed for other in stored)
        return 2.5 * alike if alike else _OTHER_JOURNAL
    return -2.5 if (query.issns and card.issns) or query.isbns or query.container else 0.0


def _is_whole_book(query: Fields, card: WorkSummary) -> bool:
    in_a_book = card.type in (
        "BookChapter",
        "ConferencePaper",
        "EncyclopaediaEntry",
        "ReportChapter",
    )
    return bool(query.isbns or query.book) and not (in_a_book or card.page or card.chapter)


def _book(query: Fields, card: WorkSummary) -> float:
    if query.page or query.chapter or (query.title and _title(query, card) < 0):
        return -FULL
    if set(query.isbns) & set(map(normalise.isbn13, card.isbns)):
        return ENOUGH
    titles = (card.title, f"{card.title} {card.subtitle}")
    alike = max(similarity.of_journals(query.container, normalise.journal_words(t)) for t in titles)
    if alike <= similarity.PARTLY or (query.isbns and card.isbns):
        return 3.0 if alike else -FULL
    wholes = similarity.container_words(card)
    in_series = query.series and any(
        similarity.of_journals(query.series, whole) for whole in wholes
    )
    return 5.5 if in_series else 4.5


def _author(query: Fields, card: WorkSummary) -> float:
    if not (query.author and card.authors):
        return 0.0
    first, *others = (
        similarity.of_families(query.author, normalise.family_words(a)) for a in card.authors
    )
    if first:
        return 3.0 * first
    # A consortium's paper is often cited by one of its members.
    return 0.0 if 1.0 in others else -1.0 if similarity.is_group(card.authors[0]) else -3.0


def _year(query: Fields, card: WorkSummary) -> float:
    if not (query.year and card.years):
        return 0.0
    off = min(abs(query.year - year) for year in card.years)
    return (1.5, 1.0)[off] if off <= 1 else -2.5


def _title(query: Fields, card: WorkSummary) -> float:
    if not query.title:
        return 0.0
    whole = [
        normalise.squashed(title) for title in (f"{card.title} {card.subtitle}", *card.other_titles)
    ]
    main = normalise.squashed(card.title)
    alike = max(fuzz.ratio(query.title, title) for title in (*whole, main))
    digits = "".join(filter(str.isdigit, query.title))
    if alike < 100 and all(
        digits != "".join(filter(str.isdigit, title)) for title in (*whole, main)
    ):
        alike -= 15
    if alike < 90 and len(main) >= 12 and main == query.title_start and not card.subtitle:
        alike = 90
    if (
        alike < 90
        and len(query.title) >= 12
        and normalise.squashed(card.title.partition(":")[0]) == query.title
    ):
        alike = 90
    if similarity.is_notice(query.title[:30]) != similarity.is_notice(main[:30]):
        return -5.0
    return 4.0 + (alike - 90) * 0.3 if alike >= 90 else 0.0 if alike >= 78 else -5.0

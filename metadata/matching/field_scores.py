"""Scores a candidate work against a citation that is given as fields.

Each field that both sides have adds points if they agree, and takes points away if they do not.
A candidate needs `ENOUGH` points. For example, the same journal (2.5), first author (3), volume
(2), first page (3) and year (1.5) make 12. Another volume, first page, year, edition, chapter or
number in the title rules a candidate out, and it scores 0.
"""

from rapidfuzz import fuzz

from metadata.index import normalise
from metadata.index.summaries import WorkSummary, pages_of
from metadata.matching import numerals, preprints, similarity
from metadata.matching.numerals import Agreement
from metadata.matching.parsing import Fields
from metadata.matching.similarity import names_article

ENOUGH = 7.0  # The fewest points that make a match.
FULL = 12.0  # The points that are reported as a score of 1.

# Points for the first page.
_SAME_PAGE = 3.0  # It is the first page, the article number, or the end of the DOI.
_SAME_PAGE_BUT_FOR_SECTION = 1.0  # One side lacks the section's letter: 940 for D940.
_UNCONFIRMED_PAGE = -1.0  # The work has no first page with which to compare it.
_TRANSPOSED_PAGE = -1.5  # Two digits are swapped, in an article number or beside the same title.
_NOTICE_BY_AUTHOR_ALONE = -2.5  # Nothing but the author points to an erratum or a reply.
_CHAPTER_BY_AUTHOR_ALONE = -1.0  # A book is cited, and only the author points to a chapter.

# Points for the journal, or for the book that holds the work.
_SAME_ISBN = 4.0  # The two share an ISBN.
_SAME_ISSN = 2.5  # The two share an ISSN.
_SAME_JOURNAL = 2.5  # The titles agree. This is multiplied by their similarity.
_UNCONFIRMED_JOURNAL = -2.5  # The cited one is not the work's, but there are no titles to compare.
# This leaves a citation just short of `ENOUGH` when all else agrees, unless it gives an issue or a
# title too.
_OTHER_JOURNAL = -2.6  # The titles have nothing in common.

# Points in place of those, where the candidate is itself a book.
_BOOK_BY_ISBN = ENOUGH  # The two share an ISBN.
_BOOK_BY_TITLE_AND_SERIES = 5.5  # The titles agree, and so do the series.
_BOOK_BY_TITLE = 4.5  # The titles agree.
_BOOK_IN_DOUBT = 3.0  # The titles agree only in part, or they agree and the ISBNs differ.
_OTHER_BOOK = -FULL  # The titles differ, or the citation means a part of the book.

# Points for the first author.
_SAME_AUTHOR = 3.0  # The family names agree. This is multiplied by their similarity.
_LATER_AUTHOR = 0.0  # The cited author is among the work's, but is not the first.
_GROUP_AUTHOR = -1.0  # The work is by a consortium, which is often cited by one of its members.
_OTHER_AUTHOR = -3.0  # The cited author is none of the work's.

# Points for the other numbers.
_SAME_VOLUME = 2.0  # The volumes are equal.
_MISCOPIED_VOLUME = -3.0  # See `similarity.is_miscopied_volume`. The page must agree.
_SAME_ISSUE = 1.0  # The issues are equal.
_OTHER_ISSUE_WITH_PAGE = -0.5  # They differ, but a page is cited, and that says more.
_OTHER_ISSUE = -3.0  # They differ, and no page is cited.
_SAME_CHAPTER = 3.0  # The chapter numbers are equal.
_SAME_EDITION = 1.0  # The editions are equal.
_SAME_YEAR = 1.5  # The work was published in the cited year.
_ADJACENT_YEAR = 1.0  # It was published a year before or after.
_ADJACENT_YEAR_WITHOUT_AUTHORS = -1.0  # The same, where it has no author to confirm the cited one.

# Points for the title, by the similarity of the two in per cent.
_SAME_TITLE_PERCENT = 90  # From here up, the titles agree.
_OTHER_TITLE_PERCENT = 78  # Below this they differ. Between the two, they count for nothing.
_SAME_TITLE = 4.0  # The titles just agree.
_PER_TITLE_PERCENT = 0.3  # Added for each per cent above that, so that equal titles get 7.
_OTHER_TITLE = -5.0  # They differ, or only one of them is an erratum or a reply.

# Lengths, in characters.
_SHORTEST_MAIN_TITLE = 12  # A shorter title does not identify a work without its subtitle.
_NOTICE_WITHIN = 30  # How far into a title we look for a word such as "erratum".

_PARTS_OF_BOOKS = ("BookChapter", "ConferencePaper", "EncyclopaediaEntry", "ReportChapter")


def score(query: Fields, doi: str, card: WorkSummary) -> float:
    """Return the points of the work with this DOI and summary; 0 if it is ruled out."""
    year_points = _year_points(query, card)
    page_points = _page_points(query, doi, card)
    if year_points is None or page_points is None:
        return 0.0
    same_page = page_points > 0
    volume_points = _volume_points(query, doi, card, same_page)
    if volume_points is None:
        return 0.0
    title_points = _title_points(query, card, same_page)
    if title_points is None:
        return 0.0
    if _numbers_differ(query.edition, card.edition) or _numbers_differ(query.chapter, card.chapter):
        return 0.0

    cites_book = query.isbns or query.book
    container_points: float | None
    if cites_book and _is_whole_book(card):
        container_points = _book_points(query, card, title_points)
    else:
        if cites_book and not (query.page or query.chapter or query.title):
            if not query.author:
                return 0.0
            page_points += _CHAPTER_BY_AUTHOR_ALONE
        container_points = _container_points(query, card, same_page)
    if container_points is None:
        return 0.0

    other_issue = _OTHER_ISSUE_WITH_PAGE if page_points else _OTHER_ISSUE
    points = [
        page_points,
        container_points,
        _author_points(query, card),
        volume_points,
        _number_points(query.issue, card.issue, _SAME_ISSUE, other_issue),
        _number_points(query.chapter, card.chapter, _SAME_CHAPTER),
        _number_points(query.edition, card.edition, _SAME_EDITION),
        year_points,
        title_points,
    ]
    return sum(points)


def _numbers_differ(cited: str, stored: str) -> bool:
    return bool(cited and stored) and cited != normalise.volume(stored)


def _number_points(cited: str, stored: str, same: float, different: float = 0.0) -> float:
    """Return the points for an issue, a chapter or an edition; 0 unless both sides have one."""
    if not (cited and (number := normalise.volume(stored))):
        return 0.0
    return same if cited == number else different


def _volume_points(query: Fields, doi: str, card: WorkSummary, same_page: bool) -> float | None:
    """Return the points for the volume; None if it contradicts the record."""
    cited, volume = query.volume, normalise.volume(card.volume)
    if not (cited and volume):
        return 0.0
    if cited == volume:
        return _SAME_VOLUME
    if similarity.is_other_numbering(cited, card):
        return _SAME_ISSUE
    if same_page and similarity.is_miscopied_volume(cited, bool(query.issue), doi, card):
        return _MISCOPIED_VOLUME
    return None


def _page_points(query: Fields, doi: str, card: WorkSummary) -> float | None:
    """Return the points for the first page; None if it contradicts the record."""
    if not query.page:
        return 0.0
    stored = pages_of(card)
    if query.page in stored or names_article(query.page, doi):
        return _SAME_PAGE
    if any(normalise.same_but_for_section(query.page, page) for page in stored):
        return _SAME_PAGE_BUT_FOR_SECTION
    if not stored:
        is_number = query.page.isdigit() and len(query.page) > similarity.LONGEST_PAGE
        is_other = is_number or similarity.names_other_article(query.page, doi)
        return None if is_other else _UNCONFIRMED_PAGE
    # An article that has only a number, or no issue yet, is often cited by page 1.
    if query.page == "1" and (similarity.has_article_number(card) or not query.volume):
        return _UNCONFIRMED_PAGE
    # Software that wants a page for such an article may also repeat its volume.
    if query.page == query.volume and card.number and card.page in ("", card.number):
        return _UNCONFIRMED_PAGE
    # With no title to show otherwise, pages 635 and 653 may be two articles by one author.
    is_transposed = any(similarity.is_transposed(query.page, page) for page in stored)
    if is_transposed and (query.title or not card.last_page):
        return _TRANSPOSED_PAGE
    return None


def _container_points(query: Fields, card: WorkSummary, same_page: bool) -> float | None:
    """Return the points for the journal or book; None if another version of the work is cited."""
    if preprints.is_preprint(card):
        return _preprint_points(query, card)
    if card.type == "JournalArticle" and not same_page and preprints.is_marked(query.container):
        return None
    if _shares_isbn(query, card):
        return _SAME_ISBN
    if set(query.issns) & set(map(normalise.issn, card.issns)):
        return _SAME_ISSN
    stored = similarity.container_words(card)
    cited = [title for title in (query.container, query.series) if title]
    if cited and stored:
        alike = max(similarity.of_journals(title, other) for title in cited for other in stored)
        return _SAME_JOURNAL * alike if alike else _OTHER_JOURNAL
    if (query.issns and card.issns) or query.isbns or query.container:
        return _UNCONFIRMED_JOURNAL
    return 0.0


def _preprint_points(query: Fields, card: WorkSummary) -> float | None:
    if preprints.is_marked(query.container):
        return _SAME_JOURNAL if preprints.names_server(query.container, card) else 0.0
    if query.volume or query.isbns:
        return None
    if query.container:
        return _SAME_JOURNAL if preprints.names_server(query.container, card) else None
    return None if query.issns else preprints.UNNAMED_SOURCE


def _shares_isbn(query: Fields, card: WorkSummary) -> bool:
    return not set(query.isbns).isdisjoint(map(normalise.isbn13, card.isbns))


def _is_whole_book(card: WorkSummary) -> bool:
    """Return whether the work could be a whole book: nothing marks it as a part of one."""
    return not (card.type in _PARTS_OF_BOOKS or card.page or card.chapter)


def _book_points(query: Fields, card: WorkSummary, title_points: float) -> float:
    """Return the points for a candidate that may itself be the cited book."""
    if query.page or query.chapter or title_points < 0:
        return _OTHER_BOOK
    if _shares_isbn(query, card):
        return _BOOK_BY_ISBN
    alike = max(
        similarity.of_journals(query.container, normalise.journal_words(title))
        for title in (card.title, f"{card.title} {card.subtitle}")
    )
    if not alike:
        return _OTHER_BOOK
    if alike <= similarity.PARTLY or (query.isbns and card.isbns):
        return _BOOK_IN_DOUBT
    series = similarity.container_words(card)
    if any(similarity.of_journals(query.series, title) for title in series):
        return _BOOK_BY_TITLE_AND_SERIES
    return _BOOK_BY_TITLE


def _author_points(query: Fields, card: WorkSummary) -> float:
    if not (query.author and card.authors):
        return 0.0
    first_author = card.authors[0]
    if alike := similarity.of_families(query.author, normalise.family_words(first_author)):
        return _SAME_AUTHOR * alike
    for name in card.authors[1:]:
        if similarity.of_families(query.author, normalise.family_words(name)) == similarity.SAME:
            return _LATER_AUTHOR
    if similarity.is_group(first_author):
        return _GROUP_AUTHOR
    return _OTHER_AUTHOR


def _year_points(query: Fields, card: WorkSummary) -> float | None:
    """Return the points for the year; None if it is more than one off."""
    if not (query.year and card.years):
        return 0.0
    years_apart = min(abs(query.year - year) for year in card.years)
    if years_apart == 0:
        return _SAME_YEAR
    if years_apart > 1:
        return None
    if query.author and not card.authors:
        return _ADJACENT_YEAR_WITHOUT_AUTHORS
    return _ADJACENT_YEAR


def _title_points(query: Fields, card: WorkSummary, same_page: bool) -> float | None:
    """Return the points for the title; None if its numbers show that another work is cited."""
    if same_page and not query.title:
        return 0.0
    main_title = normalise.squashed(card.title)
    is_notice = similarity.is_notice(main_title[:_NOTICE_WITHIN])
    if not query.title:
        return _NOTICE_BY_AUTHOR_ALONE if is_notice else 0.0
    if similarity.is_notice(query.title[:_NOTICE_WITHIN]) != is_notice:
        return _OTHER_TITLE

    titles = (f"{card.title} {card.subtitle}", card.title, *card.other_titles)
    forms = [normalise.title_words(title) for title in titles]
    percent, nearest = max((fuzz.ratio(query.title, "".join(form)), form) for form in forms)
    same_but_for_subtitle = _same_but_for_subtitle(query, card, main_title)
    if percent < _OTHER_TITLE_PERCENT and not same_but_for_subtitle:
        return _OTHER_TITLE
    left_out = card.subtitle if nearest is forms[1] else ""
    agreement = numerals.compare_titles(query.title_words, nearest, normalise.title_words(left_out))
    if agreement is Agreement.DIFFERENT or (agreement is Agreement.ONE_SIDED and not same_page):
        return None
    if percent < 100:
        in_digits = fuzz.ratio(numerals.in_digits(query.title_words), numerals.in_digits(nearest))
        percent = max(percent, in_digits)
    if percent >= _SAME_TITLE_PERCENT:
        return _SAME_TITLE + (percent - _SAME_TITLE_PERCENT) * _PER_TITLE_PERCENT
    return _SAME_TITLE if same_but_for_subtitle else 0.0


def _same_but_for_subtitle(query: Fields, card: WorkSummary, main_title: str) -> bool:
    """Return whether the titles are equal, except that only one side gives a subtitle."""
    only_cited_has_one = main_title == query.title_start and not card.subtitle
    if only_cited_has_one and len(main_title) >= _SHORTEST_MAIN_TITLE:
        return True
    if len(query.title) < _SHORTEST_MAIN_TITLE:
        return False
    return normalise.squashed(card.title.partition(":")[0]) == query.title

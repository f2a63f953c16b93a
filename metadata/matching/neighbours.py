"""What the other works of a journal say of a candidate, where its own record cannot settle a match."""

from collections.abc import Callable, Iterable, Iterator

from metadata.index import keys, normalise
from metadata.index.keys import Span, year_slot
from metadata.index.match_keys import author_stem, minor_slots, place_stem
from metadata.index.summaries import WorkSummary
from metadata.matching import candidates, similarity
from metadata.matching.candidates import Candidate

# Two notes may share two pages. Two works cannot both fill so many.
_FEWEST_UNSHARED_PAGES = 3
# An author's other articles are looked for within so many years of the candidate.
_YEARS_AROUND = 10


def with_disputed_pages(works: Iterable[Candidate]) -> set[int]:
    """Return the ids of the works whose pages a work by other authors has too, in the same volume.

    One of the two records is then wrong, as when a publisher's export repeats a row's pages.
    """
    return _with_neighbour(works, _same_place, _claims_pages)


def by_regular_authors(works: Iterable[Candidate]) -> set[int]:
    """Return the ids of the works whose first author has another in the journal, in another volume.

    A family name may be a stranger's, so the two works must also share a co-author.
    """
    return _with_neighbour(works, _same_author, _is_by_same_team)


def _with_neighbour(
    works: Iterable[Candidate],
    spans_of: Callable[[WorkSummary], Iterable[Span]],
    test: Callable[[WorkSummary, WorkSummary], bool],
) -> set[int]:
    """Return the ids of the works that pass the test with another of their journal, in their spans."""
    asked = {work.id: (work.card, list(spans_of(work.card))) for work in works}
    ids_by_span = candidates.read_spans(span for _, spans in asked.values() for span in spans)
    others = candidates.with_ids(set().union(*ids_by_span.values()))
    found = set()
    for id_, (card, spans) in asked.items():
        ids = {other for span in spans for other in ids_by_span.get(span, ())} - {id_}
        near = [others[other].card for other in ids if other in others]
        if any(_in_one_journal(card, other) and test(card, other) for other in near):
            found.add(id_)
    return found


def _in_journal(stem: int, card: WorkSummary, years_around: int) -> Iterator[Span]:
    """Yield a stem's ranges for the works of about this year, in journals with this first letter."""
    journal = normalise.journal_words(card.container)
    if journal and card.year:
        low, high = minor_slots(journal[0][0])
        for year in range(card.year - years_around, card.year + years_around + 1):
            yield Span(keys.key(stem, year_slot(year), low), keys.key(stem, year_slot(year), high))


def _in_one_journal(card: WorkSummary, other: WorkSummary) -> bool:
    return normalise.journal_words(card.container) == normalise.journal_words(other.container)


def _same_place(card: WorkSummary) -> Iterable[Span]:
    page = normalise.page(card.page)
    length = similarity.count_pages(page, normalise.page(card.last_page))
    # In some journals every article starts on page 1.
    if card.number or page == "1" or length < _FEWEST_UNSHARED_PAGES:
        return ()
    return _in_journal(place_stem(normalise.volume(card.volume), page), card, 0)


def _claims_pages(card: WorkSummary, other: WorkSummary) -> bool:
    place, other_place = ((one.volume, one.issue, one.page, one.last_page) for one in (card, other))
    is_by_others = bool(other.authors) and set(card.authors).isdisjoint(other.authors)
    return place == other_place and is_by_others and card.title != other.title


def _same_author(card: WorkSummary) -> Iterable[Span]:
    if len(card.authors) < 2 or not (family := normalise.family_words(card.authors[0])):
        return ()
    return _in_journal(author_stem(family[-1]), card, _YEARS_AROUND)


def _is_by_same_team(card: WorkSummary, other: WorkSummary) -> bool:
    if card.volume == other.volume or card.authors[:1] != other.authors[:1]:
        return False
    # A correction has its article's authors, and is no further article of theirs.
    if similarity.is_notice(normalise.squashed(other.title)):
        return False
    return not set(card.authors[1:]).isdisjoint(other.authors[1:])

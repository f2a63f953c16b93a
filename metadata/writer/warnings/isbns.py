"""`shared-identifier`: a book has the ISBN of a different book."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

import msgspec
from msgspec import Struct

from metadata.index.entries import identifier_key
from metadata.index.normalise import squashed
from metadata.index.summaries import WorkSummary
from metadata.writer.plan import Plan, Step
from metadata.writer.warnings import comparing
from ra.db import sql
from ra.handles.values import Values, alias_of
from schemas.faults import join_words, quoted
from schemas.model.work import Work
from schemas.validation.identifiers import comparable

# The types of work that have an ISBN of their own. A chapter only repeats its book's.
_BOOK_TYPES = frozenset(
    {"Book", "Ebook", "PrintedBook", "ConferenceProceedings", "Report", "Thesis"}
)
# A book's chapters are filed under its ISBN too. The oldest entries are searched, as a book is
# nearly always registered before its chapters.
_MOST_SEARCHED = 200
_MOST_COMPARED = 10
_MOST_NAMED_ISBNS = 5
# A book is read apart from this, and once, as it may be filed under thousands of the keys.
_IDS_WITH_IDENTIFIER = f"""
    SELECT wanted.key, book.id
    FROM unnest(%s::bigint[]) AS wanted(key), LATERAL (
        SELECT filed.id
        FROM (SELECT declaration_id AS id FROM metadata_lookup WHERE key = wanted.key
              ORDER BY declaration_id LIMIT {_MOST_SEARCHED}) AS filed,
        LATERAL (SELECT FROM metadata_declaration
                 WHERE id = filed.id AND handle_id IS NOT NULL
                   AND string_to_array(terms, ' ') && %s::text[] OFFSET 0) AS d
        ORDER BY filed.id LIMIT {_MOST_COMPARED}
    ) AS book
"""
_BOOKS = """
    SELECT wanted.id, h.name, d.card, d.keys, h.values
    FROM unnest(%s::bigint[]) AS wanted(id),
    LATERAL (SELECT card, keys FROM metadata_declaration WHERE id = wanted.id OFFSET 0) AS d,
    LATERAL (SELECT name, "values" FROM handles_handle WHERE id = wanted.id OFFSET 0) AS h
"""
_decode_summary = msgspec.json.Decoder(WorkSummary).decode
_decode_values = msgspec.json.Decoder(Values).decode


class Book(Struct, frozen=True):
    """What is needed to compare a book with another."""

    name: str
    summary: WorkSummary
    # Its index keys, which tell what it links to.
    keys: Collection[int]
    # In their `comparable` form.
    isbns: frozenset[str]

    @classmethod
    def of(cls, name: str, summary: WorkSummary, keys: Collection[int]) -> "Book":
        return cls(name, summary, keys, frozenset(map(comparable, summary.isbns)))


@dataclass
class UnstoredBooks:
    """The books that a run has accepted and the database does not show."""

    # The index key of an ISBN, and the DOIs that have had it.
    names_by_isbn: dict[int, list[str]] = field(default_factory=dict)
    # What each DOI is after its last change; None if it has ceased to be a book with an ISBN.
    latest: dict[str, Book | None] = field(default_factory=dict)


def warn_of_shared_isbns(plan: Plan, unstored: UnstoredBooks) -> None:
    """Warn of each book that has the ISBN of a stored or an earlier book, unless they are related."""
    checked = []
    for step in plan.steps:
        name, summary = step.standing.name, step.index.card
        if summary and summary.isbns and (isbns := _own_isbns(step)):
            book = unstored.latest[name] = Book.of(name, summary, step.index.keys)
            if step.describes:
                checked.append((step, book, isbns))
        elif _was_a_book(step):
            unstored.latest[name] = None
    if not checked:
        return

    stored = _stored_books({key for _, _, isbns in checked for key in isbns}, unstored.latest)
    for step, book, isbns in checked:
        holders = {}
        for key, isbn in isbns.items():
            earlier = unstored.names_by_isbn.setdefault(key, [])
            others = stored.get(key, {}) | {name: unstored.latest[name] for name in earlier}
            others.pop(book.name, None)
            # A book is also filed under the ISBNs of works that it links to.
            found = [one for one in others.values() if one and comparable(isbn) in one.isbns]
            if found:
                holders[isbn] = found
            if len(earlier) < _MOST_COMPARED:
                earlier.append(book.name)
        for message in islice(_clash_warnings(step, book, holders), _MOST_NAMED_ISBNS):
            step.outcome.warn("shared-identifier", message)


def _own_isbns(step: Step) -> dict[int, str]:
    """Return a book's ISBNs by index key, except its set's. An alias or a hidden book has none."""
    description = step.standing.description
    if not description or description.work.type not in _BOOK_TYPES:
        return {}
    if step.standing.hidden or alias_of(step.standing.values):
        return {}
    isbns = _isbns_of(description.work)
    for container in description.work.containers:
        for key in _isbns_of(container):
            isbns.pop(key, None)
    return isbns


def _isbns_of(work: Work) -> dict[int, str]:
    return {
        identifier_key(identifier.value): identifier.value
        for identifier in work.identifiers
        if identifier.scheme == "ISBN" and comparable(identifier.value).isdecimal()
    }


def _was_a_book(step: Step) -> bool:
    """Return whether the DOI named a book before the change, without deriving its work."""
    description = step.before.description if step.before else None
    if description is None:
        return False
    if description.stored_work:
        return description.stored_work.type in _BOOK_TYPES
    return not _BOOK_TYPES.isdisjoint(getattr(description.stored_kernel, "types", ()))


def _stored_books(
    keys: Collection[int], latest: Mapping[str, Book | None]
) -> dict[int, dict[str, Book | None]]:
    """Return the books that are filed under each key, by DOI, as this run has left them."""
    type_terms = [f"type:{book_type}" for book_type in _BOOK_TYPES]
    filed = sql.execute(_IDS_WITH_IDENTIFIER, [sql.integers(keys), type_terms])
    if not filed:
        return {}
    by_id: dict[int, dict[str, Book | None]] = {}
    ids = sql.integers({id_ for _, id_ in filed})
    for id_, name, summary, index_keys, values in sql.execute(_BOOKS, [ids]):
        if name in latest:
            by_id[id_] = {name: latest[name]}
        elif not alias_of(_decode_values(values)):
            by_id[id_] = {name: Book.of(name, _decode_summary(summary), index_keys)}
    books: dict[int, dict[str, Book | None]] = {}
    for key, id_ in filed:
        books.setdefault(key, {}).update(by_id.get(id_, {}))
    return books


def _clash_warnings(step: Step, book: Book, holders: Mapping[str, list[Book]]) -> Iterator[str]:
    """Yield a message for each ISBN whose other holders include a different, unrelated book."""
    # Two editions may share all their ISBNs, so each set of holders is judged once.
    clashing_among: dict[tuple[str, ...], list[str]] = {}
    for isbn, others in holders.items():
        names = tuple(other.name for other in others)
        if names not in clashing_among:
            related = comparing.related_names(step, {other.name: other.keys for other in others})
            clashing_among[names] = [
                other.name
                for other in others
                if other.name not in related and _are_different(book.summary, other.summary)
            ]
        if clashing := clashing_among[names]:
            named = join_words(clashing[: comparing.NAMED_DOIS], "and")
            yield (
                f"The ISBN {quoted(isbn)} is also on a different book: {named}. Correct the ISBN on "
                "the book that it does not belong to, or declare a relation between the two."
            )


def _are_different(book: WorkSummary, other: WorkSummary) -> bool:
    """Return whether the books differ in title or in authors, and the other is no part of this one."""
    if squashed(book.title) in map(squashed, other.containers):
        return False
    if not comparing.share_a_title(book, other):
        return True
    if not (book.authors and other.authors):
        return False
    return not (
        comparing.has_family_name_in(book.authors, other.authors)
        or comparing.has_family_name_in(other.authors, book.authors)
    )

"""`shared-identifier`: a book has the ISBN of a different book."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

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
_BOOKS_WITH_IDENTIFIER = f"""
    SELECT wanted.key, book.name, book.card, book.keys, book.values
    FROM unnest(%s::bigint[]) AS wanted(key), LATERAL (
        SELECT h.name, d.card, d.keys, h.values
        FROM (SELECT declaration_id AS id FROM metadata_lookup WHERE key = wanted.key
              ORDER BY declaration_id LIMIT {_MOST_SEARCHED}) AS filed,
        LATERAL (SELECT card, keys FROM metadata_declaration
                 WHERE id = filed.id AND string_to_array(terms, ' ') && %s::text[] OFFSET 0) AS d,
        LATERAL (SELECT name, "values" FROM handles_handle WHERE id = filed.id OFFSET 0) AS h
        ORDER BY filed.id LIMIT {_MOST_COMPARED}
    ) AS book
"""
_decode_summary = msgspec.json.Decoder(WorkSummary).decode
_decode_values = msgspec.json.Decoder(Values).decode


class Book(Struct, frozen=True):
    """What is needed to compare a book with another."""

    name: str
    summary: WorkSummary
    # Its index keys, which tell what it links to.
    keys: Collection[int]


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
            book = unstored.latest[name] = Book(name, summary, step.index.keys)
            if step.describes:
                checked.append((step, book, isbns))
        elif _was_a_book(step):
            unstored.latest[name] = None
    if not checked:
        return

    stored = _stored_books({key for _, _, isbns in checked for key in isbns}, unstored.latest)
    for step, book, isbns in checked:
        for key, isbn in isbns.items():
            stored_books = stored.get(key, {})
            earlier = unstored.names_by_isbn.setdefault(key, [])
            others = stored_books | {name: unstored.latest[name] for name in earlier}
            if others.keys() - {book.name}:
                _warn_of_clashes(step, book, isbn, filter(None, others.values()))
            if len(earlier) < _MOST_COMPARED:
                earlier.append(book.name)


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
    rows = sql.execute(_BOOKS_WITH_IDENTIFIER, [sql.integers(keys), type_terms])
    books: dict[int, dict[str, Book | None]] = {}
    for key, name, summary, index_keys, values in rows:
        if name in latest:
            books.setdefault(key, {})[name] = latest[name]
        elif not alias_of(_decode_values(values)):
            books.setdefault(key, {})[name] = Book(name, _decode_summary(summary), index_keys)
    return books


def _warn_of_clashes(step: Step, book: Book, isbn: str, others: Iterable[Book]) -> None:
    # A book is also filed under the ISBNs of works that it links to.
    holders = [
        other
        for other in others
        if other.name != book.name and comparable(isbn) in map(comparable, other.summary.isbns)
    ]
    related = comparing.related_names(step, {other.name: other.keys for other in holders})
    clashing = [
        other.name
        for other in holders
        if other.name not in related and _are_different(book.summary, other.summary)
    ]
    if clashing:
        named = join_words(clashing[: comparing.NAMED_DOIS], "and")
        step.outcome.warn(
            "shared-identifier",
            f"The ISBN {quoted(isbn)} is also on a different book: {named}. Correct the ISBN on "
            "the book that it does not belong to, or declare a relation between the two.",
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

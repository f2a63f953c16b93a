"""Selects, counts and orders the records of `GET /dois`.

Each state is in a table of its own, so a list is a union of up to three queries. Only findable
DOIs are indexed for search. The caller's drafts and hidden DOIs are read and tested one by one.
"""

import base64
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import msgspec
from django.db import OperationalError
from psycopg.errors import QueryCanceled

from deposits.api.datacite import errors
from deposits.api.datacite.filters import Filters
from deposits.api.datacite.paging import Page
from deposits.api.datacite.states import State
from metadata import costs
from metadata.dictionary import dictionary
from metadata.drafts.models import Draft
from metadata.index.entries import index_of
from metadata.models import HiddenDeclaration
from metadata.search.conditions import INDEXED_TERMS
from metadata.search.engine import MATCHES_FOR_A_REQUEST
from metadata.writer import Actor
from ra.db import sql
from ra.web.api import ProblemError
from schemas.datacite import vocabulary
from schemas.datacite.terms import RESOURCE_TYPES
from schemas.datacite.to_record import SOURCE
from schemas.dictionary import Dictionary
from schemas.faults import quoted, use_one_of
from schemas.model.description import Description

_MOST_TESTED = 20_000
_LARGEST_TOTAL = 2**53
_CITATIONS = "(SELECT count(DISTINCT citing_id) FROM metadata_citation WHERE cited_id = d.id)"
_STATED_TYPE = "d.description::json #>> '{work,general_type}'"

# The SQL for each fact that a list is filtered or sorted by. The table is `d`, and its handle `h`.
_DOI_COLUMNS = {
    "name": "h.key",
    "member": "h.owner_id",
    "created": "h.allocated_at",
    "updated": "d.changed_at",
    "published": "coalesce((d.card::json #>> '{years,0}')::int, 0)",
    "title": "lower(left(d.card::json ->> 'title', 200)) COLLATE \"C\"",
    "citation-count": _CITATIONS,
}
_DRAFT_COLUMNS = {
    "name": "d.key",
    "member": "d.member_id",
    "created": "d.created_at",
    "updated": "d.updated_at",
    "published": "0",
    "title": 'lower(left(d.title, 200)) COLLATE "C"',
    "citation-count": "0::bigint",
}
_TABLES = {
    State.FINDABLE: "metadata_declaration AS d LEFT JOIN handles_handle AS h ON h.id = d.id",
    State.REGISTERED: "metadata_hiddendeclaration AS d LEFT JOIN handles_handle AS h ON h.id = d.id",
    State.DRAFT: "metadata_draft AS d",
}
# The type of each order's values, which a cursor holds.
_ORDERS: dict[str, type] = {
    "name": str,
    "created": datetime,
    "updated": datetime,
    "published": int,
    "title": str,
    "citation-count": int,
}


class Entry(NamedTuple):
    """One line of a list: the id of a handle, or of a draft."""

    id: int
    is_draft: bool


class Listing(NamedTuple):
    """One page of a list."""

    entries: list[Entry]
    total: int
    # Empty on the last page, and when paging by number.
    next_cursor: str


class _Cursor(NamedTuple):
    """Where the last page ended. It carries the total, so that only the first page counts."""

    value: Any
    key: str
    total: int


@dataclass(frozen=True)
class _Order:
    """What a list is sorted by. Equal values are in the order of their names."""

    fact: str
    descending: bool

    @classmethod
    def of(cls, sort: str, page: Page) -> "_Order":
        # A name never changes, so a walk by cursor misses nothing that is updated meanwhile.
        sort = sort or ("-updated" if page.cursor is None else "name")
        fact = sort.removeprefix("-").replace("_", "-")
        if fact not in _ORDERS:
            raise errors.bad_parameter("sort", f"is {quoted(sort)}; {use_one_of(fact, _ORDERS)}")
        return cls(fact, sort.startswith("-"))

    @property
    def clause(self) -> str:
        return "ORDER BY value DESC, key DESC" if self.descending else "ORDER BY value, key"


def select(reader: Actor | None, filters: Filters, sort: str, page: Page) -> Listing:
    """Return a page of the records that the reader may see. Call it in a transaction."""
    order = _Order.of(sort, page)
    cursor = _read_cursor(page.cursor, order) if page.cursor else None
    states = filters.states if reader else filters.states & {State.FINDABLE}
    if not states:
        return Listing([], 0, "")
    try:
        sql.execute("SET LOCAL statement_timeout = '10s'")
        selections = [_Selection(state, reader, filters) for state in sorted(states)]
        total = cursor.total if cursor else sum(selection.count() for selection in selections)
        rows = _rows(selections, order, page, cursor)
    except OperationalError as error:
        if not isinstance(error.__cause__, QueryCanceled):
            raise
        message = "The list took too long; add a filter, or page with page[cursor]=1."
        raise ProblemError(503, "too-broad", message) from None
    if cursor is None:
        costs.charge_requests(total // MATCHES_FOR_A_REQUEST)
    next_cursor = ""
    if page.cursor is not None and 0 < page.size < len(rows):
        value, key = rows[page.size - 1][:2]
        next_cursor = _write_cursor(_Cursor(value, key, total))
    return Listing([Entry(*row[2:]) for row in rows[: page.size]], total, next_cursor)


def _rows(
    selections: list["_Selection"], order: _Order, page: Page, cursor: _Cursor | None
) -> list[Any]:
    """Return the page's rows, and the first of the next page."""
    queries, values = [], []
    for selection in selections:
        query, own_values = selection.query(order, cursor)
        queries.append(f"({query} {order.clause} LIMIT {page.offset + page.size + 1})")
        values += own_values
    union = " UNION ALL ".join(queries)
    return sql.execute(
        f"SELECT * FROM ({union}) AS found {order.clause} OFFSET %s LIMIT %s",
        [*values, page.offset, page.size + 1],
    )


class _Selection:
    """The records in one state that meet the filters, and that the reader may see."""

    def __init__(self, state: State, reader: Actor | None, filters: Filters) -> None:
        self._state = state
        self._columns = _DRAFT_COLUMNS if state == State.DRAFT else _DOI_COLUMNS
        self._conditions = ["true"]
        self._values: list[Any] = []
        self._filter_names(filters)
        self._filter_history(filters)
        if state == State.FINDABLE:
            self._require("d.handle_id IS NOT NULL")
            self._filter_indexed(filters)
            return
        assert reader is not None
        if reader.member_id is not None:
            self._require(f"{self._columns['member']} = %s", reader.member_id)
        if reader.only_prefix:
            self._require("d.prefix = %s", reader.only_prefix)
        if filters.terms or filters.resource_types:
            self._filter_one_by_one(filters)

    def count(self) -> int:
        return int(sql.execute(f"SELECT count(*) {self._source}", self._values)[0][0])

    def query(self, order: _Order, after: _Cursor | None) -> tuple[str, list[Any]]:
        """Return the SQL for the records after a cursor, unsorted, and its values."""
        value, key = self._columns[order.fact], self._columns["name"]
        is_draft = self._state == State.DRAFT
        query = f"SELECT {value} AS value, {key} AS key, d.id, {is_draft} {self._source}"
        if not is_draft:
            # This lets PostgreSQL start from the handles, which have the index on names.
            query += " AND h.id IS NOT NULL"
        if after is None:
            return query, self._values
        sign = "<" if order.descending else ">"
        query += f" AND ({value}, {key}) {sign} (%s, %s)"
        return query, [*self._values, after.value, after.key]

    @property
    def _source(self) -> str:
        return f"FROM {_TABLES[self._state]} WHERE {' AND '.join(self._conditions)}"

    def _require(self, condition: str, *values: Any) -> None:
        self._conditions.append(condition)
        self._values += values

    def _filter_names(self, filters: Filters) -> None:
        key = self._columns["name"]
        for keys in filters.keys:
            self._require(f"{key} = ANY(%s::text[])", keys)
        for start in filters.key_starts:
            self._require(f"{key} BETWEEN %s AND %s", start, start + "\U0010ffff")
        for prefixes in filters.prefixes:
            self._require("d.prefix = ANY(%s::text[])", prefixes)
        for member_ids in filters.member_ids:
            self._require(f"{self._columns['member']} = ANY(%s::bigint[])", member_ids)

    def _filter_history(self, filters: Filters) -> None:
        for period in filters.periods:
            if period.start:
                self._require(f"{self._columns[period.event]} >= %s", period.start)
            if period.end:
                self._require(f"{self._columns[period.event]} < %s", period.end)
        if filters.fewest_citations:
            self._require(f"{self._columns['citation-count']} >= %s", filters.fewest_citations)

    def _filter_indexed(self, filters: Filters) -> None:
        for choice in filters.terms:
            self._require(f"{INDEXED_TERMS} && %s::text[]", choice)
        for wanted in filters.resource_types:
            # The index has our own type, which DataCite's `Text` does not decide. So it only narrows
            # the search, and the type that a record states has the last word.
            terms = dictionary()
            mapped = [kind for kind in _our_types(terms) if _general_type(kind, terms) in wanted]
            stated = {
                vocabulary.creation_type(general, words)
                for general in wanted
                for words in ("", *RESOURCE_TYPES.names)
            }
            self._require(f"{INDEXED_TERMS} && %s::text[]", _type_terms([*mapped, *stated]))
            self._require(
                f"coalesce({_STATED_TYPE} = ANY(%s::text[]), {INDEXED_TERMS} && %s::text[])",
                wanted,
                _type_terms(mapped),
            )

    def _filter_one_by_one(self, filters: Filters) -> None:
        statement = f"SELECT d.id {self._source} LIMIT {_MOST_TESTED + 1}"
        ids = [found for (found,) in sql.execute(statement, self._values)]
        if len(ids) > _MOST_TESTED:
            message = (
                f"Words, years and types are sought in at most {_MOST_TESTED:,} records in the "
                f"state {self._state}; add state=findable, or a filter such as created."
            )
            raise ProblemError(400, "too-broad", message)
        terms = dictionary()
        matches = [
            found
            for found, name, description in self._descriptions(ids)
            if description and _meets(filters, name, description, terms)
        ]
        self._require("d.id = ANY(%s::bigint[])", sql.integers(matches))

    def _descriptions(self, ids: list[int]) -> Iterator[tuple[int, str, Description | None]]:
        if self._state == State.DRAFT:
            for draft in Draft.objects.filter(id__in=ids).iterator(100):
                yield draft.pk, draft.name, draft.content.description
        else:
            hidden = HiddenDeclaration.objects.filter(id__in=ids)
            yield from hidden.values_list("id", "name", "description").iterator(100)


def _meets(filters: Filters, name: str, description: Description, terms: Dictionary) -> bool:
    """Return whether a record has the words, years and types that the filters ask for."""
    held = set(index_of(name, description).terms.split())
    work = description.work
    general_type = work.general_type
    if not general_type and work.source != SOURCE:
        general_type = _general_type(work.type, terms)
    has_terms = all(held.intersection(choice) for choice in filters.terms)
    return has_terms and all(general_type in wanted for wanted in filters.resource_types)


def _our_types(terms: Dictionary) -> list[str]:
    return [*terms.lists["creationType"].terms, "Party"]


def _general_type(our_type: str, terms: Dictionary) -> str:
    return terms.mapped("creationType", our_type, "datacite") or "Other"


def _type_terms(our_types: list[str]) -> list[str]:
    return [f"type:{kind}" for kind in our_types]


def _write_cursor(cursor: _Cursor) -> str:
    return base64.urlsafe_b64encode(msgspec.json.encode(cursor)).decode().rstrip("=")


def _read_cursor(text: str, order: _Order) -> _Cursor:
    refusal = errors.bad_parameter("page[cursor]", "is not one of ours; send 1, and follow `next`")
    try:
        written = base64.urlsafe_b64decode(text + "==")
        value, key, total = msgspec.json.decode(written, type=tuple[str | int, str, int])
        cursor = _Cursor(msgspec.convert(value, _ORDERS[order.fact]), key, total)
    except (ValueError, msgspec.DecodeError):
        raise refusal from None
    if "\0" in f"{value}{key}" or not 0 <= total <= _LARGEST_TOTAL:
        raise refusal
    return cursor

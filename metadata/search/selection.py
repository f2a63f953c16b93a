"""Counts, sorts and pages the records that meet some conditions.

PostgreSQL keeps no statistics of the terms, as gathering them would slow deposits. So the index to
start from is chosen here, by trying the conditions on a sample of the table.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from django.db import OperationalError, connections, transaction
from psycopg.errors import QueryCanceled

from metadata.search.conditions import Access, Condition, Parameters
from ra.db import replica, sql
from ra.web.api import ProblemError

# If this many of the next records hold a page of matches, that is the quickest way to it.
SCANNED_FIRST = 2_000
# The same for each wanted record, where matches are known to be many.
_SCANNED_FOR_EACH = 100
# How many pages are read to choose an index, and to tell whether the matches are many.
_SAMPLED_PAGES = 100
_COUNTED_PAGES = 600
# If this share of the records match, to read them all is quicker than to ask an index.
_MOST = 0.4

_SETTINGS = {
    "statement_timeout": "10s",
    "enable_seqscan": "off",
    "jit": "off",
    "max_parallel_workers_per_gather": "0",
}
_SET = "SELECT set_config(name, value, true) FROM unnest(%s::text[], %s::text[]) AS s(name, value)"
_TABLE = "metadata_declaration AS d"


class Row(NamedTuple):
    """A record's place in an order."""

    key: Any
    id: int


@dataclass(frozen=True)
class Order:
    """What records are sorted by. Those with the same key are in the order of their ids."""

    key: str
    sql_type: str
    descending: bool
    # Where an index gives the first records of the order: the tables to read, and the key and the
    # id as that index has them.
    indexed: tuple[str, str, str] | None = None
    # Where that index leaves out the records whose key is 0: the condition for those that it has.
    nonzero: Condition | None = None

    @classmethod
    def by_column(cls, column: str, sql_type: str, descending: bool) -> "Order":
        """Return the order of a column that has an index."""
        return cls(column, sql_type, descending, (_TABLE, column, "d.id"))

    @property
    def direction(self) -> str:
        return "DESC" if self.descending else "ASC"


@contextmanager
def searching() -> Iterator[None]:
    """Run a block's statements with the settings for searches, or raise ProblemError (503)."""
    is_nested = connections[replica.current()].in_atomic_block
    try:
        with transaction.atomic(replica.current()):
            sql.execute(_SET, [list(_SETTINGS), list(_SETTINGS.values())])
            yield
            if is_nested:  # A search writes nothing, and this takes its settings back.
                transaction.set_rollback(True, replica.current())
    except OperationalError as error:
        if not isinstance(error.__cause__, QueryCanceled):
            raise
        message = "The search took too long; add a word or a filter."
        raise ProblemError(503, "too-broad", message) from None


class Selection:
    """The records that meet all of some conditions. Use it inside `searching`."""

    def __init__(self, conditions: Sequence[Condition], parameters: Parameters) -> None:
        self.conditions = conditions
        self.parameters = parameters

    def narrowed(self, *more: Condition) -> "Selection":
        """Return those of the records that meet further conditions."""
        return Selection([*self.conditions, *more], self.parameters)

    @cached_property
    def source(self) -> str:
        """The SQL from `FROM` on that gives the records as `d`. It ends in a condition."""
        if not self._start:
            return f"FROM {_TABLE} WHERE {_tests(self.conditions)}"
        indexed = " AND ".join(condition.indexed for condition in self._start)
        others = [condition for condition in self.conditions if condition not in self._start]
        # `OFFSET 0` keeps PostgreSQL to the index that was chosen.
        return f"FROM (SELECT * FROM {_TABLE} WHERE {indexed} OFFSET 0) AS d WHERE {_tests(others)}"

    def select(self, statement: str) -> list[Any]:
        """Run a statement that names the selection's parameters."""
        return sql.execute(statement, self.parameters)

    def count(self, up_to: int) -> int:
        """Return the number of the records, or `up_to` if there are more."""
        matches = f"SELECT {self.source} LIMIT {up_to:d}"
        return int(self.select(f"SELECT count(*) FROM ({matches}) AS matches")[0][0])

    def is_surely_more_than(self, bound: int) -> bool:
        """Return whether a sample shows that the records are more, which saves counting them.

        Each of the table's pages is sampled by itself, with one chance. So few records lie on at
        most as many pages, and the sample would hold so many of those less than once in 10^9 times.
        """
        if self._with(Access.WORDS) or not self._is_worth_scanning():
            return False
        expected = f"{bound:d} * {_share_of_pages(_COUNTED_PAGES)}"
        return bool(
            self.select(f"""
                SELECT count(DISTINCT (d.ctid::text::point)[0]) > {expected} + 6 * sqrt({expected}) + 12
                FROM {_some_pages(_COUNTED_PAGES)} REPEATABLE (0) WHERE {_tests(self.conditions)}
            """)[0][0]
        )

    def page(
        self, order: Order, size: int, offset: int = 0, after: Row | None = None, scanned: int = 0
    ) -> list[Row]:
        """Return the records that follow `after`, or the start, in this order.

        It first looks for them among the `scanned` next records of the whole table.
        """
        end = f"ORDER BY 1 {order.direction}, 2 {order.direction} OFFSET {offset:d} LIMIT {size:d}"
        if scanned and order.indexed and self._is_worth_scanning():
            if order.nonzero:
                return self._in_two_parts(order, order.nonzero, offset + size, after)[offset:]
            tables, key, id_ = order.indexed
            ranges = [condition for condition in self.conditions if condition.column == key]
            following = f"""
                SELECT d.*, {key} AS sort_key, {id_} AS sort_id FROM {tables}
                WHERE {self._follows(after, order, key, id_)} AND {_tests(ranges)}
                ORDER BY {key} {order.direction}, {id_} {order.direction} LIMIT {scanned:d}"""
            tests = _tests(self.conditions)
            rows = self.select(
                f"SELECT sort_key, sort_id FROM ({following}) AS d WHERE {tests} {end}"
            )
            if len(rows) == size:
                return [Row(*row) for row in rows]
        follows = self._follows(after, order, order.key, "d.id")
        rows = self.select(f"SELECT {order.key}, d.id {self.source} AND {follows} {end}")
        return [Row(*row) for row in rows]

    def sample(self, size: int, is_large: bool) -> list[int]:
        """Return the ids of some of the records, at random."""
        end = f"ORDER BY random() LIMIT {size:d}"
        if is_large and self._is_worth_scanning():
            pages = _some_pages(size * _SCANNED_FOR_EACH // 2)
            rows = self.select(f"SELECT d.id FROM {pages} WHERE {_tests(self.conditions)} {end}")
            if len(rows) == size:
                return [id_ for (id_,) in rows]
        return [id_ for (id_,) in self.select(f"SELECT d.id {self.source} {end}")]

    def _in_two_parts(
        self, order: Order, nonzero: Condition, size: int, after: Row | None
    ) -> list[Row]:
        """Return the next records of an order whose index leaves out those with a key of 0.

        Those are in the order of their ids, for which there is an index too.
        """
        parts = [False, True] if order.descending else [True, False]
        if after:
            parts = parts[parts.index(after.key == 0) :]
        found: list[Row] = []
        for is_zero in parts:
            wanted = size - len(found)
            if not wanted:
                break
            if is_zero:
                part = self.narrowed(Condition(f"{order.key} = 0"))
                by_id = Order.by_column("d.id", "bigint", order.descending)
                rows = part.page(by_id, wanted, 0, after, scanned_for(wanted))
                found += [Row(0, row.id) for row in rows]
            else:
                part, by_key = self.narrowed(nonzero), replace(order, nonzero=None)
                found += part.page(by_key, wanted, 0, after, scanned_for(wanted))
            after = None
        return found

    def _is_worth_scanning(self) -> bool:
        return not (self._with(Access.FEW) or self._with(Access.ALTERNATIVES))

    def _follows(self, after: Row | None, order: Order, key: str, id_: str) -> str:
        if after is None:
            return "true"
        sign = "<" if order.descending else ">"
        last_id = self.parameters.add(after.id, "bigint")
        if key == id_:
            return f"{id_} {sign} {last_id}"
        return (
            f"({key}, {id_}) {sign} ({self.parameters.add(after.key, order.sql_type)}, {last_id})"
        )

    def _with(self, *accesses: Access) -> list[Condition]:
        return [condition for condition in self.conditions if condition.access in accesses]

    @cached_property
    def _start(self) -> list[Condition]:
        """The conditions to ask an index for. None, if to read the whole table is quicker."""
        if first := self._with(Access.FEW) or self._with(Access.ALTERNATIVES):
            return first[:1]
        choices = [[condition] for condition in self._with(Access.IDS)]
        if terms := self._with(Access.WORDS, Access.FACTS):
            choices.append(terms)
        choices += [[condition] for condition in self._with(Access.RANGE)]
        if not choices:
            return []
        if choices == [terms] and self._with(Access.WORDS):
            return terms
        shares = ", ".join(
            f"count(*) FILTER (WHERE {_tests(choice)})::float8 / greatest(count(*), 1)"
            for choice in choices
        )
        found = self.select(f"SELECT {shares} FROM {_some_pages(_SAMPLED_PAGES)} REPEATABLE (0)")[0]
        return choices[found.index(min(found))] if min(found) < _MOST else []


def scanned_for(wanted: int) -> int:
    """Return how many records to look through for so many matches, where matches are many."""
    return max(SCANNED_FIRST, wanted * _SCANNED_FOR_EACH)


def _tests(conditions: Sequence[Condition]) -> str:
    return " AND ".join(f"({condition.test})" for condition in conditions) or "true"


def _some_pages(count: int) -> str:
    """Return the SQL for about so many of the table's pages, chosen at random."""
    return f"{_TABLE} TABLESAMPLE SYSTEM (100 * {_share_of_pages(count)})"


def _share_of_pages(count: int) -> str:
    """Return the SQL for the share of the table that so many pages are."""
    pages = "pg_relation_size('metadata_declaration') / current_setting('block_size')::bigint"
    return f"least(1, {count:d}::float8 / greatest({pages}, 1))"

"""Walks through all the matches of a query, a page at a time, with no state on the server.

A record that changes during a walk may move to a place that the walk has passed. So a walk first
gives, in order, the records that have not changed since it began, and then those that have, by id.
It misses none, and gives a record twice only if that changed after it was given. In the order of
registration nothing moves, and each record comes once.
"""

from datetime import datetime

import msgspec
from django.core import signing
from msgspec.structs import replace

from metadata.references import citation_counts
from metadata.search import engine, progress
from metadata.search.conditions import Access, Condition, Parameters
from metadata.search.criteria import Query, Sort
from metadata.search.engine import Results
from metadata.search.full_text.texts import Reading
from metadata.search.plan import Plan
from metadata.search.selection import Row, scanned_for, searching
from metadata.writer import harvest_horizon
from ra.db import sql

_SALT = "metadata.search.cursors"
# What is indexed again keeps its date of change and its citations.
_UNMOVED_BY_REINDEXING = (Sort.CHANGED, Sort.CITATIONS)


class InvalidCursorError(ValueError):
    """The cursor is not one of ours, or belongs to another order."""


class _Cursor(msgspec.Struct, frozen=True, array_like=True):
    """Where a walk stands."""

    sort: Sort
    descending: bool
    readings: list[Reading]
    # How things stood when it began. Records that are registered later are left out.
    counted: int
    began: datetime
    last_id: int
    reindexing: tuple[int, int] | None
    # The last record that it gave: its key, which for a time is in ISO 8601, and its id.
    after: tuple[int | str, int] | None = None
    is_catching_up: bool = False


def walk(
    query: Query,
    sort: Sort = Sort.RELEVANCE,
    *,
    descending: bool = True,
    cursor: str | None = None,
    rows: int = 20,
) -> Results:
    """Return the page that follows a cursor, or the first one. Only an empty page has no next.

    Call it on the primary database. Raises InvalidCursorError.
    """
    place = None if cursor is None else _read(cursor, sort, descending)
    with searching():
        plan = Plan(query, place.readings if place else None)
        place = place or _start(plan, sort, descending)
        found: list[Row] = []
        scores = {}
        if rows and not place.is_catching_up:
            found, place = _in_order(plan, place, rows)
            if plan.sort_for(sort) is Sort.RELEVANCE:
                scores = engine.scores_of(found)
        if len(found) < rows and plan.sort_for(sort) is not Sort.CREATED:
            changed, place = _changed(plan, place, rows - len(found))
            found += changed
    return Results(
        list(dict.fromkeys(row.id for row in found)),
        min(place.counted, engine.FULL_COUNT_BOUND),
        place.counted <= engine.FULL_COUNT_BOUND,
        scores,
        plan.leniency,
        _write(place) if found else None,
    )


def _start(plan: Plan, sort: Sort, descending: bool) -> _Cursor:
    began = harvest_horizon.horizon()
    if sort is Sort.CITATIONS:
        began = min(began, citation_counts.horizon())
    counted = engine.counted_and_charged(plan.selection, engine.FULL_COUNT_BOUND + 1)
    ((last_id,),) = sql.execute("SELECT coalesce(max(id), 0) FROM metadata_declaration")
    reindexing = None if sort in _UNMOVED_BY_REINDEXING else progress.waiting_ids()
    return _Cursor(sort, descending, list(plan.readings), counted, began, last_id, reindexing)


def _in_order(plan: Plan, place: _Cursor, rows: int) -> tuple[list[Row], _Cursor]:
    """Return the next of the records that cannot have moved, and the place after them."""
    sort = plan.sort_for(place.sort)
    test = f"d.id <= {place.last_id:d}"
    if sort is not Sort.CREATED:
        test += f" AND NOT ({_may_have_moved(place, plan.parameters).test})"
    found = plan.selection.narrowed(Condition(test)).page(
        plan.order(sort, place.descending),
        rows,
        after=Row(*place.after) if place.after else None,
        scanned=scanned_for(rows) if place.counted > engine.COUNT_BOUND else 0,
    )
    if not found:
        return found, place
    key, id_ = found[-1]
    return found, replace(place, after=(key.isoformat() if isinstance(key, datetime) else key, id_))


def _changed(plan: Plan, place: _Cursor, rows: int) -> tuple[list[Row], _Cursor]:
    """Return the next of the records that may have moved, and the place after them."""
    after = place.after if place.is_catching_up else None
    selection = plan.selection.narrowed(
        Condition(f"d.id <= {place.last_id:d}"), _may_have_moved(place, plan.parameters)
    )
    by_id = plan.order(Sort.CREATED, descending=False)
    found = selection.page(by_id, rows, after=Row(*after) if after else None)
    return found, replace(place, after=found[-1] if found else after, is_catching_up=True)


def _may_have_moved(place: _Cursor, parameters: Parameters) -> Condition:
    began = parameters.add(place.began, "timestamptz")
    if place.sort is Sort.CITATIONS:
        recounted = f"SELECT id FROM metadata_citationcount WHERE changed_at >= {began}"
        return Condition(
            f"d.changed_at >= {began} OR d.id IN ({recounted})",
            Access.IDS,
            f"(d.changed_at >= {began} OR d.id = ANY(ARRAY({recounted})))",
        )
    test = f"d.changed_at >= {began}"
    if place.reindexing:
        test = "({} OR d.id BETWEEN {:d} AND {:d})".format(test, *place.reindexing)
    return Condition(test, Access.RANGE, test)


def _write(place: _Cursor) -> str:
    return signing.Signer(salt=_SALT, sep=".").sign_object(msgspec.to_builtins(place))


def _read(cursor: str, sort: Sort, descending: bool) -> _Cursor:
    try:
        place = msgspec.convert(signing.Signer(salt=_SALT, sep=".").unsign_object(cursor), _Cursor)
    except (signing.BadSignature, ValueError, msgspec.ValidationError):
        raise InvalidCursorError("This cursor is not one of ours.") from None
    if (place.sort, place.descending) != (sort, descending):
        raise InvalidCursorError("This cursor belongs to another sort or order.")
    return place

"""Finds, counts and samples the records that match a query. `cursors` walks through all of them."""

from dataclasses import dataclass, field

from metadata import costs
from metadata.index.facts import Flag
from metadata.index.terms import Section
from metadata.search.conditions import holds_any, section
from metadata.search.criteria import Query, Sort
from metadata.search.facets import Facets, facets_of
from metadata.search.full_text import ranking
from metadata.search.full_text.texts import Leniency
from metadata.search.plan import Plan
from metadata.search.selection import Order, Row, Selection, scanned_for, searching

# How many matches are counted and ranked for a page, and counted when the count is what is wanted.
COUNT_BOUND = 10_000
FULL_COUNT_BOUND = 10_000_000
# For a caller with no login, counting this many matches costs as much as one more request.
MATCHES_FOR_A_REQUEST = 100_000


@dataclass(frozen=True)
class Results:
    """One page of matches."""

    # Of declarations, in order.
    ids: list[int]
    total: int
    # If not, more than `total` records match.
    total_is_exact: bool = True
    # By id, and only in the order of relevance.
    scores: dict[int, float] = field(default_factory=dict)
    leniency: Leniency = Leniency.ALL_WORDS
    next_cursor: str | None = None
    facets: Facets | None = None


def find(
    query: Query,
    sort: Sort = Sort.RELEVANCE,
    *,
    descending: bool = True,
    offset: int = 0,
    rows: int = 20,
    count_up_to: int = COUNT_BOUND,
    with_facets: bool = False,
) -> Results:
    """Return a page of the matches. With no `rows`, they are counted up to `FULL_COUNT_BOUND`."""
    bound = count_up_to if rows else FULL_COUNT_BOUND
    with searching():
        plan = Plan(query)
        sort = plan.sort_for(sort)
        order = plan.order(sort, descending)
        if sort is Sort.RELEVANCE and rows:
            found, counted = _ranked(plan, order, rows, offset, bound)
        else:
            # The count reaches past the page, so that a total never denies what the page holds.
            bound = max(bound, offset + rows)
            if rows and plan.selection.is_surely_more_than(bound):
                counted = bound + 1
            else:
                counted = counted_and_charged(plan.selection, bound + 1)
            found = []
            if rows and offset < counted:
                scanned = scanned_for(offset + rows) if counted > COUNT_BOUND else 0
                found = plan.selection.page(order, rows, offset, scanned=scanned)
        facets = facets_of(plan.selection, bound) if with_facets and counted else None
    return Results(
        [row.id for row in found],
        min(counted, bound),
        counted <= bound,
        scores_of(found) if sort is Sort.RELEVANCE else {},
        plan.leniency,
        facets=facets,
    )


def sample(query: Query, size: int) -> Results:
    """Return so many of the matches, chosen at random."""
    with searching():
        plan = Plan(query)
        counted = plan.selection.count(COUNT_BOUND + 1)
        ids = plan.selection.sample(size, is_large=counted > COUNT_BOUND)
    return Results(ids, min(counted, COUNT_BOUND), counted <= COUNT_BOUND, leniency=plan.leniency)


def count(query: Query, up_to: int = FULL_COUNT_BOUND) -> int:
    """Return the number of matches, or `up_to` if there are more."""
    with searching():
        return counted_and_charged(Plan(query).selection, up_to)


def count_flags(query: Query) -> tuple[int, dict[Flag, int]]:
    """Return the number of matches, and how many of them have each flag. It reads them all."""
    with searching():
        selection = Plan(query).selection
        counts = ", ".join(
            f"count(*) FILTER (WHERE {holds_any('facts', [flag.term], selection.parameters)})"
            for flag in Flag
        )
        matches = f"SELECT {section(Section.FACTS)} || ' ' AS facts {selection.source} OFFSET 0"
        total, *found = selection.select(f"SELECT count(*), {counts} FROM ({matches}) AS matches")[
            0
        ]
    return total, dict(zip(Flag, found, strict=True))


def counted_and_charged(selection: Selection, up_to: int) -> int:
    """Count the records, and charge a caller with no login for a large count."""
    counted = selection.count(up_to)
    costs.charge_requests(counted // MATCHES_FOR_A_REQUEST)
    return counted


def scores_of(ranked: list[Row]) -> dict[int, float]:
    """Return the scores of rows that are in the order of relevance, by id."""
    return {row.id: row.key / ranking.SCALE for row in ranked}


def _ranked(plan: Plan, order: Order, rows: int, offset: int, bound: int) -> tuple[list[Row], int]:
    """Return a page of the best of the first `bound` matches, and how many were looked at.

    Where there are more, those whose title is just the text are ranked too.
    """
    selection = plan.selection
    best = selection.select(f"""
        SELECT score, id, count(*) OVER ()
        FROM (SELECT {order.key} AS score, d.id {selection.source} LIMIT {bound + 1:d}) AS matches
        ORDER BY score {order.direction}, id {order.direction} LIMIT {offset + rows:d}""")
    counted = best[0][2] if best else 0
    found = {Row(score, id_) for score, id_, _ in best}
    if counted > bound and (exact := ranking.exact_title(plan.texts, plan.parameters)):
        found.update(selection.narrowed(exact).page(order, offset + rows))
    return sorted(found, reverse=order.descending)[offset : offset + rows], counted

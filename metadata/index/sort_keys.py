"""The numbers that are stored beside a record so that lists can be sorted and filtered by them."""

from collections.abc import Sequence
from typing import NamedTuple

from schemas.crossref.rest_terms import dates_of
from schemas.model.description import Description


class SortKeys(NamedTuple):
    """Columns of `Declaration`. A date is a `day_number`, or 0 if there is none."""

    # The earliest of its publications.
    published: int = 0
    published_online: int = 0
    published_print: int = 0
    posted: int = 0
    reference_count: int = 0


def sort_keys_of(description: Description) -> SortKeys:
    """Return the record's numbers."""
    dates = dates_of(description.work)
    return SortKeys(
        day_number(dates.get("issued")),
        day_number(dates.get("published-online")),
        day_number(dates.get("published-print")),
        day_number(dates.get("posted")),
        len(description.parts.references or ()),
    )


def day_number(parts: Sequence[int] | None) -> int:
    """Return 20260501 for the year 2026 and the month 5: what is not known counts as the first."""
    if not parts:
        return 0
    year, month, day = (*parts, 1, 1)[:3]
    return year * 10_000 + month * 100 + day

"""The numbers that are stored beside a record so that lists can be sorted and filtered by them."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

from schemas.crossref.rest_terms import dates_of, type_of
from schemas.model.description import Description
from schemas.model.work import Date, Work

_Days = tuple[int, int, int, int]

_MOST_CACHED_DATES = 6
# A day, and the character that tells whether it ends there.
_DAY_AND_MORE = len("2026-12-31T")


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
    work = description.work
    days = None
    if len(work.dates) <= _MOST_CACHED_DATES:
        stated = tuple(
            [(date.kind, date.value[:_DAY_AND_MORE], date.medium) for date in work.dates]
        )
        days = _stated_days(stated, type_of(work))
    return SortKeys(*(days or _days(work)), len(description.parts.references or ()))


@lru_cache(maxsize=16_384)
def _stated_days(stated: tuple[tuple[str, str, str], ...], crossref_type: str) -> _Days | None:
    """Return the days of any work with these dates of its own; None if none is a publication's.

    Many works share their dates, and to work the days out costs more than all the rest here.
    """
    days = _days(Work("", "crossref", crossref_type, dates=tuple(starmap(Date, stated))))
    return days if days[0] else None


def _days(work: Work) -> _Days:
    dates = dates_of(work)
    return (
        day_number(dates.get("issued")),
        day_number(dates.get("published-online")),
        day_number(dates.get("published-print")),
        day_number(dates.get("posted")),
    )


def day_number(parts: Sequence[int] | None) -> int:
    """Return 20260501 for the year 2026 and the month 5: what is not known counts as the first."""
    if not parts:
        return 0
    year, month, day = (*parts, 1, 1)[:3]
    return year * 10_000 + month * 100 + day

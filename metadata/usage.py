"""How many DOIs members have registered and keep, and how often they are resolved."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from django.db.models import Q, Sum
from django.db.models.functions import TruncMonth

from metadata.index.summaries import WorkSummary
from metadata.models import Tally
from ra.db import sql
from ra.handles.models import MemberResolutions
from ra.members.models import Member

# A work is current if it was published in the year of its registration, in this many years before
# it, or later, or if it has no date. Any other is of a back year.
CURRENT_YEARS_BEFORE = 2
# These stand in place of a type: for a DOI that is registered with handle values alone, and for
# those of a tally that has no split.
NO_METADATA = "NoMetadata"
UNCLASSIFIED = "Unclassified"

_BY_TYPE = """
    SELECT t.member_id, kind.key, sum((kind.value ->> 0)::int), sum((kind.value ->> 1)::int)
    FROM metadata_tally AS t, jsonb_each(coalesce(
        t.by_type, jsonb_build_object(%(unclassified)s::text, jsonb_build_array(t.registered, 0))
    )) AS kind
    WHERE t.member_id = ANY(%(members)s::bigint[]) AND t.at >= %(start)s AND t.at < %(end)s
      AND t.registered > 0
    GROUP BY 1, 2 ORDER BY 1, 2
"""


class TypeUsage(NamedTuple):
    """How many DOIs of one type a member registered, for works of current and of back years."""

    member_id: int
    type: str
    current: int
    back: int


class Usage(NamedTuple):
    """One member's DOIs in a period."""

    member: Member
    # Registered in the period, and owned at its end.
    new: int
    kept: int


def in_period(first: date, last: date) -> list[Usage]:
    """Return every member's usage from the first day to the last, both included."""
    start = _midnight(first)
    end = _midnight(last + timedelta(days=1))
    sums = (
        Tally.objects.filter(at__lt=end)
        .values_list("member_id")
        .annotate(new=Sum("registered", filter=Q(at__gte=start), default=0), kept=Sum("gained"))
    )
    counts = {member_id: (new, kept) for member_id, new, kept in sums}
    return [Usage(member, *counts.get(member.pk, (0, 0))) for member in Member.objects.all()]


def split(summaries: Iterable[WorkSummary | None], year: int) -> dict[str, list[int]]:
    """Return a tally's `by_type` for works that are registered in this year."""
    first_current = year - CURRENT_YEARS_BEFORE
    counts: dict[str, list[int]] = {}
    for summary in summaries:
        if summary is None:
            counts.setdefault(NO_METADATA, [0, 0])[0] += 1
        else:
            is_back = bool(summary.years) and summary.years[0] < first_current
            counts.setdefault(summary.type, [0, 0])[is_back] += 1
    return counts


def by_type(member_ids: Iterable[int], first: date, last: date) -> list[TypeUsage]:
    """Return what these members registered from the first day to the last, both included."""
    parameters = {
        "members": sql.integers(member_ids),
        "start": _midnight(first),
        "end": _midnight(last + timedelta(days=1)),
        "unclassified": UNCLASSIFIED,
    }
    return [TypeUsage(*row) for row in sql.execute(_BY_TYPE, parameters)]


def owned_by(member: Member) -> int:
    """Return how many DOIs the member owns, without counting them one by one."""
    return int(Tally.objects.filter(member=member).aggregate(n=Sum("gained", default=0))["n"])


def registrations(member: Member, since: date) -> dict[date, int]:
    """Return how many DOIs the member registered in each month, by the month's first day."""
    tallies = Tally.objects.filter(member=member, at__gte=_midnight(since))
    sums = tallies.values_list(TruncMonth("at")).annotate(count=Sum("registered"))
    return {month.date(): count for month, count in sums}


def resolutions(member: Member, since: date) -> dict[date, int]:
    """Return how often the member's DOIs were resolved in each month, by its first day."""
    counts = MemberResolutions.objects.filter(member=member, month__gte=since)
    return dict(counts.values_list("month", "count"))


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)

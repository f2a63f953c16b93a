"""How many DOIs members have registered and keep, and how often they are resolved."""

from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from django.db.models import Q, Sum
from django.db.models.functions import TruncMonth

from metadata.models import Tally
from ra.handles.models import MemberResolutions
from ra.members.models import Member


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

"""Charts of registrations and resolutions by month, and the commonest failed names."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Sum
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from deposits.portal.access import for_members
from metadata import usage
from ra.handles.models import FailedName
from ra.members.authentication import Caller

_CHARTED_MONTHS = 12
_FAILED_NAME_MONTHS = 3
_LISTED_FAILED_NAMES = 20


class Bar(NamedTuple):
    """One month in a chart. `percent` is its value as a share of the chart's highest."""

    month: date
    value: int
    percent: float


@for_members
def statistics(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show the member's charts, and the names under its prefixes that most often failed to resolve."""
    member = caller.member()
    months = _last_months(_CHARTED_MONTHS)
    since = months[-_FAILED_NAME_MONTHS]
    failed = (
        FailedName.objects.filter(prefix__in=member.prefixes.values("prefix"), month__gte=since)
        .exclude(name="")
        .values_list("name")
        .annotate(total=Sum("count"))
        .order_by("-total", "name")
    )
    context = {
        "charts": {
            "New DOIs": _bars(months, usage.registrations(member, months[0])),
            "Resolutions": _bars(months, usage.resolutions(member, months[0])),
        },
        "failed": failed[:_LISTED_FAILED_NAMES],
        "since": since,
    }
    return render(request, "portal/statistics.html", context)


def _last_months(count: int) -> list[date]:
    """Return the first days of the last `count` months, ending with this month."""
    months = [timezone.localdate().replace(day=1)]
    while len(months) < count:
        day_before = months[0] - timedelta(days=1)
        months.insert(0, day_before.replace(day=1))
    return months


def _bars(months: list[date], counts: Mapping[date, int]) -> list[Bar]:
    highest = max([1, *counts.values()])
    bars = []
    for month in months:
        count = counts.get(month, 0)
        bars.append(Bar(month, count, round(100 * count / highest, 1)))
    return bars

"""Charts of registrations and resolutions by month, and the commonest failed names."""

from collections.abc import Mapping
from datetime import date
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

_MONTHS = 12


class Bar(NamedTuple):
    month: date
    value: int
    percent: float


@for_members
def statistics(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    member, today = caller.member(), timezone.localdate()
    last = today.year * 12 + today.month - 1
    months = [date(n // 12, n % 12 + 1, 1) for n in range(last - _MONTHS + 1, last + 1)]
    failed = FailedName.objects.filter(
        prefix__in=member.prefixes.values("prefix"), month__gte=months[-3]
    )
    context = {
        "charts": {
            "New DOIs": _bars(months, usage.registrations(member, months[0])),
            "Resolutions": _bars(months, usage.resolutions(member, months[0])),
        },
        "failed": failed.exclude(name="")
        .values_list("name")
        .annotate(n=Sum("count"))
        .order_by("-n", "name")[:20],
        "since": months[-3],
    }
    return render(request, "portal/statistics.html", context)


def _bars(months: list[date], counts: Mapping[date, int]) -> list[Bar]:
    highest = max([1, *counts.values()])
    return [Bar(month, n := counts.get(month, 0), round(100 * n / highest, 1)) for month in months]

"""Charts of registrations and resolutions, the most resolved DOIs, and the commonest failed names."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from django.db.models import QuerySet, Sum
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render

from deposits.portal.access import for_members
from deposits.portal.reports import charts, months
from metadata import hidden, usage
from ra.db import sql
from ra.handles.models import FailedName
from ra.members.authentication import Caller
from ra.members.models import Member
from ra.web.spreadsheets import csv_download

_LISTED = 20
# A longer range is charted by year.
_MOST_CHARTED_MONTHS = 36
_MOST_RESOLVED = """
    SELECT h.id, h.name, top.total FROM (
        SELECT r.handle_id, sum(r.count)::bigint AS total
        FROM handles_resolutions AS r JOIN handles_handle AS own ON own.id = r.handle_id
        WHERE own.owner_id = %s AND r.month BETWEEN %s AND %s
        GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT %s
    ) AS top JOIN handles_handle AS h ON h.id = top.handle_id ORDER BY top.total DESC, h.id
"""


@for_members
def statistics(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show the member's statistics for a range of months, or download one of their tables as CSV."""
    member = caller.member()
    form = months.form_for(request)
    context: dict[str, object] = {"form": form, "ranges": months.usual(member.joined_at.date())}
    if not form.is_valid():
        return render(request, "portal/statistics.html", context)
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    table = request.GET.get("csv", "")
    if table in _TABLES:
        name = f"{table}-{first:%Y-%m}-{last:%Y-%m}.csv"
        return csv_download(name, _TABLES[table](member, first, last))
    charted = months.between(first, last)
    by_year = len(charted) > _MOST_CHARTED_MONTHS
    resolved = sql.execute(_MOST_RESOLVED, [member.pk, first, last, _LISTED])
    summaries = hidden.summaries_for_owner([pk for pk, _, _ in resolved])
    context |= {
        "unit": "year" if by_year else "month",
        "charts": [
            charts.bar_chart(title, _labelled(charted, counts, "%Y" if by_year else "%b %Y"))
            for title, counts in _counts(member, first).items()
        ],
        "resolved": [(name, summaries.get(pk), total) for pk, name, total in resolved],
        "failed": _failed(member, first, last)[:_LISTED],
    }
    return render(request, "portal/statistics.html", context)


def _counts(member: Member, since: date) -> dict[str, dict[date, int]]:
    return {
        "New DOIs": usage.registrations(member, since),
        "Resolutions": usage.resolutions(member, since),
    }


def _labelled(charted: list[date], counts: Mapping[date, int], label: str) -> dict[str, int]:
    """Return the sum of the months' counts under each of their labels, which is a date format."""
    sums: Counter[str] = Counter()
    for month in charted:
        sums[month.strftime(label)] += counts.get(month, 0)
    return sums


def _failed(member: Member, first: date, last: date) -> QuerySet[FailedName, tuple[str, int]]:
    """Return the missing names that were asked for under the member's prefixes, commonest first."""
    prefixes = member.prefixes.values("prefix")
    return (
        FailedName.objects.filter(prefix__in=prefixes, month__range=(first, last))
        .exclude(name="")
        .values_list("name")
        .annotate(total=Sum("count"))
        .order_by("-total", "name")
    )


def _month_rows(member: Member, first: date, last: date) -> Iterator[Sequence[object]]:
    counts = _counts(member, first)
    yield ("Month", *counts)
    for month in months.between(first, last):
        yield (f"{month:%Y-%m}", *(column.get(month, 0) for column in counts.values()))


def _resolved_rows(member: Member, first: date, last: date) -> Iterator[Sequence[object]]:
    yield ("DOI", "Resolutions")
    for _, name, total in sql.execute(_MOST_RESOLVED, [member.pk, first, last, None]):
        yield (name, total)


def _failed_rows(member: Member, first: date, last: date) -> Iterator[Sequence[object]]:
    yield ("Name", "Requests")
    yield from _failed(member, first, last)


# What each value of the `csv` parameter downloads.
_TABLES = {"months": _month_rows, "resolved": _resolved_rows, "not-found": _failed_rows}

"""Answers a request for the list."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render

from deposits.portal.doi_list import rows
from deposits.portal.doi_list.filters import ListForm
from deposits.portal.doi_list.selection import DoiSelection
from deposits.portal.paging import ROWS, Page, cursor_of
from metadata import usage
from metadata.search.selection import searching
from ra.members.models import Member
from ra.web.spreadsheets import csv_download

_MOST_COUNTED = 10_000


def respond(request: HttpRequest, member: Member) -> HttpResponseBase:
    """Return one page of the DOIs that the request asks for, or with `csv` all of them as a file."""
    form = ListForm(request, state="hidden") if "hidden" in request.GET else ListForm(request)
    context = {"form": form, "prefixes": member.prefixes.all()}
    if not form.is_valid():
        return render(request, "portal/dois.html", context)
    if "csv" in request.GET:
        with searching():
            ids = DoiSelection(member, form).ids()
        return csv_download("dois.csv", rows.as_cells(ids))
    is_narrowed = form.has_filters or bool(form.cleaned_data["q"])
    cursor = cursor_of(request)
    with searching():
        selection = DoiSelection(member, form)
        ids = selection.ids(cursor, ROWS + 1)
        if cursor is None and len(ids) <= ROWS:
            count = len(ids)
        elif is_narrowed:
            count = selection.count(_MOST_COUNTED + 1)
        else:
            count = usage.owned_by(member)
    has_more = is_narrowed and count > _MOST_COUNTED
    context |= {
        "page": Page(list(rows.rows_of(ids[:ROWS])), ids[ROWS] if len(ids) > ROWS else None),
        "is_narrowed": is_narrowed,
        "count": _MOST_COUNTED if has_more else count,
        "has_more": has_more,
    }
    return render(request, "portal/dois.html", context)

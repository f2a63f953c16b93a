"""A member's batches: the list, one batch's outcomes, and its downloads."""

from collections.abc import Iterator

from django.db.models import Q
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from deposits import downloads, logs
from deposits.models import Batch
from deposits.portal.access import for_members, own_batch
from deposits.portal.excerpts import excerpts
from deposits.portal.paging import page_of
from ra.members.authentication import Caller
from ra.web.spreadsheets import csv_download

_OUTCOMES = {"failed": "Failure", "warned": "Warning", "succeeded": "Success"}


@for_members
def batches(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    found = caller.member().batches.filter(kind=Batch.Kind.DEPOSIT)
    if asked := request.GET.get("q", "").strip():
        found = found.filter(Q(sender_id__icontains=asked) | Q(file_name__icontains=asked))
    return render(request, "portal/batches.html", {"batches": page_of(request, found)})


@for_members
def batch(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    found = own_batch(caller, number)
    # What needs attention comes first, unless all are asked for.
    default = "failed" if found.failures else "warned" if found.warnings else "all"
    outcome = request.GET.get("outcome", default)
    diagnostics = found.diagnostics.defer("citations")
    if outcome in _OUTCOMES:
        diagnostics = diagnostics.filter(status=_OUTCOMES[outcome])
    page = page_of(request, diagnostics, "position")
    places = [(None if row.status == "Success" else row.line, row.doi) for row in page.rows]
    context = {
        "batch": found,
        "outcome": outcome,
        "filters": [
            ("all", "All", found.done),
            ("failed", "Failed", found.failures),
            ("warned", "With a warning", found.warnings),
            ("succeeded", "Succeeded", found.successes),
        ],
        "page": page,
        "rows": list(zip(page.rows, excerpts(found.blocks(), places), strict=True)),
    }
    return render(request, "portal/batch.html", context)


@for_members
def progress(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    found = own_batch(caller, number, deposit=None)
    return JsonResponse({"waiting": found.is_waiting, "done": found.done, "total": found.total})


@for_members
def original(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    return downloads.original_of(own_batch(caller, number))


@for_members
def log(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    return downloads.log_of(own_batch(caller, number))


@for_members
def failures(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    return csv_download(f"failures-{number}.csv", _failure_rows(own_batch(caller, number)))


def _failure_rows(found: Batch) -> Iterator[tuple[object, ...]]:
    yield "DOI", "Line", "Path", "Code", "Message"
    for line in logs.lines_of(found):
        if line.status == "Failure":
            yield line.doi, line.line or "", line.path, line.code, line.message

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
    """List the member's deposits, or those whose batch id or file name holds `q`."""
    deposits = caller.member().batches.filter(kind=Batch.Kind.DEPOSIT)
    if search := request.GET.get("q", "").strip():
        deposits = deposits.filter(Q(sender_id__icontains=search) | Q(file_name__icontains=search))
    return render(request, "portal/batches.html", {"batches": page_of(request, deposits)})


@for_members
def batch(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Show a deposit's verdict and a page of its outcomes, with the lines round each fault."""
    deposit = own_batch(caller, number)
    outcome = request.GET.get("outcome", _default_filter(deposit))
    diagnostics = deposit.diagnostics.defer("citations")
    if outcome in _OUTCOMES:
        diagnostics = diagnostics.filter(status=_OUTCOMES[outcome])
    page = page_of(request, diagnostics, "position")
    places = [(None if row.status == "Success" else row.line, row.doi) for row in page.rows]
    context = {
        "batch": deposit,
        "outcome": outcome,
        "filters": [
            ("all", "All", deposit.done),
            ("failed", "Failed", deposit.failures),
            ("warned", "With a warning", deposit.warnings),
            ("succeeded", "Succeeded", deposit.successes),
        ],
        "page": page,
        "rows": list(zip(page.rows, excerpts(deposit.blocks(), places), strict=True)),
    }
    return render(request, "portal/batch.html", context)


@for_members
def progress(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Give a batch's progress as JSON, for its page to poll."""
    found = own_batch(caller, number, deposit=None)
    return JsonResponse({"waiting": found.is_waiting, "done": found.done, "total": found.total})


@for_members
def original(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Download a deposit's file."""
    return downloads.original_of(own_batch(caller, number))


@for_members
def log(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Download a deposit's XML log."""
    return downloads.log_of(own_batch(caller, number))


@for_members
def failures(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Download a deposit's failures as CSV."""
    return csv_download(f"failures-{number}.csv", _failure_rows(own_batch(caller, number)))


def _default_filter(batch: Batch) -> str:
    """Return the filter that shows the outcomes that most need attention."""
    if batch.failures:
        return "failed"
    if batch.warnings:
        return "warned"
    return "all"


def _failure_rows(deposit: Batch) -> Iterator[tuple[object, ...]]:
    yield "DOI", "Line", "Path", "Code", "Message"
    for line in logs.lines_of(deposit):
        if line.status == "Failure":
            yield line.doi, line.line or "", line.path, line.code, line.message

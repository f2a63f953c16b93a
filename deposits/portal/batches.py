"""A member's batches: the list, one batch's outcomes, and its downloads."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import Q
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from deposits import downloads, logs, row_reports
from deposits.models import Batch, Diagnostic
from deposits.portal.access import for_members, own_batch
from deposits.portal.excerpts import excerpts
from deposits.portal.paging import page_of
from ra.members.authentication import Caller
from ra.web.spreadsheets import csv_download
from schemas.tables import url_lists
from schemas.tables.works import reader as works


class _Filter(NamedTuple):
    label: str
    size: int
    test: Q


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
    unregistered = deposit.count_unregistered()
    filters = _filters(deposit, unregistered)
    outcome = request.GET.get("outcome") or _default_filter(filters)
    shown = filters.get(outcome, filters["all"])
    outcomes = deposit.diagnostics.defer("citations").filter(shown.test)
    if unregistered:
        outcomes = outcomes.annotate(is_in_the_note=Batch.UNREGISTERED)
    page = page_of(request, outcomes, "position")
    is_finished = deposit.state in (Batch.State.COMPLETED, Batch.State.REFUSED)
    context = {
        "batch": deposit,
        "outcome": outcome,
        "filters": [
            (name, one.label, one.size)
            for name, one in filters.items()
            if name == outcome or (one.size and (name != "succeeded" or not deposit.effects))
        ],
        "page": page,
        "rows": _with_details(deposit, page.rows),
        "has_faults": filters["failed"].size > 0,
        "may_deposit": is_finished and deposit.dry_run and deposit.passed > 0,
        "may_switch": is_finished and _may_be_misread(deposit, unregistered),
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


def _filters(deposit: Batch, unregistered: int) -> dict[str, _Filter]:
    """Return the filters of a deposit's outcomes, by their names in the page's address."""
    failed = Q(status="Failure", is_repeat=None)
    if unregistered:
        failed &= ~Batch.UNREGISTERED
    return {
        "all": _Filter("All", deposit.done, Q()),
        "failed": _Filter("Failed", deposit.to_fix - unregistered, failed),
        "unregistered": _Filter("Not registered", unregistered, Batch.UNREGISTERED),
        "warned": _Filter("With a warning", deposit.warnings, Q(status="Warning")),
        "succeeded": _Filter("Succeeded", deposit.successes, Q(status="Success")),
        **{code: _Filter(code.title(), n, Q(code=code)) for code, n in deposit.effects.items()},
        "repeated": _Filter("Only repeated", deposit.repeats, Q(is_repeat=True)),
    }


def _default_filter(filters: dict[str, _Filter]) -> str:
    """Return the filter that shows the outcomes that most need attention."""
    urgent = (name for name in ("failed", "unregistered", "warned") if filters[name].size)
    return next(urgent, "all")


def _with_details(
    deposit: Batch, outcomes: list[Diagnostic]
) -> Sequence[tuple[Diagnostic, object]]:
    """Return each outcome with the report on its row, or with the file's lines round its fault."""
    if not deposit.as_records:
        places = [(None if row.status == "Success" else row.line, row.doi) for row in outcomes]
        return list(zip(outcomes, excerpts(deposit.blocks(), places), strict=True))
    if deposit.state == Batch.State.REFUSED:
        return [(outcome, []) for outcome in outcomes]
    return row_reports.beside(deposit, outcomes)


def _may_be_misread(deposit: Batch, unregistered: int) -> bool:
    """Return whether a table's outcome suggests that it was meant for the other purpose."""
    if deposit.as_records:
        return deposit.state == Batch.State.REFUSED and deposit.format == works.FORMAT
    return deposit.format == url_lists.FORMAT and bool(unregistered or deposit.notes)


def _failure_rows(deposit: Batch) -> Iterator[tuple[object, ...]]:
    place = ("Row", "Column") if deposit.as_records else ("Line", "Path")
    yield "DOI", *place, "Code", "Message"
    for line in logs.lines_of(deposit):
        if line.status == "Failure":
            yield line.doi, line.line or "", line.path, line.code, line.message

"""Registering works from a spreadsheet: the guide, the templates, and the DOIs that rows got."""

from collections.abc import Iterator

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render

from deposits import row_reports
from deposits.models import Batch
from deposits.portal.access import for_depositors, for_members, own_batch
from ra.members.authentication import Caller
from ra.web.api import download
from ra.web.spreadsheets import csv_download
from schemas.tables.works import columns, template

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@for_depositors
def spreadsheet(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Explain the columns, and offer the templates and a form that leads to a preview."""
    context = {
        "columns": columns.COLUMNS,
        "remove": columns.REMOVE,
        "prefix": caller.member().prefixes.first(),
    }
    return render(request, "portal/spreadsheet.html", context)


@for_members
def workbook_template(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Download an empty table of works as .xlsx."""
    return download("works.xlsx", [template.workbook()], _XLSX)


@for_members
def csv_template(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Download an empty table of works as CSV."""
    return csv_download("works.csv", [[column.name for column in columns.COLUMNS]])


@for_members
def dois(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Download the DOI and the outcome of each row of a table of works, as CSV."""
    table = own_batch(caller, number)
    if not table.as_records:
        raise Http404
    return csv_download(f"dois-{number}.csv", _doi_rows(table))


def _doi_rows(table: Batch) -> Iterator[tuple[object, ...]]:
    yield "Row", "DOI", "Title", "URL", "Outcome"
    would_be = "would be " if table.dry_run else ""
    for outcome, row in row_reports.all_of(table):
        if outcome.status == "Failure":
            yield outcome.line or "", outcome.doi, "", "", "failed: " + " ".join(row.faults)
        else:
            title, url = row.cells.get("Title", ""), row.cells.get("URL", "")
            yield outcome.line, outcome.doi, title, url, would_be + outcome.code

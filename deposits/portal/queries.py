"""Finding DOIs: pasted or uploaded queries and references, and their matches."""

import io
from itertools import chain, islice
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from deposits.intake import query_files, storing, unpacking
from deposits.intake.uploads import Upload
from deposits.models import Batch
from deposits.portal.access import for_members, for_viewers, own_batch
from deposits.portal.paging import Page, cursor_of, page_of
from deposits.portal.uploading import WAIT_SECONDS, as_upload
from deposits.queries import match_rows, references, stored
from metadata.references.forms import HOW_TO_JOIN, ReferenceListForm
from ra.members.authentication import Caller
from ra.web.api import PLAIN_TEXT, ProblemError, download
from ra.web.forms import posted_data
from ra.web.spreadsheets import csv_download
from schemas import names
from schemas.references.reading import Format, references_in
from schemas.text.lines import read_lines

_ROWS = 200
_LISTED_FILES = 20
# This many lines are looked at to tell piped queries from references.
_SAMPLE_LINES = 100
_SUFFIXES = {Batch.Kind.REFERENCES.value: "json", Batch.Kind.XML_QUERIES.value: "xml"}


class QueryForm(ReferenceListForm):
    """References or piped queries, either pasted or in a file."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["text"].label = "Paste references, or queries with | between their fields"


@for_viewers
def queries(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the member's query files, and take a new one."""
    form = QueryForm(posted_data(request), request.FILES or None)
    if form.is_valid():
        file, text = form.cleaned_data["file"], form.cleaned_data["text"]
        try:
            upload = as_upload(file) if file else Upload(io.BytesIO(text.encode()), "Pasted text")
            batch = _accept(caller, upload, join=form.cleaned_data["split"])
        except ProblemError as error:
            form.add_error(None, error.message)
        else:
            storing.await_verdicts([batch], WAIT_SECONDS)
            return redirect("portal:matches", batch.pk)
    earlier = page_of(
        request, caller.member().batches.exclude(kind=Batch.Kind.DEPOSIT), size=_LISTED_FILES
    )
    return render(request, "portal/queries.html", {"form": form, "batches": earlier})


@for_members
def matches(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Show a page of a query file's answers."""
    batch = own_batch(caller, number, deposit=False)
    start = cursor_of(request) or 0
    rows = list(islice(match_rows.rows_of(batch, start), _ROWS))
    page = Page(rows, start + _ROWS if rows and start + _ROWS < batch.done else None)
    context = {"batch": batch, "page": page, "start": start}
    if batch.kind == Batch.Kind.REFERENCES and rows:
        context["warnings"] = references.warnings_about(batch, HOW_TO_JOIN)
        context["linked"] = "".join(match_rows.with_links(batch, start, _ROWS))
    return render(request, "portal/matches.html", context)


@for_members
def result(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Download a query file's answers, as the API gives them, as CSV, or as a list with links."""
    batch = own_batch(caller, number, deposit=False)
    if batch.state != Batch.State.COMPLETED:
        raise ProblemError(409, "unfinished", "This file is not finished, so it has no result yet.")
    if request.GET.get("format") == "csv":
        rows = chain([("Query", "DOI", "Outcome")], match_rows.rows_of(batch))
        return csv_download(f"matches-{number}.csv", rows)
    if request.GET.get("format") == "text" and batch.kind == Batch.Kind.REFERENCES:
        return download(f"references-{number}.txt", match_rows.with_links(batch), PLAIN_TEXT)
    name = f"matches-{number}.{_SUFFIXES.get(batch.kind, 'txt')}"
    return download(name, stored.result_of(batch), stored.media_type_of(batch))


def _accept(caller: Caller, upload: Upload, *, join: bool) -> Batch:
    """Store the file as piped queries or as references, whichever most of its lines are.

    Its result is mailed only if the API would have queued a file of that size.
    """
    with unpacking.single(upload) as file:
        kind = query_files.list_format(file, join=join)
        if kind in (Format.LINES, Format.WRAPPED) and _is_piped(file):
            mailed = query_files.few_enough_entries(file, Format.LINES) is None
            return storing.accept_queries(caller, file, Batch.Kind.QUERIES, mailed=mailed)
        mailed = query_files.few_enough_entries(file, kind) is None
        return storing.accept_queries(
            caller, file, Batch.Kind.REFERENCES, mailed=mailed, in_format=kind
        )


def _is_piped(file: Upload) -> bool:
    sample = list(islice(references_in(read_lines(file.blocks())), _SAMPLE_LINES))
    # A bare DOI is the reverse look-up. A title may hold one pipe, but hardly two.
    piped = sum(line.text.count("|") > 1 or _is_doi(line.text) for line in sample)
    return piped * 2 >= len(sample)


def _is_doi(text: str) -> bool:
    return " " not in text and names.looks_like_name(names.as_typed(text.rpartition("|")[2]))

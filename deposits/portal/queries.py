"""Finding DOIs: pasted or uploaded queries and references, and their matches."""

import io
from itertools import chain, islice

from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from deposits.intake import storing, unpacking
from deposits.intake.query_files import few_enough
from deposits.intake.uploads import Upload
from deposits.models import Batch
from deposits.portal.access import for_members, for_viewers, own_batch
from deposits.portal.paging import Page, cursor_of, page_of
from deposits.portal.uploading import WAIT_SECONDS, as_upload
from deposits.queries import match_rows, stored
from deposits.queries.references import references_in
from ra.members.authentication import Caller
from ra.web.api import ProblemError, download
from ra.web.forms import Form, posted_data
from ra.web.spreadsheets import csv_download
from schemas import names
from schemas.text.lines import read_lines

_ROWS = 200
_LISTED_FILES = 20
# This many lines are looked at to tell piped queries from references.
_SAMPLE_LINES = 100
_SUFFIXES = {Batch.Kind.REFERENCES.value: "json", Batch.Kind.XML_QUERIES.value: "xml"}


class QueryForm(Form):
    """References or piped queries, either pasted or in a file."""

    text = forms.CharField(
        label="Paste references or piped queries",
        help_text="One on each line. References may be in any citation style.",
        widget=forms.Textarea({"rows": 8}),
        required=False,
    )
    file = forms.FileField(label="Or choose a text file", required=False)

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["text"]) == bool(self.cleaned_data["file"]):
            raise forms.ValidationError("Either paste some lines or choose a file.")


@for_viewers
def queries(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the member's query files, and take a new one."""
    form = QueryForm(posted_data(request), request.FILES or None)
    if form.is_valid():
        file, text = form.cleaned_data["file"], form.cleaned_data["text"]
        try:
            upload = as_upload(file) if file else Upload(io.BytesIO(text.encode()), "Pasted text")
            batch = _accept(caller, upload)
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
    return render(request, "portal/matches.html", {"batch": batch, "page": page, "start": start})


@for_members
def result(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Download a query file's answers, as the API gives them or as CSV."""
    batch = own_batch(caller, number, deposit=False)
    if batch.state != Batch.State.COMPLETED:
        raise ProblemError(409, "unfinished", "This file is not finished, so it has no result yet.")
    if request.GET.get("format") == "csv":
        rows = chain([("Query", "DOI", "Outcome")], match_rows.rows_of(batch))
        return csv_download(f"matches-{number}.csv", rows)
    name = f"matches-{number}.{_SUFFIXES.get(batch.kind, 'txt')}"
    return download(name, stored.result_of(batch), stored.media_type_of(batch))


def _accept(caller: Caller, upload: Upload) -> Batch:
    """Store the file as piped queries or as references, whichever most of its lines are.

    Its result is mailed only if the API would have queued a file of that size.
    """
    with unpacking.single(upload) as file:
        mailed = few_enough(references_in(read_lines(file.blocks())), file) is None
        sample = list(islice(references_in(read_lines(file.blocks())), _SAMPLE_LINES))
        # A bare DOI is the reverse look-up. A title may hold one pipe, but hardly two.
        piped = sum(line.text.count("|") > 1 or _is_doi(line.text) for line in sample)
        kind = Batch.Kind.QUERIES if piped * 2 >= len(sample) else Batch.Kind.REFERENCES
        return storing.accept_queries(caller, file, kind, mailed=mailed)


def _is_doi(text: str) -> bool:
    return " " not in text and names.looks_like_name(names.as_typed(text.rpartition("|")[2]))

"""Moving URLs in bulk. A move is a URL list, so it is stored, logged and resumed as any batch."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from urllib.parse import urlsplit

from django import forms
from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from deposits.intake import storing, uploads
from deposits.intake.uploads import Upload
from deposits.models import Batch, UrlMove
from deposits.portal import access
from deposits.portal.access import for_depositors, for_members
from deposits.portal.paging import page_of
from deposits.portal.uploading import WAIT_SECONDS
from ra.handles.models import Handle
from ra.limits import limits
from ra.members.authentication import Caller
from ra.members.models import Member
from ra.web.api import ProblemError
from ra.web.forms import Form, fingerprint, is_confirmed, posted_data
from schemas import readers
from schemas.model.records import Amendment
from schemas.options import Options
from schemas.validation import urls

# A DOI, its URL now, and its new one.
Row = tuple[str, str, str]

_PREVIEW_ROWS = 20


def _has_scheme(text: str) -> bool:
    return re.match("[A-Za-z]+://", text) is not None


def _check_start(text: str) -> None:
    """Raise ValidationError unless the text, with or without a scheme, can start a URL."""
    if problem := urls.problem_with(
        text if _has_scheme(text) else f"https://{text}", limits().url_length
    ):
        raise forms.ValidationError(f"This {problem}.")


class MoveForm(Form):
    """The start of the URLs to replace, and what replaces it."""

    old = forms.CharField(
        label="Replace",
        validators=[_check_start],
        help_text="A host, such as old.example.org, or the start of an address, such as https://example.org/journal",
    )
    new = forms.CharField(
        label="With",
        validators=[_check_start],
        help_text="Without https:// or http://, each URL keeps its own.",
    )

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["old"] == self.cleaned_data["new"]:
            self.add_error("new", "This is the same as what it replaces.")


def moved(url: str, old: str, new: str) -> str | None:
    """Return the URL with its start `old` replaced by `new`, or None if it has another start.

    Only whole host names and path segments match. An `old` with no scheme matches any scheme, and
    a `new` with none keeps the URL's.
    """
    if _has_scheme(old):
        scheme_pattern, _, place = old.partition("://")
    else:
        scheme_pattern, place = "[a-z]+", old
    # A start that ends in other punctuation, such as `view?id=`, may be followed by anything.
    boundary = ""
    if place[-1].isalnum() or place.endswith(("/", "]")):
        place = place.rstrip("/")
        new = new.rstrip("/")
        boundary = r"(?=[/?#&]|\Z)"
    host, slash, path = place.partition("/")
    origin_pattern = f"(?i:(?P<scheme>{scheme_pattern})://{re.escape(host)})"
    found = re.match(origin_pattern + re.escape(slash + path) + boundary, url)
    if found is None:
        return None
    if not _has_scheme(new):
        new = f"{found['scheme']}://{new}"
    return new + url[found.end() :]


@for_depositors
def moves(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the member's moves, preview a new one, and submit it once it is confirmed."""
    access.author(caller)
    member = caller.member()
    form = MoveForm(request.GET if "old" in request.GET else posted_data(request))
    earlier = UrlMove.objects.filter(member=member).select_related("batch", "undoing")
    context = {"form": form, "moves": page_of(request, earlier)}
    if form.is_valid():
        old, new = form.cleaned_data["old"], form.cleaned_data["new"]
        rows = _rows(member, old, new)
        if is_confirmed(request, form):
            with transaction.atomic():
                batch = _submit(caller, rows, "URL move.csv")
                UrlMove.objects.create(member=member, old=old, new=new, batch=batch)
            return _redirect_to_batch(batch)
        preview = list(islice(rows, _PREVIEW_ROWS))
        context |= {
            "preview": preview,
            "fingerprint": fingerprint(form),
            "count": len(preview) + sum(1 for _ in rows),
        }
    return render(request, "portal/moves.html", context)


@for_members
@require_POST
def undo(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Submit a move's list with its old and new URLs swapped, unless that was done already."""
    with transaction.atomic():
        move = get_object_or_404(
            UrlMove.objects.select_for_update(), member=caller.member(), pk=number
        )
        if move.undoing is None:
            entries = readers.read(move.batch.blocks(), Options(limits())).entries
            rows = (
                (entry.doi, entry.url or "", entry.expected_url)
                for entry in entries
                if isinstance(entry, Amendment)
            )
            move.undoing = _submit(caller, rows, "URL move undone.csv")
            move.save()
    return _redirect_to_batch(move.undoing)


def _rows(member: Member, old: str, new: str) -> Iterator[Row]:
    """Yield a row for each of the member's DOIs, withdrawn ones apart, that the move changes."""
    host = urlsplit(old if _has_scheme(old) else f"//{old}").netloc
    handles = Handle.objects.filter(owner=member, withdrawal="", url__icontains=host)
    for name, url in handles.order_by("pk").values_list("name", "url").iterator():
        if (target := moved(url, old, new)) and target != url:
            yield name, url, target


def _submit(caller: Caller, rows: Iterable[Row], name: str) -> Batch:
    """Deposit the rows as a URL list, and return its batch.

    Each row states the URL that it expects, so that it cannot overwrite a later change.
    """
    access.author(caller)
    storing.admit(caller)
    with ExitStack() as stack:
        file = uploads.new_spool(stack)
        header_size = file.write(b"DOI,Expected URL,New URL\r\n")
        for row in rows:
            line = io.StringIO()
            csv.writer(line).writerow(row)
            file.write(line.getvalue().encode())
        if file.tell() == header_size:
            raise ProblemError(409, "no-records", "None of your URLs starts with that any more.")
        return storing.accept(caller, Upload(file, name))[0]


def _redirect_to_batch(batch: Batch) -> HttpResponseBase:
    storing.await_verdicts([batch], WAIT_SECONDS)
    return redirect("portal:batch", batch.pk)

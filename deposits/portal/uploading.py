"""The pages that take deposit files, to check them or to register them."""

from typing import IO, Any, cast

from django.conf import settings
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from deposits.intake import storing, uploads
from deposits.intake.pgp.formats import is_signature
from deposits.intake.uploads import Upload
from deposits.models import Batch
from deposits.portal.access import for_depositors, for_members, own_batch
from ra.members.authentication import Caller
from ra.web.api import ProblemError

# Long enough that a small batch's page opens with its verdict.
WAIT_SECONDS = 2


@for_depositors
def upload(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Take one or more files, as deposits or as dry runs, and lead on to their outcomes.

    A table of works is always a dry run here, which is its preview.
    """
    context: dict[str, object] = {"moves_urls": (request.POST or request.GET).get("as") == "urls"}
    if request.method != "POST":
        return render(request, "portal/upload.html", context)
    try:
        as_records = uploads.is_sent_as_records(request.POST.dict())
        files = request.FILES.getlist("files")
        batches = _accept(caller, files, "check" in request.POST, as_records)
    except ProblemError as error:
        context["problem"] = f"{error.message} Nothing was stored."
        return render(request, "portal/upload.html", context, status=error.status_code)
    storing.await_verdicts(batches, WAIT_SECONDS)
    if len(batches) == 1:
        return redirect("portal:batch", batches[0].pk)
    messages.info(request, f"{len(batches):,} files were received. Each has its own outcome below.")
    return redirect("portal:batches")


@for_members
@require_POST
def deposit_checked(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Deposit the file of a dry run, without a second upload."""
    checked = own_batch(caller, number)
    if not checked.dry_run:
        raise ProblemError(409, "deposited", "This batch was no check; it is deposited already.")
    batch = storing.accept_again(caller, checked)
    storing.await_verdicts([batch], WAIT_SECONDS)
    return redirect("portal:batch", batch.pk)


@for_members
@require_POST
def other_way(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Check a URL list as a table of works, or the reverse, without a second upload."""
    batch = storing.check_other_way(caller, own_batch(caller, number))
    storing.await_verdicts([batch], WAIT_SECONDS)
    return redirect("portal:batch", batch.pk)


def as_upload(file: "UploadedFile[Any]") -> Upload:
    """Return a form's file as an Upload. Raises ProblemError if it is too large."""
    if (file.size or 0) > settings.RA_MAX_UPLOAD_BYTES:
        raise uploads.too_large()
    return Upload(cast(IO[bytes], file.file), uploads.printable(file.name or ""))


@transaction.atomic
def _accept(
    caller: Caller, files: "list[UploadedFile[Any]]", dry_run: bool, as_records: bool
) -> list[Batch]:
    """Store all the files or none. A detached signature goes with the one other file."""
    if not files:
        raise ProblemError(400, "no-file", "Choose a file first.")
    storing.admit(caller)
    chosen = [as_upload(file) for file in files]
    if any(is_signature(next(file.blocks(), b"")) for file in chosen):
        chosen = [uploads.Form(chosen).upload()]
    batches = []
    for file in chosen:
        batches += storing.accept(
            caller, file, dry_run=dry_run, as_records=as_records, preview_works=True
        )
    return batches

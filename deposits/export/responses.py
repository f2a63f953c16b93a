"""What the API and the portal share in serving an export: its cursors, and the zip as a download."""

import threading

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from deposits.export.archive import build_zip
from deposits.export.selection import Selection
from ra.members.models import Member
from ra.web.api import ProblemError, download
from schemas.faults import quoted

# A cursor is the id of a DOI's row, which is a bigint.
_MAX_CURSOR_DIGITS = 18
# Half of a process's threads may write exports, so that the others stay free to resolve DOIs.
_writers = threading.BoundedSemaphore(max(1, settings.RA_WEB_THREADS // 2))


def cursor_in(request: HttpRequest, name: str = "cursor") -> int | None:
    """Return a cursor from the query. A damaged one is refused, as it could skip or repeat DOIs."""
    text = request.GET.get(name)
    if text is None:
        return None
    if not (text.isascii() and text.isdigit() and len(text) <= _MAX_CURSOR_DIGITS):
        message = f"{name} is {quoted(text)}; use the link that came with the previous part."
        raise ProblemError(400, "bad-parameter", message)
    return int(text)


def zip_response(member: Member, selection: Selection) -> HttpResponseBase:
    """Return one part as a download. Raises ProblemError if too many are being written."""
    if not _writers.acquire(blocking=False):
        message = "Other exports are being written; ask for this part again in a few seconds."
        raise ProblemError(429, "busy", message, {"Retry-After": "5"})
    try:
        content = build_zip(member, selection)
    finally:
        _writers.release()
    return download(f"export-{selection.cursor}.zip", [content], "application/zip")

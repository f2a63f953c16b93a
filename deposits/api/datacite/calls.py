"""What the routes of both protocols share: choosing a view by method, and reading the body."""

import codecs
from collections.abc import Callable, Mapping

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from deposits.intake import uploads
from ra.web.api import ProblemError

View = Callable[..., HttpResponseBase]


def view_for(request: HttpRequest, views: Mapping[str, View]) -> View:
    """Return the view for the request's method. Raises ProblemError (405) if there is none."""
    method = "GET" if request.method == "HEAD" else request.method or ""
    if method not in views:
        allowed = ", ".join(views)
        raise ProblemError(405, "bad-method", f"Use {allowed}.", {"Allow": allowed})
    return views[method]


def body_of(request: HttpRequest) -> bytes:
    """Return the body, whatever its Content-Type. Raises ProblemError if too large or cut short."""
    limit = min(settings.RA_MAX_RECORD_BYTES, settings.RA_MAX_UPLOAD_BYTES)
    message = f"The request is larger than the limit of {limit:,} bytes for a record; shorten it."
    too_large = ProblemError(413, "too-large", message)
    stated = request.META.get("CONTENT_LENGTH") or ""
    if stated.isdecimal() and int(stated) > limit:
        raise too_large
    with uploads.received(request, frozenset()) as form:
        upload = form.upload()
        if upload.size > limit:
            raise too_large
        return b"".join(upload.blocks())


def text_of(request: HttpRequest) -> str:
    """Return a plain text body. Raises ProblemError as `body_of` does."""
    body = body_of(request)
    if body.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return body.decode("utf-16", errors="replace")
    return uploads.as_text(body.removeprefix(codecs.BOM_UTF8))

"""The middleware that every request and response passes through."""

import logging
from collections.abc import Callable

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ra.db.outages import is_outage
from ra.web.api import problem
from ra.web.server.health import health

logger = logging.getLogger(__name__)

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# Room for a form's other fields and boundaries, beside a file of the largest size.
_ENVELOPE_BYTES = 1024 * 1024
# The headers for XML that somebody else wrote. A browser would otherwise run any XHTML inside it.
INERT_DOCUMENT = {"Content-Security-Policy": "sandbox; default-src 'none'"}


class Safeguards:
    """Refuses requests that no view should see, and adds the Content-Security-Policy.

    It also answers /health, and gives stalled uploads and outages their own responses.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # PostgreSQL's text cannot hold this character, so nothing stored can match it.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return problem(request, 400, "bad-request", "The address holds %00; remove it.")
        response: HttpResponse
        if request.path == "/health":
            # Before the host is checked: load balancers and containers ask by IP address.
            response = health(request)
        elif request.path.startswith(("/portal/", "/admin/")) and _is_too_large(request):
            # Django would store the whole of a form's files before anyone could refuse them.
            response = render(
                request, "too_large.html", {"limit": settings.RA_MAX_UPLOAD_BYTES}, status=413
            )
        else:
            response = self._get_response(request)
        if getattr(request.META.get("wsgi.input"), "stalled", False):
            # Whatever the view made of half a body, this is what happened.
            limit = settings.RA_MAX_STALL_SECONDS
            message = (
                f"The upload stalled for the limit of {limit} s. Nothing was stored; send it again."
            )
            response = problem(request, 408, "stalled", message, {"Connection": "close"})
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return storage_failure(request, error)


def storage_failure(request: HttpRequest, error: Exception) -> HttpResponse | None:
    """Return a 503 if the error is the database's or the disk's, so that the caller tries again."""
    # A statement timeout or a deadlock is no outage, but is as well worth another try.
    if not (is_outage(error) or isinstance(error, OperationalError | InterfaceError | OSError)):
        return None
    logger.error("%s %s failed: %s", request.method, request.path, error)
    message = "The agency's storage does not answer. The fault is ours; try again shortly."
    return problem(request, 503, "unavailable", message, {"Retry-After": "10"})


def _is_too_large(request: HttpRequest) -> bool:
    stated = request.META.get("CONTENT_LENGTH") or ""
    return stated.isdigit() and int(stated) > settings.RA_MAX_UPLOAD_BYTES + _ENVELOPE_BYTES

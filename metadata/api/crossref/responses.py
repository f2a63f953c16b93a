"""What every route of the API shares: the envelope, the errors and the headers."""

from collections.abc import Iterable, Iterator
from functools import wraps
from typing import Any

import msgspec
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

from metadata import costs
from ra.db import replica
from ra.members import rate_limits
from ra.web.api import PLAIN_TEXT, ProblemError, spooled_response
from ra.web.cors import View, public_read

JSON = "application/json"
_LIMIT, _INTERVAL = "X-Rate-Limit-Limit", "X-Rate-Limit-Interval"
# Marks, in its META, a request that was counted as a search.
_COUNTED = "ra.counted"
# The pace that is suggested for requests that are not counted, each second.
_UNCOUNTED_PACE = 50
# How much of a value an error repeats.
_LONGEST_QUOTED = 200

encode = msgspec.json.Encoder().encode


class InvalidError(Exception):
    """A refused parameter: Crossref's name for the fault, the value, and what to change."""

    def __init__(self, kind: str, value: str, advice: str, status: int = 400) -> None:
        super().__init__(advice)
        self.kind, self.value, self.status = kind, value[:_LONGEST_QUOTED], status
        # Clients show only the message, so that names the value too.
        self.message = advice.replace("{}", f"'{self.value}'", 1)


def endpoint(view: View) -> View:
    """Decorate a route of the API. It may raise InvalidError or ProblemError."""

    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> Any:
        try:
            response = view(request, **arguments)
        except InvalidError as error:
            response = _failure(error.status, error.kind, error.value, error.message)
        except ProblemError as error:
            response = _failure(error.status_code, error.code, "", error.message, error.headers)
        _state_pace(request, response)
        return response

    from_replica = replica.preferred(answer)

    @wraps(view)
    def routed(request: HttpRequest, **arguments: Any) -> Any:
        # Only the primary knows which changes are under way, and a cursor must miss none.
        needs_primary = request.META.get("QUERY_STRING") and "cursor" in request.GET
        return (answer if needs_primary else from_replica)(request, **arguments)

    return public_read(costs.metered(routed), exposed=(_LIMIT, _INTERVAL))


def count_as_search(request: HttpRequest) -> None:
    """Count a request, once, as a search by a caller with no login. Raises ProblemError."""
    if _COUNTED not in request.META and not rate_limits.has_login(request):
        request.META[_COUNTED] = True
        rate_limits.count_anonymous(request)


def _state_pace(request: HttpRequest, response: HttpResponseBase) -> None:
    """Say how often such a request may be made. crossrefapi waits accordingly, and is not refused."""
    cost = max(costs.requests_paid(), _COUNTED in request.META)
    if cost:
        response[_LIMIT] = max(settings.RA_MAX_ANONYMOUS_REQUESTS // cost, 1)
        response[_INTERVAL] = "60s"
    else:
        response[_LIMIT], response[_INTERVAL] = _UNCOUNTED_PACE, "1s"


def success(message_type: str, message: object) -> HttpResponse:
    """Return a message in the envelope."""
    return HttpResponse(encode(_envelope(message_type, message)), JSON)


def listing(message_type: str, head: dict[str, Any], items: Iterable[object]) -> HttpResponseBase:
    """Return a list in the envelope. Its items are written one at a time, as they may be large."""

    def pieces() -> Iterator[bytes]:
        yield encode(_envelope(message_type, {**head, "items": []})).removesuffix(b"]}}")
        for position, item in enumerate(items):
            yield b"," + encode(item) if position else encode(item)
        yield b"]}}"

    return spooled_response(pieces(), JSON)


def not_found() -> HttpResponse:
    """Return the answer for an unknown DOI, prefix, member, ISSN or type."""
    return HttpResponse("Resource not found.", PLAIN_TEXT, 404)


def _envelope(message_type: str, message: object) -> dict[str, object]:
    return {
        "status": "ok",
        "message-type": message_type,
        "message-version": "1.0.0",
        "message": message,
    }


def _failure(
    status: int, kind: str, value: str, message: str, headers: dict[str, str] | None = None
) -> HttpResponse:
    body = {
        "status": "failed",
        "message-type": "validation-failure" if status == 400 else "resource-failure",
        "message": [{"type": kind, "value": value, "message": message}],
    }
    return HttpResponse(encode(body), JSON, status, headers=headers)

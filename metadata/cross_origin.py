"""Lets a script on any site read the public routes."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse

_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, HEAD, OPTIONS",
    # The wildcard does not cover Authorization.
    "Access-Control-Allow-Headers": "Accept, Authorization, Content-Type, *",
    "Access-Control-Max-Age": "86400",
}


def readable_anywhere(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Wrap a read-only view, to answer a browser's preflight and to share every response."""

    @wraps(view)
    def sharing(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response = view(request, *args, **kwargs)
        if request.method == "OPTIONS":
            if response.status_code == 405:
                response = HttpResponse(status=204, headers={"Allow": "GET, HEAD, OPTIONS"})
            for name, value in _PREFLIGHT.items():
                response[name] = value
        response["Access-Control-Allow-Origin"] = "*"
        response["Access-Control-Expose-Headers"] = "Retry-After"
        return response

    return sharing

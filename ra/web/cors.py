"""Lets scripts on any site read the public routes."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

View = Callable[..., HttpResponseBase]

_METHODS = ("GET", "HEAD", "OPTIONS")
_PREFLIGHT = {
    "Access-Control-Allow-Methods": ", ".join(_METHODS),
    # The star does not stand for Authorization, and older browsers do not know it.
    "Access-Control-Allow-Headers": "Accept, Accept-Language, Authorization, Content-Type, *",
    "Access-Control-Max-Age": "86400",
}


def allow_any_site(
    request: HttpRequest, response: HttpResponseBase, exposed: Sequence[str] = ()
) -> None:
    """Add the headers by which a browser lets a script see the response, or send its request.

    `exposed` names further headers that the script may read.
    """
    response["Access-Control-Allow-Origin"] = "*"
    response["Access-Control-Expose-Headers"] = ", ".join(["Retry-After", *exposed])
    if request.method == "OPTIONS":
        for name, value in _PREFLIGHT.items():
            response[name] = value


def public_read(view: View, exposed: Sequence[str] = ()) -> View:
    """Decorate a view that answers GET and HEAD to anyone. It gains the answer to a preflight."""

    @csrf_exempt
    @require_http_methods(_METHODS)
    @wraps(view)
    def public(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        response: HttpResponseBase
        if request.method == "OPTIONS":
            response = HttpResponse(status=204, headers={"Allow": ", ".join(_METHODS)})
        else:
            response = view(request, *args, **kwargs)
        allow_any_site(request, response, exposed)
        return response

    return public

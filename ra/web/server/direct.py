"""Calls the view of a busy public route directly, for a caller with no login.

Sessions, CSRF, messages and the search through the routes do nothing for such a request, yet cost
more than its answer. The view is the one that Django would call, and the headers are those that the
middleware would add. A request on which any middleware might act is left to Django.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple
from wsgiref.types import StartResponse, WSGIEnvironment

from django.conf import settings
from django.core.handlers.exception import response_for_exception
from django.core.handlers.wsgi import WSGIRequest
from django.db import connections
from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.request import split_domain_port, validate_host
from django.http.response import HttpResponseBase
from django.middleware.clickjacking import XFrameOptionsMiddleware
from django.middleware.security import SecurityMiddleware
from django.urls import resolve
from django.utils.log import log_response

from ra.web.caching import may_have_login
from ra.web.server.middleware import CONTENT_SECURITY_POLICY, storage_failure

# How every DOI starts. No other route shares a start with these routes and then goes on like this.
_DOI_START = "10."
# Bounds what the cache of hosts holds.
_LONGEST_HOST = 260
# Read once, as each reading of a setting is slow.
_BEHIND_TLS = settings.RA_BEHIND_TLS
_DATABASES = tuple(settings.DATABASES)
_NO_PARAMETERS = QueryDict()


class _Route(NamedTuple):
    view: Callable[..., HttpResponseBase]
    # The name of the view's argument for the rest of the path.
    argument: str


class DirectRoutes:
    """The routes that are called directly. Each is named by its path, up to the DOI."""

    def __init__(self, starts: Iterable[str]) -> None:
        self._routes = {}
        for start in starts:
            match = resolve(f"{start}{_DOI_START}5555/a")
            [argument] = match.kwargs
            self._routes[start] = _Route(match.func, argument)
        self._headers = headers_of_middleware()

    def answer(
        self, environ: WSGIEnvironment, start_response: StartResponse
    ) -> Iterable[bytes] | None:
        """Answer a GET or a HEAD that has no body, or return None to leave it to Django."""
        start = environ["PATH_INFO"].partition(_DOI_START)[0]
        route = self._routes.get(start)
        if route is None or start == environ["PATH_INFO"] or not is_ordinary(environ):
            return None
        request = WSGIRequest(environ)
        if not environ.get("QUERY_STRING"):
            request.GET = _NO_PARAMETERS
        try:
            response = _call(route, request, request.path_info[len(start) :])
        finally:
            _give_back_connections()

        headers = self._headers | dict(response.items())
        body: Any = response
        if isinstance(response, HttpResponse):
            body = [response.content]
            headers.setdefault("Content-Length", str(len(body[0])))
        start_response(f"{response.status_code} {response.reason_phrase}", list(headers.items()))
        return body  # type: ignore[no-any-return]


def _call(route: _Route, request: HttpRequest, name: str) -> HttpResponseBase:
    """Return the view's response, or the one that Django would give for its exception."""
    try:
        response = route.view(request, **{route.argument: name})
    except Exception as error:
        response = storage_failure(request, error) or response_for_exception(request, error)
    if response.status_code >= 400 and isinstance(response, HttpResponse):
        log_response(
            "%s: %s", response.reason_phrase, request.path, response=response, request=request
        )
    return response


def _give_back_connections() -> None:
    """Return any connection that the view took from Django's pool, as the end of a request does."""
    for alias in _DATABASES:
        database = connections[alias]
        if database.connection is not None and not database.in_atomic_block:
            database.close_if_unusable_or_obsolete()


def is_ordinary(environ: WSGIEnvironment) -> bool:
    """Return whether the request has no login, and no middleware would refuse or change it."""
    path = environ["PATH_INFO"]
    return not (
        may_have_login(environ)
        or "\0" in path
        or "\n" in path
        or "%00" in environ.get("QUERY_STRING", "")
        or ";" in environ.get("CONTENT_TYPE", "")
        or environ.get("SCRIPT_NAME")
        or (_BEHIND_TLS and environ.get("HTTP_X_FORWARDED_PROTO") != "https")
        or not is_allowed_host(environ.get("HTTP_HOST", ""))
    )


def is_allowed_host(host: str) -> bool:
    """Return whether Django would accept this Host header."""
    return len(host) <= _LONGEST_HOST and _is_allowed_host(host)


@lru_cache(maxsize=256)
def _is_allowed_host(host: str) -> bool:
    domain, _ = split_domain_port(host)
    return bool(domain) and validate_host(domain, settings.ALLOWED_HOSTS)


def headers_of_middleware() -> dict[str, str]:
    """Return the headers that the middleware adds to a response, unless that has its own."""
    request, response = HttpRequest(), HttpResponse()
    del response["Content-Type"]
    request.META["HTTP_X_FORWARDED_PROTO"] = "https"
    for middleware in (SecurityMiddleware, XFrameOptionsMiddleware):
        middleware(lambda _: response).process_response(request, response)
    return {**response.headers, "Content-Security-Policy": CONTENT_SECURITY_POLICY}

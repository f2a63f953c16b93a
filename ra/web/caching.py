"""Lets a client keep an answer, and ask whether it is still right."""

import re
from collections.abc import Callable, Mapping
from functools import wraps
from hashlib import sha256
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

View = Callable[..., HttpResponseBase]

# `no-cache` lets a cache keep the answer, but not use it without asking. So a change shows at once.
FOR_ANYONE = "public, no-cache"
_FOR_THE_CALLER = "private, no-cache"
_SESSION_COOKIE = settings.SESSION_COOKIE_NAME
# The quoted part of each validator in a list, whether it is weak or strong.
_TAG = re.compile(r'"[^"]*"')


def revalidated(view: View) -> View:
    """Decorate a view, so that its GET and HEAD have an ETag, and answer 304 if that is unchanged.

    The tag is a digest of the answer itself. One made from a version number would save more work,
    but an answer also changes with other records, with settings and with each release.
    """

    @wraps(view)
    def revalidating(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        response = view(request, *args, **kwargs)
        if request.method not in ("GET", "HEAD"):
            return response
        headers = response.headers
        if response.status_code != 200 or not isinstance(response, HttpResponse):
            # A name that is missing now may be registered in a moment.
            headers.setdefault("Cache-Control", "no-store")
            return response
        has_login = may_have_login(request.META)
        headers.setdefault("Cache-Control", _FOR_THE_CALLER if has_login else FOR_ANYONE)
        tag = headers["ETag"] = tag_of(headers["Content-Type"], response.content)
        known = request.META.get("HTTP_IF_NONE_MATCH")
        if known and (known.strip() == "*" or tag in _TAG.findall(known)):
            _make_not_modified(response)
        return response

    return revalidating


def may_have_login(environ: Mapping[str, Any]) -> bool:
    """Return whether a request carries credentials or a session, be they valid or not."""
    return "HTTP_AUTHORIZATION" in environ or _SESSION_COOKIE in environ.get("HTTP_COOKIE", "")


def tag_of(content_type: str, content: bytes) -> str:
    """Return the ETag of an answer."""
    digest = sha256(f"{content_type}\n".encode() + content)
    return f'"{digest.hexdigest()[:32]}"'


def _make_not_modified(response: HttpResponse) -> None:
    """Turn an answer into a 304. Django's own would lose the headers that CORS needs."""
    response.status_code = 304
    # A cache copies these headers to what it has kept, so this must not become 0.
    response.headers["Content-Length"] = str(len(response.content))
    response.content = b""
    del response.headers["Content-Type"]

"""Limits how often a caller with no login may ask for what costs us work.

Each address has two budgets a minute: one for searches, and one for large records. Each web process
counts for itself, in Django's in-memory cache, so a read writes nothing to the database.

DRF's throttles fit worse than this counter. They count every request as one, and decide before the
view runs, whereas a request's cost is known only as it reads (see `metadata.costs`). They also keep
a list with the time of each request, so a check gets slower as an operator raises the limit.
"""

import math
import time

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest

from ra.members.addresses import client_network
from ra.members.authentication import basic_caller
from ra.members.sessions import is_signed_in
from ra.web.api import ProblemError

_WINDOW_SECONDS = 60


def limit_anonymous(request: HttpRequest) -> None:
    """Count a request to a public route, unless it has a login, by session or by HTTP Basic.

    Raises ProblemError if the limit is passed, or if the login is wrong.
    """
    if "Authorization" in request.headers:
        basic_caller(request)
    elif not _has_session(request):
        count_anonymous(request)


def has_login(request: HttpRequest) -> bool:
    """Return whether the caller is signed in. A wrong login is the same as none."""
    if "Authorization" not in request.headers:
        return _has_session(request)
    try:
        basic_caller(request)
    except ProblemError:
        return False
    return True


def _has_session(request: HttpRequest) -> bool:
    """Return whether the caller is signed in. Without its cookie, a request may have no `session`."""
    return settings.SESSION_COOKIE_NAME in request.COOKIES and is_signed_in(request)


def count_anonymous(request: HttpRequest) -> None:
    """Count one request against the budget for searches. Raises ProblemError (429) if it is spent."""
    limit = settings.RA_MAX_ANONYMOUS_REQUESTS
    _spend(request, "searches", f"the limit of {limit} requests a minute", cost=1)


def charge_anonymous(request: HttpRequest, cost: int, already_paid: int = 0) -> None:
    """Count work that is worth `cost` requests against the budget for large records.

    Raises ProblemError (429) if earlier requests have spent it. Neither `cost` nor what this request
    has `already_paid` is held against it, so even the largest record can be read once a minute.
    """
    _spend(request, "large-records", "this minute's limit on large requests", cost, already_paid)


def _spend(
    request: HttpRequest, budget: str, limit_in_words: str, cost: int, already_paid: int = 0
) -> None:
    window, seconds_gone = divmod(time.time(), _WINDOW_SECONDS)
    key = f"anonymous:{budget}:{client_network(request.META)}:{window}"
    spent = cache.get(key, 0)
    if spent - already_paid >= settings.RA_MAX_ANONYMOUS_REQUESTS:
        message = f"You have passed {limit_in_words}; wait, or send your login."
        wait = math.ceil(_WINDOW_SECONDS - seconds_gone)
        raise ProblemError(429, "rate-limited", message, {"Retry-After": str(wait)})
    cache.set(key, spent + cost, _WINDOW_SECONDS)

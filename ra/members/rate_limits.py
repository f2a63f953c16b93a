"""Limits how often a caller with no login may ask for what costs us work."""

import math
import time

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest

from ra.members.addresses import client_network
from ra.members.authentication import basic_caller
from ra.members.sessions import is_signed_in
from ra.web.api import ProblemError


def limit_anonymous(request: HttpRequest) -> None:
    """For a public route: a login, by session or by HTTP Basic, lifts the limit."""
    if "Authorization" in request.headers:
        basic_caller(request)
    elif not is_signed_in(request):
        count_anonymous(request)


def has_login(request: HttpRequest) -> bool:
    """Return whether the caller is signed in. A wrong login is the same as none."""
    if "Authorization" not in request.headers:
        return is_signed_in(request)
    try:
        basic_caller(request)
    except ProblemError:
        return False
    return True


def charge_anonymous(request: HttpRequest, cost: int, already_paid: int = 0) -> None:
    """Count work that is worth `cost` requests, against a budget apart from that for searches.

    Raises ProblemError with 429 if earlier requests have spent this minute's budget. So even the
    largest record can be read once a minute.
    """
    minute, second = divmod(time.time(), 60)
    key = f"anonymous-cost:{client_network(request.META)}:{minute}"
    spent = cache.get(key, 0)
    if spent - already_paid >= settings.RA_MAX_ANONYMOUS_REQUESTS:
        message = "You have passed this minute's limit on large requests; wait, or send your login."
        raise ProblemError(
            429, "rate-limited", message, {"Retry-After": str(math.ceil(60 - second))}
        )
    cache.set(key, spent + cost, 60)


def count_anonymous(request: HttpRequest) -> None:
    """Raises ProblemError with 429. Each web process counts for itself, so reading writes nothing."""
    minute, second = divmod(time.time(), 60)
    key = f"anonymous:{client_network(request.META)}:{minute}"
    count = cache.get(key, 0) + 1
    cache.set(key, count, 60)
    if count > (limit := settings.RA_MAX_ANONYMOUS_REQUESTS):
        message = (
            f"You have passed the limit of {limit} requests a minute; wait, or send your login."
        )
        raise ProblemError(
            429, "rate-limited", message, {"Retry-After": str(math.ceil(60 - second))}
        )

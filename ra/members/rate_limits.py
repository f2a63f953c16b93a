"""Limits how often a caller with no login may ask for what costs us work."""

import math
import time

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.core.cache import cache
from django.http import HttpRequest

from ra.api import ProblemError
from ra.members.addresses import client_network
from ra.members.authentication import basic_caller


def limit_anonymous(request: HttpRequest) -> None:
    """For a public route: a login, by session or by HTTP Basic, lifts the limit."""
    if "Authorization" in request.headers:
        basic_caller(request)
    elif not request.session.get(SESSION_KEY):
        count_anonymous(request)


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

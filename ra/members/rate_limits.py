"""Limits how often a caller with no login may ask for what costs us work."""

import math
import time

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest

from ra.api import ProblemError
from ra.members.addresses import client_network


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

"""A cache for functions of users' text, whose memory is bounded whatever the text."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

Result = TypeVar("Result")

_LONGEST_CACHED = 200


def cache_short(entries: int) -> Callable[[Callable[[str], Result]], Callable[[str], Result]]:
    """Return a decorator like `lru_cache` that keeps no long argument, as one seldom comes twice."""

    def decorate(function: Callable[[str], Result]) -> Callable[[str], Result]:
        cached = lru_cache(maxsize=entries)(function)

        @wraps(function)
        def call(text: str) -> Result:
            return cached(text) if len(text) <= _LONGEST_CACHED else function(text)

        return call

    return decorate

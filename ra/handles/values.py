"""The values of a handle record, as stored."""

from collections.abc import Iterable

from schemas.kernel.model import Stored

DEFAULT_TTL = 86_400


class HandleValue(Stored, frozen=True):
    index: int
    type: str
    data: str
    # When it last changed, in seconds since 1970.
    at: int = 0
    ttl: int = DEFAULT_TTL


Values = tuple[HandleValue, ...]


def first_url(values: Iterable[HandleValue]) -> str:
    return next((value.data for value in values if value.type == "URL"), "")

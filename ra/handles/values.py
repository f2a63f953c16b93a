"""The values of a handle record, as stored."""

from collections.abc import Iterable

from schemas.kernel.model import Stored

DEFAULT_TTL = 86_400
# A kernel record replaces the values below this index, and leaves the rest.
FIRST_KEPT_INDEX = 100
# The 10320/loc value that is made from a DOI's secondary URLs.
SECONDARY_URLS_INDEX = 1000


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

"""The values of a handle record, as stored."""

from collections.abc import Iterable

from django.conf import settings

from schemas.model.kernel import Stored
from schemas.names import to_path
from schemas.validation.handle_values import LOCATIONS
from schemas.validation.urls import to_ascii

DEFAULT_TTL = 86_400
PUBLIC = "1110"
# Where the bit that lets anyone read a value is, in its permissions.
_PUBLIC_READ = 2
# A kernel record replaces the values below this index, and leaves the rest.
FIRST_KEPT_INDEX = 100
# The HS_ALIAS value by which staff settle a duplicate.
STAFF_ALIAS_INDEX = 999
# The 10320/loc value that is made from a DOI's secondary URLs.
SECONDARY_URLS_INDEX = 1000


class HandleValue(Stored, frozen=True):
    """One typed value of a handle record, such as its URL."""

    index: int
    type: str
    data: str
    # When it last changed, in seconds since 1970.
    at: int = 0
    ttl: int = DEFAULT_TTL
    # As the Handle API names it. The data of an `admin` or `vlist` value is JSON.
    format: str = "string"
    # Read and write for administrators, then for the public.
    permissions: str = PUBLIC

    @property
    def is_public(self) -> bool:
        """Return whether anyone may read the value. A secret key is never public."""
        return self.permissions[_PUBLIC_READ] == "1" and self.type != "HS_SECKEY"


Values = tuple[HandleValue, ...]


def first_url(values: Iterable[HandleValue]) -> str:
    """Return the first public URL among the values, or an empty string."""
    for value in values:
        if value.type == "URL" and value.permissions[_PUBLIC_READ] == "1":
            return value.data
    return ""


def staff_alias_first(values: Iterable[HandleValue]) -> Values:
    """Return the values with staff's alias before any other, as clients follow the first."""
    ordered = list(values)
    aliases = [position for position, value in enumerate(ordered) if value.type == "HS_ALIAS"]
    for position in aliases:
        if ordered[position].index == STAFF_ALIAS_INDEX:
            ordered.insert(aliases[0], ordered.pop(position))
            break
    return tuple(ordered)


def alias_of(values: Iterable[HandleValue]) -> str:
    """Return the name that these values are an alias of, or "".

    Staff's alias outranks the owner's, and a hidden one has no effect.
    """
    aliases = [value for value in values if value.type == "HS_ALIAS" and value.is_public]
    return staff_alias_first(aliases)[0].data if aliases else ""


def own_page(name: str) -> str:
    """Return the address of the page on which this site shows a DOI's metadata."""
    return f"{settings.RA_BASE_URL}/metadata/{to_path(name)}"


def served_url(name: str, values: Values, withdrawal: str) -> str:
    """Return where a DOI resolves to: its first URL, or our own page if it is withdrawn."""
    return own_page(name) if withdrawal else first_url(values)


def is_plain(url: str, values: Values) -> bool:
    """Return whether the fast path may redirect to `url` as it is, without reading the values."""
    if len(values) > 1 and any(value.type in ("HS_ALIAS", LOCATIONS) for value in values):
        return False
    return url == to_ascii(url)

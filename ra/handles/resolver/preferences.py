"""What a request asks of the resolver, beside the name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any
from urllib.parse import unquote

import maxminddb
from django.conf import settings

from ra.members.addresses import client_address, comes_through_proxy
from ra.web.negotiation import ranked

_LONGEST_ACCEPT = 2_000
_PAGE_TYPES = ("text/html", "application/xhtml+xml", "application/pdf", "*/*", "text/*")
_PAGE_FAMILIES = ("application/vnd.wap.", "text/vnd.wap.", "image/", "audio/", "video/")


@dataclass(frozen=True)
class Preferences:
    """What a request prefers, by which the resolver chooses among a name's locations."""

    # Each is `key:value`, or a key that must only be present.
    attributes: list[str] = field(default_factory=list)
    country: str = ""
    # The types that it prefers to a landing page, best first.
    media_types: tuple[str, ...] = ()
    languages: tuple[str, ...] = ()


def parameters_of(query: str) -> dict[str, list[str]]:
    """Return a query's parameters as the Handle proxy reads them: `;` separates, and `+` stays."""
    found: dict[str, list[str]] = {}
    for pair in filter(None, re.split("[&;]", query)):
        name, _, value = pair.partition("=")
        found.setdefault(unquote(name), []).append(unquote(value))
    return found


def preferred_to_a_page(accept: str) -> tuple[str, ...]:
    """Return an Accept header's types, best first, or none if a page is among its favourites."""
    # Cut before the cache, which would otherwise keep headers of any size.
    return _preferred_to_a_page(accept[:_LONGEST_ACCEPT])


@lru_cache(maxsize=512)
def _preferred_to_a_page(accept: str) -> tuple[str, ...]:
    choices = ranked(accept)
    best = [choice.value for choice in choices if choice.quality == choices[0].quality]
    if any(value in _PAGE_TYPES or value.startswith(_PAGE_FAMILIES) for value in best):
        return ()
    return tuple(choice.value for choice in choices if choice.quality)


def preferences_of(environ: Mapping[str, Any], parameters: Mapping[str, list[str]]) -> Preferences:
    """Return the preferences in a request's headers, address and parameters."""
    languages = ranked(environ.get("HTTP_ACCEPT_LANGUAGE", ""))
    attributes = list(parameters.get("locatt", ()))
    if "metadata" in parameters.get("action", ()):
        attributes.append("role:metadata")
    return Preferences(
        attributes=attributes,
        country=(parameters.get("country", [""])[0] or _country(environ)).lower(),
        media_types=preferred_to_a_page(environ.get("HTTP_ACCEPT", "")),
        languages=tuple(choice.value for choice in languages if choice.quality),
    )


def _country(environ: Mapping[str, Any]) -> str:
    """Return the reader's country code, from our proxy's header or the GeoIP file, or nothing."""
    if settings.RA_COUNTRY_HEADER and comes_through_proxy(environ):
        header = "HTTP_" + settings.RA_COUNTRY_HEADER.upper().replace("-", "_")
        if stated := environ.get(header):
            return str(stated)
    address = client_address(environ) if settings.RA_GEOIP_FILE else None
    if address is None:
        return ""
    try:
        found: Any = geoip(settings.RA_GEOIP_FILE).get(address)
    except ValueError:  # An IPv6 address, in a file that has none.
        return ""
    return str((found or {}).get("country", {}).get("iso_code", ""))


@cache
def geoip(path: str) -> Any:
    """Return a reader of a GeoIP file, which is opened once in each process."""
    return maxminddb.open_database(path)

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
    # Each is `key:value`, or a key that must only be present.
    attributes: list[str] = field(default_factory=list)
    country: str = ""
    # The types that it prefers to a landing page, best first.
    media_types: tuple[str, ...] = ()
    languages: tuple[str, ...] = ()


def parameters_of(query: str) -> dict[str, list[str]]:
    """As the Handle proxy reads them: `;` separates too, and `+` stays a plus."""
    found: dict[str, list[str]] = {}
    for pair in filter(None, re.split("[&;]", query)):
        name, _, value = pair.partition("=")
        found.setdefault(unquote(name), []).append(unquote(value))
    return found


def preferred_to_a_page(accept: str) -> tuple[str, ...]:
    """Empty if a page has the top quality, even jointly."""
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
    languages = ranked(environ.get("HTTP_ACCEPT_LANGUAGE", ""))
    return Preferences(
        attributes=parameters.get("locatt", [])
        + ["role:metadata"] * ("metadata" in parameters.get("action", ())),
        country=(parameters.get("country", [""])[0] or _country(environ)).lower(),
        media_types=preferred_to_a_page(environ.get("HTTP_ACCEPT", "")),
        languages=tuple(choice.value for choice in languages if choice.quality),
    )


def _country(environ: Mapping[str, Any]) -> str:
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
    return maxminddb.open_database(path)

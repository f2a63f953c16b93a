"""The locations and templates that are set on prefixes, cached for a moment in each process."""

import time
from collections.abc import Mapping
from typing import Any, NamedTuple

from ra.handles.models import Handle, PrefixRecord
from schemas.validation.handle_values import LOCATIONS, parse_fragment

_FRESH_SECONDS = 2.0


class Inherited(NamedTuple):
    """What every DOI of a prefix inherits: 10320/loc values, and an HS_NAMESPACE value."""

    locations: tuple[str, ...] = ()
    namespace: str = ""


class _Cache:
    settings: Mapping[str, Inherited] = {}
    expires = 0.0


def remembered() -> Mapping[str, Inherited] | None:
    """Return the cached settings by prefix, or None if they are due to be read again."""
    return _Cache.settings if time.monotonic() < _Cache.expires else None


def inherited(prefix: str) -> Inherited:
    """Return what the DOIs of a prefix inherit, from the cache while that is fresh."""
    settings = remembered()
    if settings is None:
        if _Cache.expires:
            # Other threads keep using the old settings while this one reloads them.
            _Cache.expires = time.monotonic() + _FRESH_SECONDS
        settings = refresh()
    return settings.get(prefix) or Inherited()


def refresh() -> Mapping[str, Inherited]:
    """Read every prefix's settings into the cache, and return them."""
    settings = _Cache.settings = _load()
    _Cache.expires = time.monotonic() + _FRESH_SECONDS
    return settings


def forget(**_: Any) -> None:
    """Expire this process's cache. It is called when a prefix record is saved."""
    _Cache.expires = 0.0


def _load() -> dict[str, Inherited]:
    records = PrefixRecord.objects.exclude(locations="", namespace="")
    rows = records.values_list("prefix__prefix", "locations", "namespace")
    settings = {}
    for prefix, own_locations, namespace in rows:
        locations = filter(None, (own_locations, *_locations_named_in(namespace)))
        settings[prefix] = Inherited(tuple(locations), namespace)
    return settings


def _locations_named_in(namespace: str) -> list[str]:
    """Return the public 10320/loc values of the handle that a namespace's `<locs>` names."""
    root = parse_fragment(namespace, "namespace")
    if root is None:
        return []
    name = (root.findtext("locs") or "").strip()
    handle = Handle.objects.named(name) if name else None
    if handle is None:
        return []
    return [value.data for value in handle.values if value.type == LOCATIONS and value.is_public]

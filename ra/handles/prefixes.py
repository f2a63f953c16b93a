"""The locations and templates that are set on prefixes, remembered for a moment in each process."""

import time
from collections.abc import Mapping
from typing import Any, NamedTuple

from ra.handles.models import Handle, PrefixRecord
from schemas.validation.handle_values import LOCATIONS, parse_fragment

_FRESH_SECONDS = 2.0


class Inherited(NamedTuple):
    locations: tuple[str, ...] = ()
    namespace: str = ""


class _Memory:
    settings: Mapping[str, Inherited] = {}
    until = 0.0


def remembered() -> Mapping[str, Inherited] | None:
    """None when it is time to ask the database again."""
    return _Memory.settings if time.monotonic() < _Memory.until else None


def inherited(prefix: str) -> Inherited:
    settings = remembered()
    if settings is None:
        if _Memory.until:
            # The other threads go on with what there is while this one asks.
            _Memory.until = time.monotonic() + _FRESH_SECONDS
        settings = refresh()
    return settings.get(prefix) or Inherited()


def refresh() -> Mapping[str, Inherited]:
    settings = _Memory.settings = _load()
    _Memory.until = time.monotonic() + _FRESH_SECONDS
    return settings


def forget(**_: Any) -> None:
    _Memory.until = 0.0


def _load() -> dict[str, Inherited]:
    records = PrefixRecord.objects.exclude(locations="", namespace="")
    return {
        prefix: Inherited(
            tuple(filter(None, (locations, *_locations_named_in(namespace)))), namespace
        )
        for prefix, locations, namespace in records.values_list(
            "prefix__prefix", "locations", "namespace"
        )
    }


def _locations_named_in(namespace: str) -> list[str]:
    root = parse_fragment(namespace, "namespace")
    name = "" if root is None else (root.findtext("locs") or "").strip()
    handle = Handle.objects.named(name) if name else None
    return [v.data for v in handle.values if v.type == LOCATIONS and v.is_public] if handle else []

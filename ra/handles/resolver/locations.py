"""Gathers a name's locations, and chooses among them. Pure functions."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from ra.handles.resolver.preferences import Preferences
from ra.handles.values import Values
from schemas import names
from schemas.validation.handle_values import LOCATIONS, parse_fragment
from schemas.xml.elements import Element

Location = Mapping[str, str]

_DEFAULT_METHODS = ("locatt", "country", "weighted")
_SAME_COUNTRY = {"uk": "gb"}


@dataclass(frozen=True)
class Locations:
    entries: list[Location]
    methods: Sequence[str] = _DEFAULT_METHODS


def gather(name: str, values: Values, inherited: Iterable[str]) -> Locations:
    """The record's own, then its prefix's, then its plain URLs."""
    own = [
        root
        for v in values
        if v.type == LOCATIONS and (root := parse_fragment(v.data, "locations")) is not None
    ]
    roots = list(own)
    if not any(_is_set(root, "no_nslocs") for root in own):
        roots += [
            root for data in inherited if (root := parse_fragment(data, "locations")) is not None
        ]
    entries = [_filled(dict(one.items()), name) for root in roots for one in root.iter("location")]
    if not (entries and any(_is_set(root, "no_legacy") for root in roots)):
        urls = [value.data for value in values if value.type == "URL"]
        weights = ["0.0" if own or position else "1.0" for position in range(len(urls))]
        entries += [
            {"mode": "legacy", "weight": w, "href": url}
            for url, w in zip(urls, weights, strict=True)
        ]
    stated = next(
        filter(None, (root.get("choose_by") or root.get("chooseby") for root in roots)), ""
    )
    return Locations(entries, stated.replace(",", " ").split() or _DEFAULT_METHODS)


def negotiated(locations: Locations, wishes: Preferences) -> list[Location]:
    """The locations that serve what the request prefers to a page."""
    offered = {entry.get(key) for entry in locations.entries for key in ("ctype", "media-type")}
    for media_type in wishes.media_types:
        if media_type in offered:
            return [
                e for e in locations.entries if media_type in (e.get("ctype"), e.get("media-type"))
            ]
    return [entry for entry in locations.entries if _is_conneg(entry) and wishes.media_types]


def choose(
    locations: Locations, wishes: Preferences, draw: Callable[[], float] = random.random
) -> list[Location]:
    """One location, or several if the reader is to choose, or none."""
    entries = negotiated(locations, wishes) or locations.entries
    if "locatt" in locations.methods:
        for wanted in on_offer(entries, wishes.attributes):
            entries = having(entries, wanted) or entries
    entries = [entry for entry in entries if not _is_conneg(entry)] or entries
    if "locatt" in locations.methods:
        tags = (
            tag for language in wishes.languages for tag in (language, language.partition("-")[0])
        )
        if languages := on_offer(entries, (f"language:{tag}" for tag in tags)):
            entries = having(entries, languages[0])
    for method in dict.fromkeys(locations.methods):
        if method == "country":
            entries = _in_country(entries, wishes.country)
        elif method == "menu":
            return sorted(entries, key=lambda entry: entry.get("mode") != "legacy")
        elif method == "weighted":
            break
    return [_drawn(entries, draw)] if entries else []


def on_offer(entries: list[Location], attributes: Iterable[str]) -> list[str]:
    """Return, in order and once each, those `key` or `key:value` that some location has."""
    pairs = {pair for entry in entries for pair in entry.items()}
    keys = {key for key, _ in pairs}

    def is_offered(wanted: str) -> bool:
        key, colon, value = wanted.partition(":")
        return (key, value) in pairs if colon else key in keys

    return list(filter(is_offered, dict.fromkeys(attributes)))


def having(entries: list[Location], wanted: str) -> list[Location]:
    key, colon, value = wanted.partition(":")
    return [entry for entry in entries if key in entry and (not colon or entry[key] == value)]


def appended(url: str, extra: str) -> str:
    """What is glued to a bare host could name another, so a slash goes between."""
    bare = url.partition("//")[2] == urlsplit(url).netloc
    return url + "/" * (bare and extra[:1] not in "/?#") + extra


def _in_country(entries: list[Location], country: str) -> list[Location]:
    def code(text: str) -> str:
        return _SAME_COUNTRY.get(text.lower(), text.lower())

    wanted = code(country)
    matching = [entry for entry in entries if wanted and code(entry.get("country", "")) == wanted]
    return matching or [entry for entry in entries if not entry.get("country")] or entries


def _drawn(entries: list[Location], draw: Callable[[], float]) -> Location:
    weights = [float(entry.get("weight", "1")) for entry in entries]
    point = draw() * sum(weights)
    for entry, weight in zip(entries, weights, strict=True):
        point -= weight
        if point < 0:
            return entry
    # No weight is positive.
    return next(
        (entry for entry in entries if entry.get("mode") == "legacy"),
        entries[int(draw() * len(entries))],
    )


def _filled(entry: dict[str, str], name: str) -> Location:
    if template := entry.get("href_template"):
        entry["href"] = template.replace("{hdl}", quote(name, safe="")).replace(
            "{hdl:path}", names.to_path(name)
        )
    return entry


def _is_conneg(entry: Location) -> bool:
    return entry.get("http_role") == "conneg"


def _is_set(root: Element, name: str) -> bool:
    return root.get(name, "false").lower() not in ("false", "no", "0")

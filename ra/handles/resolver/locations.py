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

# The attributes of one `<location>` of a 10320/loc value.
Location = Mapping[str, str]

_DEFAULT_METHODS = ("locatt", "country", "weighted")
_SAME_COUNTRY = {"uk": "gb"}


@dataclass(frozen=True)
class Locations:
    """A name's locations, and the methods of choosing among them, in order."""

    entries: list[Location]
    methods: Sequence[str] = _DEFAULT_METHODS


def gather(name: str, values: Values, inherited: Iterable[str]) -> Locations:
    """Return a name's locations: its own, then those that its prefix gives, then its URL values."""
    own = _parsed(value.data for value in values if value.type == LOCATIONS)
    roots = list(own)
    if not any(_is_set(root, "no_nslocs") for root in own):
        roots += _parsed(inherited)
    entries = [
        _with_href(dict(element.items()), name)
        for root in roots
        for element in root.iter("location")
    ]
    if not (entries and any(_is_set(root, "no_legacy") for root in roots)):
        urls = [value.data for value in values if value.type == "URL"]
        for position, url in enumerate(urls):
            weight = "1.0" if position == 0 and not own else "0.0"
            entries.append({"mode": "legacy", "weight": weight, "href": url})
    return Locations(entries, _methods_of(roots))


def _parsed(fragments: Iterable[str]) -> list[Element]:
    roots = (parse_fragment(fragment, "locations") for fragment in fragments)
    return [root for root in roots if root is not None]


def _methods_of(roots: list[Element]) -> Sequence[str]:
    """Return the methods of choosing that the first list to state any has."""
    for root in roots:
        if stated := root.get("choose_by") or root.get("chooseby"):
            return stated.replace(",", " ").split() or _DEFAULT_METHODS
    return _DEFAULT_METHODS


def negotiated(locations: Locations, wishes: Preferences) -> list[Location]:
    """Return the locations that serve a media type which the request prefers to a page."""
    if not wishes.media_types:
        return []
    offered = {media_type for entry in locations.entries for media_type in _media_types(entry)}
    for media_type in wishes.media_types:
        if media_type in offered:
            return [entry for entry in locations.entries if media_type in _media_types(entry)]
    return [entry for entry in locations.entries if _is_conneg(entry)]


def choose(
    locations: Locations, wishes: Preferences, draw: Callable[[], float] = random.random
) -> list[Location]:
    """Return the location to redirect to, or several for a menu, or none.

    Each step narrows the list, and is skipped if it would leave nothing.
    """
    entries = negotiated(locations, wishes) or locations.entries
    if "locatt" in locations.methods:
        for wanted in on_offer(entries, wishes.attributes):
            entries = having(entries, wanted) or entries
    entries = [entry for entry in entries if not _is_conneg(entry)] or entries
    if "locatt" in locations.methods:
        entries = _in_language(entries, wishes.languages)
    for method in dict.fromkeys(locations.methods):
        if method == "country":
            entries = _in_country(entries, wishes.country)
        elif method == "menu":
            return sorted(entries, key=lambda entry: entry.get("mode") != "legacy")
        elif method == "weighted":
            break
    return [_drawn_by_weight(entries, draw)] if entries else []


def on_offer(entries: list[Location], attributes: Iterable[str]) -> list[str]:
    """Return, in order and once each, those `key` or `key:value` that some location has."""
    pairs = {pair for entry in entries for pair in entry.items()}
    keys = {key for key, _ in pairs}

    def is_offered(wanted: str) -> bool:
        key, colon, value = wanted.partition(":")
        return (key, value) in pairs if colon else key in keys

    return list(filter(is_offered, dict.fromkeys(attributes)))


def having(entries: list[Location], wanted: str) -> list[Location]:
    """Return the locations that have an attribute, given as `key` or as `key:value`."""
    key, colon, value = wanted.partition(":")
    return [entry for entry in entries if key in entry and (not colon or entry[key] == value)]


def appended(url: str, extra: str) -> str:
    """Return the URL with the text of `urlappend`.

    A slash goes after a bare host, because the text could otherwise turn it into another host.
    """
    ends_in_host = url.partition("//")[2] == urlsplit(url).netloc
    if ends_in_host and extra and not extra.startswith(("/", "?", "#")):
        return f"{url}/{extra}"
    return url + extra


def _in_language(entries: list[Location], languages: Iterable[str]) -> list[Location]:
    """Return the locations in the best language that any has. `de-CH` also accepts `de`."""
    wanted = []
    for language in languages:
        wanted += [f"language:{language}", f"language:{language.partition('-')[0]}"]
    offered = on_offer(entries, wanted)
    return having(entries, offered[0]) if offered else entries


def _in_country(entries: list[Location], country: str) -> list[Location]:
    """Return the locations for this country, or else those for no country, or else all."""

    def code(text: str) -> str:
        return _SAME_COUNTRY.get(text.lower(), text.lower())

    wanted = code(country)
    matching = [entry for entry in entries if wanted and code(entry.get("country", "")) == wanted]
    return matching or [entry for entry in entries if not entry.get("country")] or entries


def _drawn_by_weight(entries: list[Location], draw: Callable[[], float]) -> Location:
    weights = [float(entry.get("weight", "1")) for entry in entries]
    point = draw() * sum(weights)
    for entry, weight in zip(entries, weights, strict=True):
        point -= weight
        if point < 0:
            return entry
    # No weight is positive, so the DOI's own URL is taken, or else any location.
    for entry in entries:
        if entry.get("mode") == "legacy":
            return entry
    return entries[int(draw() * len(entries))]


def _with_href(entry: dict[str, str], name: str) -> Location:
    """Return the location, with any `href_template` filled in as its `href`."""
    if template := entry.get("href_template"):
        href = template.replace("{hdl}", quote(name, safe=""))
        entry["href"] = href.replace("{hdl:path}", names.to_path(name))
    return entry


def _media_types(entry: Location) -> tuple[str | None, str | None]:
    return entry.get("ctype"), entry.get("media-type")


def _is_conneg(entry: Location) -> bool:
    """Return whether the location does its own content negotiation."""
    return entry.get("http_role") == "conneg"


def _is_set(root: Element, name: str) -> bool:
    return root.get(name, "false").lower() not in ("false", "no", "0")

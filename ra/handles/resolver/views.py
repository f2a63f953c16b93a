"""The resolver's view, `GET /{doi}`: a redirect, a menu, a table of values or a 404 page."""

from collections.abc import Mapping
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ra.db import replica
from ra.handles import prefixes, records
from ra.handles.models import Handle
from ra.handles.records import Record
from ra.handles.resolver import counting, locations, suggestions
from ra.handles.resolver.locations import Location, Locations
from ra.handles.resolver.preferences import Preferences, parameters_of, preferences_of
from ra.handles.values import Values, alias_of, own_page
from ra.web.cors import public_read
from schemas import names
from schemas.validation import urls
from schemas.validation.handle_values import locations_xml

Parameters = Mapping[str, list[str]]

_LONGEST_INDEX = 10
_MOST_ALIASES = 20
_MOST_LOOK_ALIKES = 5


@public_read
@replica.preferred
def resolve(request: HttpRequest, text: str) -> HttpResponse:
    """Answer a request for a name. The fast path has already taken the ordinary ones."""
    name = names.without_label(text.lstrip("/"))
    parameters = parameters_of(request.META.get("QUERY_STRING", ""))
    record = records.find(name)
    if record is None:
        # After a miss on the replica the primary is asked too, and only that miss counts.
        if replica.current() != replica.ALIAS:
            counting.missed(name)
        return _not_found(request, name)
    if alias := _alias_to_follow(record, parameters):
        return _follow(request, record, alias, parameters)
    response = _answer(request, record, parameters)
    response.headers.setdefault("Vary", "Accept")
    return response


def _selected(record: Record, parameters: Parameters) -> Values:
    """Return the values that the request's `type` and `index` parameters select."""
    types = [text for text in parameters.get("type", ()) if text]
    indexes = [
        int(text)
        for text in parameters.get("index", ())
        if text.isdecimal() and len(text) <= _LONGEST_INDEX
    ]
    return records.selected(record.values, types, indexes)


def _alias_to_follow(record: Record, parameters: Parameters) -> str:
    """Return the name to go on to, or an empty string.

    A request may select values that leave out the aliases, but cannot choose among them.
    """
    if "ignore_aliases" in parameters or not alias_of(_selected(record, parameters)):
        return ""
    return alias_of(record.values)


def _follow(
    request: HttpRequest, start: Record, alias: str, parameters: Parameters
) -> HttpResponse:
    """Redirect to the end of a chain of aliases. It is walked here, so no browser meets a loop."""
    name, record = alias, records.find(alias)
    for _ in range(_MOST_ALIASES):
        following = record and alias_of(record.values)
        if not following:
            break
        name, record = following, records.find(following)
    else:
        return render(request, "handles/alias_loop.html", {"name": start.name}, status=404)
    if record and "noredirect" in parameters:
        return _values_page(request, record, record.values, reached_from=start.name)
    is_ours = record is not None or records.is_ours(names.prefix_of(name))
    resolver = settings.RA_BASE_URL if is_ours else "https://doi.org"
    target = f"{resolver}/{names.to_path(name)}"
    if query := request.META.get("QUERY_STRING"):
        target += f"?{query}"
    _count(start)
    # Browsers would otherwise keep a 301 for ever, and an alias can be undone.
    return _redirect(target, 301, {"Cache-Control": "no-cache"})


def _answer(request: HttpRequest, record: Record, parameters: Parameters) -> HttpResponse:
    """Answer for a record that is no alias."""
    values = _selected(record, parameters)
    # A prefix's locations are for the names under it, and not for the prefix's own handle.
    if "noredirect" in parameters or record.name.startswith("0.NA/"):
        return _values_page(request, record, values)
    withdrawn = bool(record.handle and record.handle.withdrawal)
    narrowed = values != record.values or "type" in parameters or "index" in parameters
    inherited: tuple[str, ...] = ()
    if not (narrowed or withdrawn):
        inherited = prefixes.inherited(names.prefix_of(record.name)).locations
    found = locations.gather(record.name, values, inherited)
    if "showurls" in parameters.get("action", ()):
        return HttpResponse(locations_xml(found.entries), "application/xml; charset=utf-8")
    preferences = preferences_of(request.META, parameters)
    if (
        not narrowed
        and _wants_our_metadata(found, preferences)
        and not record.name.startswith("0.")
    ):
        _count(record)
        return _redirect(own_page(record.handle.name if record.handle else record.name))
    chosen = locations.choose(found, preferences)
    if not chosen:
        return _values_page(request, record, values)
    _count(record)
    extra = "" if withdrawn else parameters.get("urlappend", [""])[0]
    targets = [urls.to_ascii(locations.appended(entry["href"], extra)) for entry in chosen]
    if len(chosen) > 1:
        return _menu(request, record, chosen, targets)
    by_language = any("language" in entry for entry in found.entries)
    vary = {"Vary": "Accept, Accept-Language"} if by_language else {}
    return _redirect(targets[0], int(chosen[0].get("http_sc", 302)), vary)


def _menu(
    request: HttpRequest, record: Record, entries: list[Location], targets: list[str]
) -> HttpResponse:
    choices = [
        {
            "url": url,
            "host": urlsplit(url).hostname,
            "label": entry.get("label"),
            "main": "mode" in entry,
        }
        for entry, url in zip(entries, targets, strict=True)
    ]
    return render(request, "handles/menu.html", {"name": record.name, "choices": choices})


def _wants_our_metadata(found: Locations, preferences: Preferences) -> bool:
    """Return whether the request is for metadata that none of the name's own locations serves."""
    asked = {"role:metadata", "http_role:conneg"}.intersection(preferences.attributes)
    if asked:
        return not any(locations.having(found.entries, wanted) for wanted in asked)
    picked = locations.on_offer(found.entries, preferences.attributes)
    return (
        bool(preferences.media_types)
        and not picked
        and not locations.negotiated(found, preferences)
    )


def _redirect(url: str, status: int = 302, headers: Mapping[str, str] = {}) -> HttpResponse:
    return HttpResponse(status=status, headers={"Location": urls.to_ascii(url), **headers})


def _count(record: Record) -> None:
    if record.handle:
        counting.resolved(record.handle.pk, record.handle.owner_id)


def _values_page(
    request: HttpRequest, record: Record, values: Values, reached_from: str = ""
) -> HttpResponse:
    context = {"record": record, "values": values, "alias_of": reached_from}
    return render(request, "handles/values.html", context)


def _not_found(request: HttpRequest, name: str) -> HttpResponse:
    prefix, _, suffix = names.as_typed(name).partition("/")
    near = [names.key_of(other) for other in suggestions.near_names(name)]
    existing = list(Handle.objects.filter(key__in=near).values_list("name", flat=True))
    look_alike_names = _look_alike_names(name)
    context = {
        "name": name,
        "prefix": prefix,
        "bare_prefix": not suffix,
        "ours": "\0" not in prefix and records.is_ours(prefix),
        "hints": [suggestion.hint for suggestion in suggestions.suggestions_for(name)],
        "existing": list(dict.fromkeys(existing + look_alike_names)),
        "has_look_alike": bool(set(look_alike_names).difference(existing)),
    }
    return render(request, "handles/not_found.html", context, status=404)


def _look_alike_names(name: str) -> list[str]:
    """Return the registered names that read like this one, as it is typed or once it is repaired."""
    found = Handle.objects.none()
    for spelling in suggestions.typed_and_repaired(name):
        found |= Handle.objects.looking_like(spelling)
    return sorted(found.values_list("name", flat=True)[:_MOST_LOOK_ALIKES])

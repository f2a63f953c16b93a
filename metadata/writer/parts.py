"""How the parts that a deposit sends join those that a DOI has. Pure functions."""

from msgspec.structs import astuple, replace

from metadata.writer.changes import RuleError
from ra.handles.values import SECONDARY_URLS_INDEX, HandleValue, Values
from schemas.details import Collection, Parts
from schemas.faults import quoted
from schemas.names import to_path
from schemas.values import LOCATIONS, locations_xml

LIST_BASED = "list-based"


def merged(earlier: Parts, sent: Parts, guest: int | None = None) -> Parts:
    """`guest` is the sending member, if it is not the DOI's owner."""
    pairs = zip(astuple(earlier), astuple(sent), strict=True)
    parts = Parts(*(old if new is None else new for old, new in pairs))
    if sent.collections is None:
        return parts
    by_purpose = {collection.purpose: collection for collection in earlier.collections or ()}
    seen = set()
    for collection in sent.collections:
        purpose = collection.purpose
        if purpose == LIST_BASED:
            collection = _secondary_urls(
                by_purpose.get(purpose, Collection(purpose)), collection, guest
            )
        elif purpose in seen:
            collection = replace(
                collection, resources=by_purpose[purpose].resources + collection.resources
            )
        by_purpose[purpose] = collection
        seen.add(purpose)
    kept = (one for one in by_purpose.values() if one.resources or one.unlocked is not None)
    return replace(parts, collections=tuple(kept))


def _secondary_urls(earlier: Collection, sent: Collection, guest: int | None) -> Collection:
    unlocked = earlier.unlocked if sent.unlocked is None else sent.unlocked
    if guest and sent.unlocked is not None and sent.unlocked != bool(earlier.unlocked):
        raise RuleError(
            "not-owner", "Only a DOI's owner may lock or unlock it; remove multi-resolution."
        )
    shut = not unlocked if guest else unlocked is False and sent.unlocked is None
    if shut and (guest or sent.resources):
        message = (
            'This DOI is locked. Its owner must first deposit multi-resolution="unlock" for it.'
        )
        raise RuleError("locked", message)
    if sent.unlocked is False and not guest:
        kept = {}
    elif sent.resources or sent.unlocked:
        kept = {resource.label or resource.url: resource for resource in earlier.resources}
    else:
        kept = {r.label or r.url: r for r in earlier.resources if guest and r.depositor != guest}
    for resource in sent.resources:
        label = resource.label or resource.url
        if label in kept and kept[label].depositor != guest:
            raise RuleError(
                "label-taken", f"The label {quoted(label)} is another depositor's; choose your own."
            )
        kept[label] = replace(resource, depositor=guest)
    return Collection(LIST_BASED, tuple(kept.values()), unlocked)


def with_locations(values: Values, parts: Parts) -> Values:
    """The handle values, with the one that offers readers the DOI's secondary URLs."""
    others = tuple(value for value in values if value.index != SECONDARY_URLS_INDEX)
    locations, menu = [], False
    for collection in parts.collections or ():
        if collection.purpose in (LIST_BASED, "country-based"):
            for resource in collection.resources:
                href = resource.url
                if href.startswith("doi:"):
                    href = "https://doi.org/" + to_path(href[4:])
                attributes = {"label": resource.label, "country": resource.country.lower()}
                locations.append(
                    {"href": href, "weight": "0", **{k: v for k, v in attributes.items() if v}}
                )
                menu = menu or collection.purpose == LIST_BASED
    if not locations:
        return others
    data = locations_xml(locations, "locatt,country,menu" if menu else "")
    return (*others, HandleValue(SECONDARY_URLS_INDEX, LOCATIONS, data))

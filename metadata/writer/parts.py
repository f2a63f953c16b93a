"""Merges the parts that a deposit sends, such as references, into a DOI's. Pure functions."""

from itertools import chain

from msgspec.structs import astuple, replace

from metadata.writer.changes import RuleError
from ra.handles.values import SECONDARY_URLS_INDEX, HandleValue, Values
from schemas.faults import quoted
from schemas.model.parts import Collection, Parts, Resource
from schemas.names import to_path
from schemas.validation.handle_values import LOCATIONS, locations_xml

# The purpose of the collection that holds a DOI's secondary URLs.
LIST_BASED = "list-based"
_COUNTRY_BASED = "country-based"


def merged(
    earlier: Parts,
    sent: Parts,
    guest: int | None = None,
    *,
    owner: int | None = None,
    in_record: bool = False,
) -> Parts:
    """Return the DOI's parts after a deposit. Raises RuleError.

    `guest` is the sending member, if it is not the DOI's `owner`. `in_record` says that the parts
    come in the owner's full record, which neither a lock nor a label in use can refuse.
    """
    pairs = zip(astuple(earlier), astuple(sent), strict=True)
    parts = Parts(*(old if new is None else new for old, new in pairs))
    if sent.collections is None:
        return parts
    by_purpose = {collection.purpose: collection for collection in earlier.collections or ()}
    sent_by_purpose: dict[str, list[Collection]] = {}
    for collection in sent.collections:
        sent_by_purpose.setdefault(collection.purpose, []).append(collection)
    for purpose, collections in sent_by_purpose.items():
        if purpose == LIST_BASED:
            before = by_purpose.get(purpose, Collection(purpose))
            by_purpose[purpose] = _secondary_urls(before, collections, guest, owner, in_record)
        else:
            resources = tuple(chain.from_iterable(each.resources for each in collections))
            by_purpose[purpose] = replace(collections[-1], resources=resources)
    kept = [
        collection
        for collection in by_purpose.values()
        if collection.resources or collection.unlocked is not None
    ]
    return replace(parts, collections=tuple(kept))


def _secondary_urls(
    earlier: Collection,
    collections: list[Collection],
    guest: int | None,
    owner: int | None,
    in_record: bool,
) -> Collection:
    """Return the DOI's secondary URLs, after each sent collection in turn. A label names one URL."""
    unlocked = earlier.unlocked
    kept = {resource.label or resource.url: resource for resource in earlier.resources}
    # The owner may have added URLs as a guest, before the DOI was transferred to it.
    own_depositors = (guest,) if guest else (None, owner)
    guest_labels = {label for label, resource in kept.items() if resource.depositor == guest}
    for sent in collections:
        if not in_record:
            _check_lock(unlocked, sent, guest)
        if sent.unlocked is not None:
            unlocked = sent.unlocked
        is_empty = not (sent.resources or sent.unlocked)
        # An empty list removes a guest's own URLs. The owner's empty list or lock removes them all.
        if guest and is_empty:
            while guest_labels:
                del kept[guest_labels.pop()]
        elif not guest and (is_empty or sent.unlocked is False):
            kept = {}
        for resource in sent.resources:
            label = resource.label or resource.url
            if not in_record and label in kept and kept[label].depositor not in own_depositors:
                message = f"The label {quoted(label)} is another depositor's; choose your own."
                raise RuleError("label-taken", message)
            kept[label] = replace(resource, depositor=guest)
            guest_labels.add(label)
    return Collection(LIST_BASED, tuple(kept.values()), unlocked)


def _check_lock(unlocked: bool | None, sent: Collection, guest: int | None) -> None:
    """Raise RuleError if the DOI's lock forbids this collection.

    `unlocked` is None until the owner has locked or unlocked the DOI. That keeps out only guests.
    """
    if guest:
        if sent.unlocked is not None and sent.unlocked != bool(unlocked):
            message = "Only a DOI's owner may lock or unlock it; remove multi-resolution."
            raise RuleError("not-owner", message)
        is_refused = not unlocked
    else:
        is_refused = unlocked is False and sent.unlocked is None and bool(sent.resources)
    if is_refused:
        message = (
            'This DOI is locked. Its owner must first deposit multi-resolution="unlock" for it.'
        )
        raise RuleError("locked", message)


def with_locations(values: Values, parts: Parts) -> Values:
    """Return the handle values, with the one that offers the DOI's secondary URLs made afresh."""
    others = tuple(value for value in values if value.index != SECONDARY_URLS_INDEX)
    locations = []
    has_menu = False
    for collection in parts.collections or ():
        if collection.purpose in (LIST_BASED, _COUNTRY_BASED):
            locations += [_location_of(resource) for resource in collection.resources]
        if collection.purpose == LIST_BASED and collection.resources:
            has_menu = True
    if not locations:
        return others
    data = locations_xml(locations, "locatt,country,menu" if has_menu else "")
    return (*others, HandleValue(SECONDARY_URLS_INDEX, LOCATIONS, data))


def _location_of(resource: Resource) -> dict[str, str]:
    """Return the attributes of a secondary URL's `<location>`."""
    href = resource.url
    if href.startswith("doi:"):
        href = "https://doi.org/" + to_path(href.removeprefix("doi:"))
    location = {"href": href, "weight": "0"}
    if resource.label:
        location["label"] = resource.label
    if resource.country:
        location["country"] = resource.country.lower()
    return location

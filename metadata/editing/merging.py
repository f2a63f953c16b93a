"""A three-way merge of stored values: makes in one value the change that was made to another."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import astuple, replace

from metadata.editing.alignment import Alignment
from schemas.model import kernel
from schemas.model.parts import Reference
from schemas.model.people import Contributor

T = TypeVar("T")

_PEOPLE = (kernel.Agent, Contributor)


def carry_over(before: T, after: T, onto: T) -> T:
    """Return `onto` with the change from `before` to `after` made in it.

    `onto` is another account of what `before` describes, usually a fuller one. Whatever the change
    did not touch stays as `onto` has it. The cost is linear in the size of the values.
    """
    if before == after:
        return onto
    if before == onto:
        return after
    if not type(before) is type(after) is type(onto):
        return after
    merged: Any = after
    if isinstance(before, Struct) and isinstance(after, Struct) and isinstance(onto, Struct):
        merged = type(onto)(*map(carry_over, astuple(before), astuple(after), astuple(onto)))
        if isinstance(after, kernel.Identifier) and _first_text(before) != after.text:
            # Its value and its URIs are forms of one identifier, so no old form may remain.
            merged = replace(merged, value=after.value, uris=after.uris)
    elif isinstance(before, tuple) and isinstance(after, tuple) and isinstance(onto, tuple):
        merged = _carry_over_items(before, after, onto)
    return merged  # type: ignore[no-any-return]


def _carry_over_items(
    before: tuple[Any, ...], after: tuple[Any, ...], onto: tuple[Any, ...]
) -> tuple[Any, ...]:
    """Merge lists. Items that only `onto` has keep their places."""
    origins = _pairs(before, after)
    places = {origin: place for place, origin in _pairs(before, onto).items()}
    # The place in `onto` of each item of `after` that is there already.
    sources = {position: places[origin] for position, origin in origins.items() if origin in places}
    targets = _reordered(sources, origins)

    removed = set(places.values()) - set(sources.values())
    kept = {place: item for place, item in enumerate(onto) if place not in removed}
    # What is inserted after each place. A new first item goes before the first that both lists have.
    inserted = defaultdict(list)
    previous = min(places.values(), default=len(onto)) - 1
    for position, item in enumerate(after):
        if position in sources:
            previous = targets[position]
            kept[previous] = carry_over(before[origins[position]], item, onto[sources[position]])
        elif position not in origins or item != before[origins[position]]:
            inserted[previous].append(item)

    merged = inserted[-1]
    for place in range(len(onto)):
        if place in kept:
            merged.append(kept[place])
        merged += inserted.get(place, ())
    return tuple(merged)


def _reordered(sources: dict[int, int], origins: dict[int, int]) -> dict[int, int]:
    """Return each item's new place. Those that the change moved trade places among themselves."""
    new_order = sorted(sources)
    old_order = sorted(sources, key=origins.__getitem__)
    moved = [new for new, old in zip(new_order, old_order, strict=True) if new != old]
    free_places = sorted(sources[position] for position in moved)
    return sources | dict(zip(moved, free_places, strict=True))


def _pairs(old: tuple[Any, ...], new: tuple[Any, ...]) -> dict[int, int]:
    """Align two lists by equality, then by a key, then by position.

    A person or a reference that takes another's position is not that one, and inherits nothing.
    """
    alignment = Alignment(old, new).by_key(_first_text).by_key(_kind_or_identifier)
    if old and isinstance(old[0], _PEOPLE):
        alignment.by_similarity(_name_of)
    elif old and not isinstance(old[0], Reference):
        alignment.by_position()
    return alignment.pairs


def _first_text(item: Any) -> str:
    """Return what names an item. That is its first text, such as a reference's key."""
    if isinstance(item, str):
        return item
    if isinstance(item, kernel.Identifier):
        return item.text
    if isinstance(item, _PEOPLE):
        return _name_of(item)
    if isinstance(item, Struct):
        item = astuple(item)
    if isinstance(item, tuple):
        return next(filter(None, map(_first_text, item)), "")
    return ""


def _kind_or_identifier(item: Any) -> Hashable:
    if isinstance(item, kernel.Identifier):
        return item.type, item.user_type
    if isinstance(item, kernel.Agent) and item.identifier:
        return item.identifier.text
    if isinstance(item, Contributor):
        return item.orcid
    return None


def _name_of(person: kernel.Agent | Contributor) -> str:
    if isinstance(person, Contributor):
        return person.inverted_name
    return person.name.value if person.name else ""

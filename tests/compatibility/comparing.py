"""Compares a release's answer with today's."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    """A value that a release gave wrongly. The field must still be there."""

    # Patterns for the whole of the request's path, and of the field as a failure names it.
    path: str
    field: str
    reason: str
    # Whether the field is a list that must hold the same items, but may have another order.
    reordered: bool = False
    # Whether the true value is unknown, in a format that leaves out what is unknown.
    unknown: bool = False


# The only values that may differ from a release's at once; `recoveries.py` has those that the
# workers and `ra reread` correct. Keep each as narrow as the fault was, such as
# Correction(r"/api/records/10\.5555/c04", r"/body/title", "A superscript was run into its base.")
CORRECTIONS: list[Correction] = []
# The items that a list of this name may gain at its end, by one of their fields.
ADDED_ITEMS = {"services": ("doi", "10.service/0"), "values": ("type", "DOI.PROFILE")}


def differences(path, old, new, corrections=CORRECTIONS):
    """Return a line for each field of `old` that `new` lacks or has with another value.

    An object may gain fields. A list keeps its length and its order, apart from `ADDED_ITEMS`.
    """
    applying = [one for one in corrections if re.fullmatch(one.path, path)]
    return [f"{path}: {line}" for line in _compare(old, new, "", applying)]


def _compare(old, new, field, corrections):
    if isinstance(old, list) and isinstance(new, list):
        new = new[: len(old)] + [item for item in new[len(old) :] if not _is_added(item, field)]
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            if name in new:
                yield from _compare(value, new[name], f"{field}/{name}", corrections)
            elif not any(one.unknown for one in _of(f"{field}/{name}", corrections)):
                yield f"{field}/{name} is missing"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        if any(one.reordered for one in _of(field, corrections)):
            new = _in_order_of(old, new, field, corrections)
        for position, value in enumerate(old):
            yield from _compare(value, new[position], f"{field}/{position}", corrections)
    else:
        same = type(old) is type(new) and old == new
        corrected = any(not one.reordered for one in _of(field, corrections))
        if not (same or corrected):
            yield f"{field} was {old!r:.200}, and is {new!r:.200}"


def _is_added(item, field):
    added = ADDED_ITEMS.get(field.rpartition("/")[2])
    return added is not None and item.get(added[0]) == added[1]


def _of(field, corrections):
    return [one for one in corrections if re.fullmatch(one.field, field)]


def _in_order_of(old, new, field, corrections):
    """Return the new list, with each item at the place of the old one that it differs least from."""
    remaining, ordered = list(new), []
    for position, value in enumerate(old):
        place = f"{field}/{position}"
        counts = [len(list(_compare(value, item, place, corrections))) for item in remaining]
        ordered.append(remaining.pop(counts.index(min(counts))))
    return ordered

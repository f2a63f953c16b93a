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


# The only values that may differ from a release's. Keep each as narrow as the fault was, such as
# Correction(r"/api/records/10\.5555/c04", r"/body/title", "A superscript was run into its base.")
CORRECTIONS: list[Correction] = []


def differences(path, old, new, corrections=CORRECTIONS):
    """Return a line for each field of `old` that `new` lacks or has with another value.

    An object may gain fields. A list keeps its length and its order.
    """
    corrected = [one.field for one in corrections if re.fullmatch(one.path, path)]
    return [f"{path}: {line}" for line in _compare(old, new, "", corrected)]


def _compare(old, new, field, corrected):
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            if name in new:
                yield from _compare(value, new[name], f"{field}/{name}", corrected)
            else:
                yield f"{field}/{name} is missing"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for position, value in enumerate(old):
            yield from _compare(value, new[position], f"{field}/{position}", corrected)
    else:
        same = type(old) is type(new) and old == new
        if not (same or any(re.fullmatch(pattern, field) for pattern in corrected)):
            yield f"{field} was {old!r:.200}, and is {new!r:.200}"

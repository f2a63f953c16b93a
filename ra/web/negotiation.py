"""Reads Accept headers."""

import re
from typing import NamedTuple

_LONGEST_HEADER = 2_000
# Commas and semicolons may stand inside quotes.
_ITEM = re.compile(r'(?:[^,"]|"[^"]*")+')
_PARAMETER = re.compile(r';\s*([^=;\s]+)\s*=\s*(?:"([^"]*)"|([^;]*))')


class Choice(NamedTuple):
    """One item of an Accept or Accept-Language header, with its parameters other than `q`."""

    value: str
    quality: float
    parameters: dict[str, str]


def ranked(header: str) -> list[Choice]:
    """Return a header's items, with the highest quality first and then in the header's order.

    Django's own parser would put the more specific first.
    """
    if header == "*/*":
        return [Choice(header, 1.0, {})]
    choices = []
    for item in _ITEM.findall(header[:_LONGEST_HEADER]):
        parameters = {
            name.lower(): quoted or bare.strip() for name, quoted, bare in _PARAMETER.findall(item)
        }
        if value := item.partition(";")[0].strip().lower():
            choices.append(Choice(value, _quality(parameters.pop("q", "1")), parameters))
    return sorted(choices, key=lambda choice: -choice.quality)


def _quality(text: str) -> float:
    """Return a `q` value as a number. One that cannot be read counts as 1."""
    try:
        quality = float(text)
    except ValueError:
        return 1.0
    return quality if 0 <= quality <= 1 else 1.0

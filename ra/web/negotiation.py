"""Reads Accept headers."""

import re
from typing import NamedTuple

# Commas and semicolons may stand inside quotes.
_ITEM = re.compile(r'(?:[^,"]|"[^"]*")+')
_PARAMETER = re.compile(r';\s*([^=;\s]+)\s*=\s*(?:"([^"]*)"|([^;]*))')


class Choice(NamedTuple):
    value: str
    quality: float
    parameters: dict[str, str]


def ranked(header: str) -> list[Choice]:
    """Highest quality first, then in the header's order. Django would put the more specific first."""
    choices = []
    for item in _ITEM.findall(header[:2_000]):
        parameters = {
            name.lower(): quoted or bare.strip() for name, quoted, bare in _PARAMETER.findall(item)
        }
        if value := item.partition(";")[0].strip().lower():
            choices.append(Choice(value, _quality(parameters.pop("q", "1")), parameters))
    return sorted(choices, key=lambda choice: -choice.quality)


def _quality(text: str) -> float:
    try:
        quality = float(text)
    except ValueError:
        return 1.0
    return quality if 0 <= quality <= 1 else 1.0

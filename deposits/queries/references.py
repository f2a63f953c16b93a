"""Reads a file of free-text references, which has one on each line."""

from collections.abc import Iterator

from schemas.queries import piped
from schemas.text.lines import Line


def references_in(lines: Iterator[Line]) -> Iterator[Line]:
    """Yield the lines that hold a reference: all but blank ones and an address for the result."""
    for line in lines:
        text = _unquoted(line.text.strip())
        if text and piped.stated_address(text) is None:
            yield line._replace(text=text)


def _unquoted(text: str) -> str:
    """Remove the quotes that a spreadsheet puts round a cell, and undo its doubled quotes."""
    if len(text) < 2 or not (text.startswith('"') and text.endswith('"')):
        return text
    inside = text[1:-1]
    if '"' in inside.replace('""', ""):
        return text
    return inside.replace('""', '"').strip()

"""The lines round each fault, cut from a stored file as it streams past."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from django.conf import settings

from schemas.faults import Refused
from schemas.tables import spreadsheets
from schemas.text.encoding import decode_leniently

_CONTEXT_LINES = 3
_SHOWN_CHARACTERS = 400
# Some files are all on one line. This much of such a line is searched for the fault's DOI.
_KEPT_CHARACTERS = 2_000_000


class SourceLine(NamedTuple):
    """One line of an excerpt. `at_fault` marks the line that the fault names."""

    number: int
    text: str
    at_fault: bool


def excerpts(
    blocks: Iterable[bytes], places: Sequence[tuple[int | None, str]]
) -> list[list[SourceLine]]:
    """Return an excerpt of the file for each place. One with no line number gets an empty excerpt.

    A place is a line number and some text, such as a DOI, that shows which part of a very long
    line is meant.
    """
    found: list[list[SourceLine]] = [[] for _ in places]
    places_by_line: dict[int, list[int]] = {}
    for index, (line, _) in enumerate(places):
        if line:
            for number in range(line - _CONTEXT_LINES, line + _CONTEXT_LINES + 1):
                places_by_line.setdefault(number, []).append(index)
    if not places_by_line:
        return found
    for number, text in _lines(blocks, sorted(places_by_line)):
        for index in places_by_line.get(number, ()):
            line, near = places[index]
            found[index].append(SourceLine(number, _shown_part(text, near), number == line))
    return found


def _lines(blocks: Iterable[bytes], wanted: list[int]) -> Iterator[tuple[int, str]]:
    blocks = iter(blocks)
    first = next(blocks, b"")
    if spreadsheets.is_zip(first):
        return _sheet_rows(chain([first], blocks), wanted[-1])
    return _text_lines(chain([first], blocks), wanted)


def _sheet_rows(blocks: Iterable[bytes], last: int) -> Iterator[tuple[int, str]]:
    """Yield a workbook's rows up to row `last`, or none if it cannot be read."""
    with suppress(Refused):
        for row in spreadsheets.read_rows(blocks, settings.RA_MAX_UPLOAD_BYTES):
            if row.number > last:
                return
            yield row.number, row.text.replace("\n", " ")


def _text_lines(blocks: Iterable[bytes], wanted: list[int]) -> Iterator[tuple[int, str]]:
    """Yield the wanted lines with their numbers, and stop reading after the last of them."""
    lines_passed = 0
    unfinished = ""
    for text in decode_leniently(blocks):
        *lines, unfinished = (unfinished + text).split("\n")
        unfinished = unfinished[:_KEPT_CHARACTERS]
        for number in wanted:
            index = number - lines_passed - 1
            if 0 <= index < len(lines):
                yield number, lines[index]
        lines_passed += len(lines)
        if lines_passed >= wanted[-1]:
            return
    if unfinished:
        yield lines_passed + 1, unfinished


def _shown_part(line: str, near: str) -> str:
    """Return the line as printable text. A long one is cut to the part round `near`."""
    start = 0
    if len(line) > _SHOWN_CHARACTERS:
        start = max(0, line.find(near) - _SHOWN_CHARACTERS // 2)
    end = start + _SHOWN_CHARACTERS
    shown = line[start:end].expandtabs(2)
    if start > 0:
        shown = "…" + shown
    if end < len(line):
        shown += "…"
    return "".join(char if char.isprintable() or char.isspace() else "\ufffd" for char in shown)

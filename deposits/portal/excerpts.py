"""The lines round each fault, cut from a stored file as it streams past."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from django.conf import settings

from schemas.faults import Refused
from schemas.tables import spreadsheets
from schemas.text.encoding import decode_leniently

_AROUND = 3
_SHOWN_CHARACTERS = 400
# Some files are all on one line. This much of such a line is searched for the fault's DOI.
_KEPT_CHARACTERS = 2_000_000


class SourceLine(NamedTuple):
    number: int
    text: str
    at_fault: bool


def excerpts(
    blocks: Iterable[bytes], places: Sequence[tuple[int | None, str]]
) -> list[list[SourceLine]]:
    """One excerpt for each line number. The text beside it finds the place in a very long line."""
    found: list[list[SourceLine]] = [[] for _ in places]
    wanted: dict[int, list[int]] = {}
    for index, (line, _) in enumerate(places):
        for number in range(line - _AROUND, line + _AROUND + 1) if line else ():
            wanted.setdefault(number, []).append(index)
    for number, text in _lines(blocks, sorted(wanted)) if wanted else ():
        for index in wanted.get(number, ()):
            line, near = places[index]
            found[index].append(SourceLine(number, _window(text, near), number == line))
    return found


def _lines(blocks: Iterable[bytes], wanted: list[int]) -> Iterator[tuple[int, str]]:
    blocks = iter(blocks)
    first = next(blocks, b"")
    if spreadsheets.is_zip(first):
        return _sheet_rows(chain([first], blocks), wanted[-1])
    return _text_lines(chain([first], blocks), wanted)


def _sheet_rows(blocks: Iterable[bytes], last: int) -> Iterator[tuple[int, str]]:
    """A workbook's rows up to row `last`; none if it cannot be read."""
    with suppress(Refused):
        for row in spreadsheets.read_rows(blocks, settings.RA_MAX_UPLOAD_BYTES):
            if row.number > last:
                return
            yield row.number, row.text.replace("\n", " ")


def _text_lines(blocks: Iterable[bytes], wanted: list[int]) -> Iterator[tuple[int, str]]:
    passed, rest = 0, ""
    for text in decode_leniently(blocks):
        *whole, rest = (rest + text).split("\n")
        rest = rest[:_KEPT_CHARACTERS]
        yield from ((n, whole[n - passed - 1]) for n in wanted if 0 < n - passed <= len(whole))
        passed += len(whole)
        if passed >= wanted[-1]:
            return
    if rest:
        yield passed + 1, rest


def _window(line: str, near: str) -> str:
    start = max(0, line.find(near) - _SHOWN_CHARACTERS // 2) if len(line) > _SHOWN_CHARACTERS else 0
    end = start + _SHOWN_CHARACTERS
    shown = "…" * bool(start) + line[start:end].expandtabs(2) + "…" * (len(line) > end)
    return "".join(char if char.isprintable() or char.isspace() else "\ufffd" for char in shown)

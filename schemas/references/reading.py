"""Tells the format of a reference list, and reads it."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from itertools import chain, islice

from schemas.faults import quoted
from schemas.queries import piped
from schemas.references import bibtex, ris
from schemas.references.bibtex_syntax import BLOCK_START
from schemas.references.entries import Entry, is_stray_reference
from schemas.references.wrapping import joining
from schemas.text.lines import Line, read_lines

# The format is told from so many lines, and so is whether a list looks wrapped.
_SAMPLE_LINES = 300
# After so many references in free text, a line that starts like an entry does not set the format.
_MOST_STRAY_REFERENCES = 3
# A list looks wrapped if one line in so many goes on from the line above.
_LINES_PER_WRAPPED = 10
_NAMED_LINES = 10


class Format(StrEnum):
    """How a list is read. The values are stored with queued files."""

    LINES = "lines"
    WRAPPED = "wrapped lines"
    BIBTEX = "BibTeX"
    RIS = "RIS"


def format_of(lines: Iterable[Line], *, join: bool = False) -> Format:
    """Return the format that the first lines show. With `join`, free text may be wrapped."""
    references = 0
    for line in islice(lines, _SAMPLE_LINES):
        if BLOCK_START.match(line.text):
            return Format.BIBTEX
        if (tag := ris.TAG.match(line.text)) and tag[1] in ("TY", "ER"):
            return Format.RIS
        references += is_stray_reference(line.text)
        if references >= _MOST_STRAY_REFERENCES:
            break
    return Format.WRAPPED if join else Format.LINES


def read(lines: Iterable[Line], kind: Format) -> Iterator[Entry]:
    """Yield each reference of a list in this format."""
    if kind is Format.BIBTEX:
        return bibtex.read(lines)
    if kind is Format.RIS:
        return ris.read(lines)
    found = joining.join(_free_text(lines)) if kind is Format.WRAPPED else references_in(lines)
    return (Entry(line.number, line.text, line.problem) for line in found)


def entries_of(lines: Iterable[Line], *, join: bool = False) -> Iterator[Entry]:
    """Return the references of a list in any format."""
    lines = iter(lines)
    sample = list(islice(lines, _SAMPLE_LINES))
    return read(chain(sample, lines), format_of(sample, join=join))


def entries_in(text: str) -> list[Entry]:
    """Return the entries of some BibTeX or RIS. Text in neither format has none.

    Raises `Refused` if it is not text at all.
    """
    lines = list(read_lines([text.encode(errors="replace")]))
    kind = format_of(lines)
    return [] if kind is Format.LINES else list(read(lines, kind))


def references_in(lines: Iterable[Line]) -> Iterator[Line]:
    """Yield the lines that hold a reference: all but blank ones and an address for the result."""
    for line in _free_text(lines):
        if text := line.text.strip():
            yield line._replace(text=text)


def warnings_about(lines: Iterable[Line], kind: Format, how_to_join: str) -> list[str]:
    """Return what the sender should know of how the list is read, judged by its start.

    `how_to_join` ends the sentence that says that a list looks wrapped.
    """
    if kind is Format.LINES:
        references = joining.group(list(islice(_free_text(lines), _SAMPLE_LINES))).references
        count = sum(map(len, references))
        if (count - len(references)) * _LINES_PER_WRAPPED > count:
            return [f"The list looks wrapped, and each line was read alone; {how_to_join}."]
    if kind is Format.WRAPPED:
        left_out = joining.group(list(islice(_free_text(lines), joining.WINDOW))).left_out
        if left_out:
            return [_left_out_warning(left_out)]
    return []


def _left_out_warning(lines: list[Line]) -> str:
    named = [f"{quoted(line.text.strip())} (line {line.number})" for line in lines[:_NAMED_LINES]]
    more = ", and more" if len(lines) > _NAMED_LINES else ""
    return f"Left out as a heading or a page's margin: {', '.join(named)}{more}."


def _free_text(lines: Iterable[Line]) -> Iterator[Line]:
    """Yield the lines without a spreadsheet's quotes, and without an address for the result."""
    for line in lines:
        stripped = line.text.strip()
        text = _unquoted(stripped)
        if piped.stated_address(text) is None:
            yield line if text == stripped else line._replace(text=text)


def _unquoted(text: str) -> str:
    """Remove the quotes that a spreadsheet puts round a cell, and undo its doubled quotes."""
    if len(text) < 2 or not (text.startswith('"') and text.endswith('"')):
        return text
    inside = text[1:-1]
    if '"' in inside.replace('""', ""):
        return text
    return inside.replace('""', '"').strip()

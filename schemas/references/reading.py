"""Tells the format of a reference list, and reads it."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from schemas.references import bibtex, ris
from schemas.references.bibtex_syntax import BLOCK_START
from schemas.references.entries import Entry
from schemas.text.lines import Line, read_lines

BIBTEX = "bibtex"
RIS = "ris"
TEXT = "text"
# The format is told from so many lines.
_SAMPLE_LINES = 500


def format_of(lines: Iterable[Line]) -> tuple[str, Iterator[Line]]:
    """Return the format of a list, and all its lines again."""
    lines = iter(lines)
    sample = list(islice(lines, _SAMPLE_LINES))
    return _format(sample), chain(sample, lines)


def entries_in(text: str) -> list[Entry]:
    """Return the entries of some BibTeX or RIS. Text in neither format has none.

    Raises `Refused` if it is not text at all.
    """
    kind, lines = format_of(read_lines([text.encode(errors="replace")]))
    if kind == TEXT:
        return []
    return list(bibtex.read(lines) if kind == BIBTEX else ris.read(lines))


def _format(sample: list[Line]) -> str:
    for line in sample:
        if BLOCK_START.match(line.text):
            return BIBTEX
        if (tag := ris.TAG.match(line.text)) and tag[1] in ("TY", "ER"):
            return RIS
    return TEXT

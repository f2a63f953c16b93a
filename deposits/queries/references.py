"""Answers a reference list, with a JSON object for each reference."""

import json
from collections.abc import Iterator, Sequence

from deposits.models import Batch
from deposits.queries.answers import NAMED_CANDIDATES, Answer
from metadata.references.lists import match_entries
from schemas.references import reading
from schemas.references.entries import Entry
from schemas.references.reading import Format
from schemas.text.lines import Line, read_lines

HOW_TO_JOIN = "send it with split=auto to have them joined"


def to_entries(entries: Sequence[Entry], kind: Format = Format.LINES) -> list[Answer]:
    """Return a JSON object, on one line, for each reference of a list in this format."""
    answers = []
    for entry, match in zip(entries, match_entries(entries), strict=True):
        hit = match.hit
        result: dict[str, object] = {"reference": entry.text, "doi": hit and hit.doi}
        result["score"] = match.score if hit else 0.0
        if len(match.candidates) > 1:
            result["candidates"] = [found.doi for found in match.candidates[:NAMED_CANDIDATES]]
        if entry.problem:
            result["problem"] = entry.problem
        if kind is not Format.LINES:
            result["line"] = entry.line
        if entry.key:
            result["key"] = entry.key
        if entry.doi:
            result["stated_doi"] = entry.doi
        answers.append(Answer(json.dumps(result, ensure_ascii=False) + "\n", hit is not None))
    return answers


def to_references(lines: Sequence[Line]) -> list[Answer]:
    """Return a JSON object, on one line, for each free-text reference."""
    return to_entries([Entry(line.number, line.text, line.problem) for line in lines])


def format_of(batch: Batch) -> Format:
    """Return how a stored list is read. One that an earlier release stored has no format."""
    return Format(batch.format or Format.LINES)


def entries_of(batch: Batch) -> Iterator[Entry]:
    """Return the references of a stored list."""
    return reading.read(read_lines(batch.blocks(), batch.charset), format_of(batch))


def warnings_about(batch: Batch, how_to_join: str = HOW_TO_JOIN) -> list[str]:
    """Return what the sender of a stored list should know of how it is read."""
    lines = read_lines(batch.blocks(), batch.charset)
    return reading.warnings_about(lines, format_of(batch), how_to_join)

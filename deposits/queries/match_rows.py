"""The stored answers to a query file as rows of a table, for people to read."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import msgspec

from deposits.models import AnswerPiece, Batch
from deposits.queries import stored
from deposits.queries.answers import AMBIGUOUS, MALFORMED, NOT_FOUND, RESOLVED, MatchRow
from ra.db.compression import compress, decompress
from schemas.references.annotating import with_link

_decode_rows = msgspec.json.Decoder(list[MatchRow]).decode


def pack(rows: Iterable[MatchRow]) -> bytes:
    """Return the rows in the form that `AnswerPiece.packed_rows` holds."""
    return compress(msgspec.json.encode(list(rows)))


def rows_of(batch: Batch, start: int = 0) -> Iterator[MatchRow]:
    """Yield the rows from number `start` on. XML queries have none, and are only downloaded."""
    if batch.kind == Batch.Kind.XML_QUERIES:
        return
    for piece in stored.pieces_of(batch, start):
        yield from _rows_in(piece, batch.kind)[max(0, start - piece.start) :]


def with_links(batch: Batch, start: int = 0, count: int | None = None) -> Iterator[str]:
    """Yield a line for each reference of a list from number `start` on, with its DOI's link."""
    for answer in map(json.loads, islice(stored.lines_of(batch, start), count)):
        yield with_link(answer["reference"], answer["doi"] or answer.get("stated_doi", "")) + "\n"


def _rows_in(piece: AnswerPiece, kind: str) -> list[MatchRow]:
    if piece.packed_rows is not None:
        return _decode_rows(decompress(piece.packed_rows))
    if kind == Batch.Kind.REFERENCES:
        return [_from_json(json.loads(line)) for line in stored.lines_in(piece)]
    has_status = kind != Batch.Kind.CROSSREF_QUERIES
    return [_from_earlier_release(line, has_status) for line in stored.lines_in(piece)]


def _from_json(answer: dict[str, Any]) -> MatchRow:
    if "problem" in answer:
        status = f"{MALFORMED}: {answer['problem']}"
    elif "candidates" in answer:
        status = f"{AMBIGUOUS}: {' '.join(answer['candidates'])}"
    elif answer["doi"]:
        status = RESOLVED
    else:
        status = NOT_FOUND
    return MatchRow(answer["reference"], answer["doi"] or "", status)


def _from_earlier_release(line: str, has_status: bool) -> MatchRow:
    """Read a piped answer that was stored with no row, in the words of the release that did so."""
    fields = line.split("|")
    if has_status:
        status = fields.pop()
    elif fields[-1]:
        status = "resolved"
    else:
        status = "not found"
    doi = fields[-1].replace("%7C", "|") if status == "resolved" else ""
    return MatchRow("|".join(fields[:-1]), doi, status)

"""The stored answers to a large query file."""

from collections.abc import Iterator

from deposits import logs
from deposits.models import AnswerPiece, Batch
from deposits.queries import answers, xml_answers
from ra.db.compression import decompress
from ra.web.api import PLAIN_TEXT
from schemas.model.records import Head

JSON = "application/json; charset=utf-8"

_MEDIA_TYPES: dict[str, str] = {Batch.Kind.REFERENCES: JSON, Batch.Kind.XML_QUERIES: logs.XML}


def media_type_of(batch: Batch) -> str:
    """Return the media type of what `result_of` gives for the batch."""
    return _MEDIA_TYPES.get(batch.kind, PLAIN_TEXT)


def result_of(batch: Batch) -> Iterator[str]:
    """Yield the whole result of a query file, in the format that suits its kind."""
    pieces = (text for _, text in _pieces(batch))
    if batch.kind == Batch.Kind.REFERENCES:
        return answers.as_json(lines_of(batch))
    if batch.kind == Batch.Kind.XML_QUERIES:
        return xml_answers.as_document(Head(batch.sender_id, batch.email), pieces)
    return pieces


def lines_of(batch: Batch, start: int = 0) -> Iterator[str]:
    """Yield the answers from number `start` on. XML queries have no such lines."""
    for first, text in _pieces(batch, start):
        lines = text.split("\n")[:-1]
        yield from lines[max(0, start - first) :]


def _pieces(batch: Batch, start: int = 0) -> Iterator[tuple[int, str]]:
    """Yield the first answer's number and the text of each piece, from that with `start`."""
    stored = AnswerPiece.objects.filter(batch=batch).order_by("start")
    piece = stored.filter(start__lte=start).last()
    while piece:
        yield piece.start, decompress(piece.packed).decode()
        piece = stored.filter(start__gt=piece.start).first()

"""The stored answers to a large query file."""

from collections.abc import Iterator

from deposits import logs
from deposits.models import AnswerPiece, Batch
from deposits.queries import answers, references, xml_answers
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
    pieces = (decompress(piece.packed).decode() for piece in pieces_of(batch))
    if batch.kind == Batch.Kind.REFERENCES:
        return answers.as_json(lines_of(batch), references.warnings_about(batch))
    if batch.kind == Batch.Kind.XML_QUERIES:
        head = Head(batch.sender_id, batch.email)
        return xml_answers.as_document(head, pieces, xml_format_of(batch))
    return pieces


def xml_format_of(batch: Batch) -> xml_answers.Format:
    """Return the form of a batch's XML answers. One that an earlier release stored names none."""
    return xml_answers.Format(batch.format or xml_answers.Format.CITATION)


def lines_of(batch: Batch, start: int = 0) -> Iterator[str]:
    """Yield the answers from number `start` on. XML queries have no such lines."""
    for piece in pieces_of(batch, start):
        yield from lines_in(piece)[max(0, start - piece.start) :]


def lines_in(piece: AnswerPiece) -> list[str]:
    """Return a piece's answers, without their line breaks."""
    return decompress(piece.packed).decode().split("\n")[:-1]


def pieces_of(batch: Batch, start: int = 0) -> Iterator[AnswerPiece]:
    """Yield the batch's pieces one at a time, from the one that holds answer number `start`."""
    stored = AnswerPiece.objects.filter(batch=batch).order_by("start")
    piece = stored.filter(start__lte=start).last()
    while piece:
        yield piece
        piece = stored.filter(start__gt=piece.start).first()

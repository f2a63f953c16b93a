"""The stored answers to a large query file."""

from collections.abc import Iterator

from deposits.models import AnswerPiece, Batch
from deposits.queries import answers, xml_answers
from ra.compression import decompress
from schemas.records import Head


def result_of(batch: Batch) -> Iterator[str]:
    pieces = _pieces(batch)
    if batch.kind == Batch.Kind.REFERENCES:
        return answers.as_json(line for piece in pieces for line in piece.split("\n")[:-1])
    if batch.kind == Batch.Kind.XML_QUERIES:
        return xml_answers.as_document(Head(batch.sender_id, batch.email), pieces)
    return pieces


def _pieces(batch: Batch) -> Iterator[str]:
    stored = AnswerPiece.objects.filter(batch=batch).order_by("start")
    start = -1
    while piece := stored.filter(start__gt=start).first():
        start = piece.start
        yield decompress(piece.packed).decode()

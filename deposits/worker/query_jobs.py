"""A worker's run of a query file that is too large to answer in the request."""

from collections.abc import Iterator
from itertools import islice

from django.db import transaction

from deposits.models import AnswerPiece, Batch
from deposits.queries import answers, xml_answers
from deposits.queries.answers import Answer
from deposits.queries.references import references_in
from deposits.worker import progress
from ra.db.compression import compress
from ra.limits import limits
from schemas.queries import piped, query_batch
from schemas.text.lines import read_lines


def run(batch: Batch) -> None:
    """Answer the file's remaining queries, and commit the answers a group at a time."""
    for group in _answers(batch):
        with transaction.atomic():
            packed = compress("".join(answer.text for answer in group).encode())
            AnswerPiece.objects.create(batch=batch, start=batch.done, packed=packed)
            resolved = sum(answer.resolved for answer in group)
            progress.advance(batch, successes=resolved, failed=len(group) - resolved)
    with transaction.atomic():
        batch.total = batch.done
        progress.finish(batch, Batch.State.COMPLETED)


def _answers(batch: Batch) -> Iterator[list[Answer]]:
    """Yield groups of answers, starting with the first query that has none yet."""
    lines = read_lines(batch.blocks(), batch.charset)
    if batch.kind == Batch.Kind.REFERENCES:
        for references in answers.in_groups(islice(references_in(lines), batch.done, None)):
            yield answers.to_references(references)
    elif batch.kind == Batch.Kind.XML_QUERIES:
        xml_queries = query_batch.read(batch.blocks(), limits())
        for group in answers.in_groups(islice(xml_queries, batch.done, None)):
            yield xml_answers.to_queries(group)
    else:
        for queries in answers.in_groups(islice(piped.read(lines), batch.done, None)):
            yield answers.to_queries(queries, as_crossref=batch.kind == Batch.Kind.CROSSREF_QUERIES)

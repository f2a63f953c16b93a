"""A worker's run of a query file that is too large to answer in the request."""

from collections.abc import Iterator
from itertools import islice

from django.db import transaction

from deposits.models import AnswerPiece, Batch
from deposits.queries import answers, match_rows, references, stored, xml_answers
from deposits.queries.answers import Answer
from deposits.worker import progress
from ra.db.compression import compress
from ra.limits import limits
from schemas import readers
from schemas.queries import piped, query_batch
from schemas.queries.model import Query
from schemas.text.lines import read_lines


def run(batch: Batch) -> None:
    """Answer the file's remaining queries, and commit the answers a group at a time."""
    for group, packed_rows in _answers(batch):
        with transaction.atomic():
            packed = compress("".join(answer.text for answer in group).encode())
            AnswerPiece.objects.create(
                batch=batch, start=batch.done, packed=packed, packed_rows=packed_rows
            )
            resolved = sum(answer.resolved for answer in group)
            progress.advance(batch, successes=resolved, failed=len(group) - resolved)
    with transaction.atomic():
        batch.total = batch.done
        progress.finish(batch, Batch.State.COMPLETED)


def _answers(batch: Batch) -> Iterator[tuple[list[Answer], bytes | None]]:
    """Yield groups of answers, starting with the first query that has none yet.

    Piped answers come with their rows for the portal's table, packed.
    """
    if batch.kind == Batch.Kind.REFERENCES:
        for entries in answers.in_groups(islice(references.entries_of(batch), batch.done, None)):
            yield references.to_entries(entries, references.format_of(batch)), None
    elif batch.kind == Batch.Kind.XML_QUERIES:
        for group in answers.in_groups(islice(_queries(batch), batch.done, None)):
            yield xml_answers.to_queries(group, stored.xml_format_of(batch)), None
    else:
        for queries in answers.in_groups(islice(_queries(batch), batch.done, None)):
            pairs = answers.with_rows(
                queries, as_crossref=batch.kind == Batch.Kind.CROSSREF_QUERIES
            )
            yield [answer for answer, _ in pairs], match_rows.pack(row for _, row in pairs)


def _queries(batch: Batch) -> Iterator[Query]:
    """Return the file's queries. Crossref's routes take either form, whatever that of the answers."""
    if batch.kind == Batch.Kind.QUERIES or readers.is_plain_text(next(batch.blocks(), b"")):
        return piped.read(read_lines(batch.blocks(), batch.charset))
    return query_batch.read(batch.blocks(), limits())

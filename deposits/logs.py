"""A batch's log, rendered from its stored outcomes as Crossref's XML or as JSON."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import msgspec
from django.conf import settings

from deposits.models import Batch
from ra.db import sql
from ra.web import contact
from schemas.groups import in_groups

XML = "application/xml; charset=utf-8"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_ROWS_PER_QUERY = 5_000
_SELECT_LINES = """
    SELECT doi, status, code, message, line, path, warnings, conflicts, citations
    FROM deposits_diagnostic WHERE batch_id = %s AND position >= %s AND position < %s ORDER BY position
"""
_decode_citations = msgspec.json.Decoder(list[tuple[str, str, str]]).decode
# The numbers that Crossref's logs give these faults, by our code for them.
_MESSAGE_IDS = {"stale-timestamp": 4, "invalid": 29, "not-well-formed": 29}
_SET_ASIDE_MESSAGE = (
    "We could not finish this batch. The fault is ours and our staff have been told. "
    "The records listed above stand; the rest are stored, and you need not send them again."
)
_CANCELLED_MESSAGE = (
    "The agency's staff cancelled this batch. Any records listed above stand, and the rest were "
    "not processed. Ask the agency why before you send them again."
)
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}
# Some clients search the raw log for `status="queued"` or `in_process`, so a depositor's
# text may not spell them. It reads the same to an XML parser.
_NEEDS_ESCAPE = re.compile(
    r'[&<>\r]|(?<==)"|(?<=in)_(?=process)|[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]'
)


class Line(NamedTuple):
    """One entry of a log: a record's outcome, or a fault of the whole batch."""

    doi: str
    status: str
    code: str
    message: str
    line: int | None = None
    path: str = ""
    warnings: list[str] | None = None
    conflicts: list[str] | None = None
    citations: list[tuple[str, str, str]] | None = None


def status_of(batch: Batch) -> str:
    """Return the batch's status in Crossref's terms: any finished batch is "completed"."""
    return batch.state if batch.is_waiting else "completed"


def lines_of(batch: Batch) -> Iterator[Line]:
    """Yield the stored outcomes in order, and a last failure if the batch was not finished."""
    for start in range(0, batch.done, _ROWS_PER_QUERY):
        end = min(batch.done, start + _ROWS_PER_QUERY)
        for row in sql.execute(_SELECT_LINES, [batch.pk, start, end]):
            citations = row[-1]
            if citations is None:
                yield Line._make(row)
            else:
                yield Line._make((*row[:-1], _decode_citations(citations)))
    if batch.is_cancelled:
        yield Line("", "Failure", "cancelled", f"{_CANCELLED_MESSAGE} {contact.how()}")
    elif batch.state == Batch.State.SET_ASIDE:
        yield Line("", "Failure", "set-aside", _SET_ASIDE_MESSAGE)


def as_xml(batch: Batch, *, in_archive: bool = False) -> Iterator[str]:
    """Yield the batch's log as Crossref's <doi_batch_diagnostic>.

    With `in_archive` it is one of several logs in a document, so it names its file and has no XML
    declaration.
    """
    attributes = f' status="{status_of(batch)}"'
    if not batch.is_waiting:
        attributes += f' sp="{urlsplit(settings.RA_BASE_URL).hostname}"'
    if batch.validation and not batch.is_waiting:
        attributes += f' validation="{batch.validation}"'
    if batch.checks and not batch.is_waiting:
        attributes += f' checks="{_escape_attribute(batch.checks)}"'
    if batch.notes and not batch.is_waiting:
        attributes += f' notes="{_escape_attribute(" ".join(batch.notes))}"'
    if batch.dry_run:
        attributes += ' dry_run="true"'
    if in_archive:
        attributes += f' file_name="{_escape_attribute(batch.file_name)}"'
    else:
        yield DECLARATION
    yield f"<doi_batch_diagnostic{attributes}>\n"
    yield f"  <submission_id>{batch.pk}</submission_id>\n"
    yield f"  <batch_id>{escape(batch.sender_id)}</batch_id>\n"
    if not batch.is_waiting:
        for lines in in_groups(lines_of(batch)):
            yield "".join(map(_record_diagnostic, lines))
        yield _batch_data(_counts(batch))
    yield "</doi_batch_diagnostic>\n"


def as_json(batch: Batch) -> Iterator[str]:
    """Yield the batch's log as one JSON object, without holding all its records in memory."""
    head = {
        "status": status_of(batch),
        "submission_id": batch.pk,
        "batch_id": batch.sender_id,
        "file_name": batch.file_name,
        "dry_run": batch.dry_run,
    }
    if batch.is_waiting:
        yield json.dumps(head)
        return
    head |= {"refused": batch.state == Batch.State.REFUSED, "validation": batch.validation}
    if batch.checks:
        head["checks"] = batch.checks
    if batch.notes:
        head["notes"] = batch.notes
    head |= _counts(batch) | {f"{word}_count": count for word, count in batch.effects.items()}
    yield json.dumps(head).removesuffix("}") + ', "records": ['
    separator = "\n"
    for line in lines_of(batch):
        yield separator + json.dumps(_json_fields(line))
        separator = ",\n"
    yield "\n]}\n"


def several_as_xml(batches: Iterable[Batch]) -> Iterator[str]:
    """Yield one XML document with the logs of several batches, as from one zip."""
    yield DECLARATION + "<doi_batch_diagnostics>\n"
    for batch in batches:
        yield from as_xml(batch, in_archive=True)
    yield "</doi_batch_diagnostics>\n"


def several_as_json(batches: Iterable[Batch]) -> Iterator[str]:
    """Yield one JSON object with the logs of several batches, as from one zip."""
    yield '{"logs": ['
    for position, batch in enumerate(batches):
        yield ",\n" if position else "\n"
        yield from as_json(batch)
    yield "]}\n"


def without_batch(status: str, failure: Line | None = None) -> str:
    """Return an XML log for a client that expects one although no batch was stored."""
    counts = {"record_count": 1, "success_count": 0, "warning_count": 0, "failure_count": 1}
    body = _record_diagnostic(failure) + _batch_data(counts) if failure else ""
    return (
        f'{DECLARATION}<doi_batch_diagnostic status="{status}">\n'
        f"  <submission_id>0</submission_id>\n  <batch_id></batch_id>\n{body}</doi_batch_diagnostic>\n"
    )


def _batch_data(counts: dict[str, int]) -> str:
    rows = "".join(f"    <{name}>{count}</{name}>\n" for name, count in counts.items())
    return f"  <batch_data>\n{rows}  </batch_data>\n"


def escape(text: str) -> str:
    """Return the text as XML content. A character that XML cannot carry becomes U+FFFD."""
    # Most text needs nothing, and these tests are much quicker than the pattern.
    special = "&" in text or "<" in text or ">" in text or '"' in text or "in_process" in text
    if special or not text.isprintable():
        return _NEEDS_ESCAPE.sub(_replacement, text)
    return text


def _replacement(found: re.Match[str]) -> str:
    return "&#95;" if found[0] == "_" else _ESCAPES.get(found[0], "\ufffd")


def _counts(batch: Batch) -> dict[str, int]:
    # The log of an unfinished batch ends with one more failure, which says so.
    closing_lines = 1 if batch.state == Batch.State.SET_ASIDE else 0
    return {
        "record_count": batch.done + closing_lines,
        "success_count": batch.successes,
        "warning_count": batch.warnings,
        "failure_count": batch.failures + closing_lines,
    }


def _record_diagnostic(line: Line) -> str:
    attributes = f' status="{line.status}"'
    if line.code in _MESSAGE_IDS:
        attributes += f' msg_id="{_MESSAGE_IDS[line.code]}"'
    attributes += f' code="{line.code}"'
    if line.warnings:
        attributes += f' warnings="{" ".join(line.warnings)}"'
    if line.line:
        attributes += f' line="{line.line}"'
    if line.path:
        attributes += f' path="{escape(line.path)}"'
    details = ""
    if line.conflicts:
        dois = "".join(f"<doi>{escape(name)}</doi>" for name in line.conflicts)
        details += f"    <dois_in_conflict>{dois}</dois_in_conflict>\n"
    if line.citations is not None:
        details += _citations_diagnostic(line.citations)
    return (
        f"  <record_diagnostic{attributes}>\n"
        f"    <doi>{escape(line.doi)}</doi>\n"
        f"    <msg>{escape(line.message)}</msg>\n"
        f"{details}  </record_diagnostic>\n"
    )


def _citations_diagnostic(citations: list[tuple[str, str, str]]) -> str:
    if not citations:
        return '    <citations_diagnostic deferred="true"/>\n'
    rows = "".join(
        f'      <citation key="{_escape_attribute(key)}" status="{status}">{escape(text)}</citation>\n'
        for key, status, text in citations
    )
    return f"    <citations_diagnostic>\n{rows}    </citations_diagnostic>\n"


def _escape_attribute(text: str) -> str:
    return escape(text).replace('"', "&quot;")


def _json_fields(line: Line) -> dict[str, Any]:
    fields = {**line._asdict(), "warnings": line.warnings or [], "conflicts": line.conflicts or []}
    fields["citations"] = [
        {"key": key, "status": status, "text": text} for key, status, text in line.citations or ()
    ]
    return fields | {"citations_deferred": line.citations == []}

"""/servlet/submissionDownload, /getResolvedRefs and /servlet/query."""

from itertools import islice

from django.conf import settings
from django.http import HttpResponse, JsonResponse
from django.http.response import HttpResponseBase

from deposits import logs
from deposits.api.crossref.calls import Call, route
from deposits.api.crossref.depositing import XML, problem_of
from deposits.api.queries import result_response
from deposits.models import Batch
from deposits.queries import answers, xml_answers
from metadata.matching.matcher import match_references
from metadata.models import Declaration
from ra.handles.models import Handle
from ra.limits import limits
from ra.members.models import Member
from ra.members.rate_limits import charge_anonymous, count_anonymous
from ra.web.api import PLAIN_TEXT, ProblemError, spooled_response
from schemas import names, readers
from schemas.faults import Refused, quoted
from schemas.model.parts import Reference
from schemas.queries import piped, query_batch
from schemas.queries.model import Query
from schemas.text.lines import read_lines

_ANONYMOUS_LINES = 100
# This much of a stranger's query text is charged as one request for a large record.
_ANONYMOUS_BYTES = 50_000
_MAX_QUERY_BLOCKS = 10
_MAX_ID_DIGITS = 30


def _plain_error(error: ProblemError) -> HttpResponse:
    return HttpResponse(error.message + "\n", PLAIN_TEXT, error.status_code)


@route(_plain_error, "GET", "POST")
def download(call: Call) -> HttpResponseBase:
    """Serve /servlet/submissionDownload: a submission's result, or the file that was sent."""
    member = call.caller().member()
    wanted = call.get("type") or "result"
    if wanted not in ("result", "contents"):
        raise ProblemError(
            400, "bad-parameter", f"type is {quoted(wanted)}; use result or contents."
        )
    batches = _named_batches(call, member)
    if not batches:
        return HttpResponse(logs.without_batch("unknown_submission"), XML)
    batch = batches[-1]
    if wanted == "contents":
        response = spooled_response(batch.blocks(), "application/xml")
        response["Content-Disposition"] = "attachment"
        return response
    if len(batches) > 1:
        return spooled_response(logs.several_as_xml(batches), XML)
    if batch.kind == Batch.Kind.DEPOSIT or batch.is_waiting:
        return spooled_response(logs.as_xml(batch), XML)
    return result_response(batch)


def _named_batches(call: Call, member: Member) -> list[Batch]:
    """Return the latest batch that the call names, or all the batches of an archive that it names."""
    newest_first = member.batches.filter(dry_run=False).order_by("-pk")
    if name := call.get("file_name"):
        batch = newest_first.filter(file_name=name).first()
        packed = newest_first.filter(packed_in=name)
        last_packed = packed.first()
        if last_packed and (batch is None or last_packed.pk > batch.pk):
            return list(packed.filter(received_at=last_packed.received_at).order_by("pk"))
    elif batch_id := call.get("doi_batch_id"):
        batch = newest_first.filter(sender_id=batch_id).first()
    elif (number := call.get("submission_id")[:_MAX_ID_DIGITS]).isdecimal():
        batch = newest_first.filter(pk=int(number)).first()
    else:
        raise ProblemError(
            400, "bad-parameter", "Name the submission with file_name or doi_batch_id."
        )
    return [batch] if batch else []


@route(_plain_error, "GET", "POST")
def resolved_references(call: Call) -> HttpResponseBase:
    """Serve /getResolvedRefs: the DOIs that a work's references match.

    They are matched in the request, because a client asks only once, and the background task may
    not have reached them yet.
    """
    call.caller()
    doi = names.as_typed(call.get("doi"))
    handle = Handle.objects.named(doi)
    if handle is None:
        raise ProblemError(404, "not-found", f"{quoted(doi)} is not registered; check the name.")
    declaration = Declaration.objects.filter(id=handle.id).first()
    references: tuple[Reference, ...] = ()
    if declaration:
        references = declaration.description.parts.references or ()
    matched = [
        {"key": reference.key, "doi": match.hit.doi}
        for reference, match in zip(references, match_references(references), strict=True)
        if match.hit and match.hit.id != handle.id
    ]
    return JsonResponse({"doi": handle.name, "matched-references": matched})


@route(_plain_error, "GET", "POST")
def query(call: Call) -> HttpResponseBase:
    """Serve /servlet/query: answer piped or XML queries in the request."""
    limit = _lines_allowed(call)
    text = (call.get("qdata") or call.get("id")).encode()
    if not text:
        # In a multipart body, qdata arrives as the file.
        text = b"".join(islice(call.form.upload().blocks(), _MAX_QUERY_BLOCKS))
    if not text.strip():
        raise ProblemError(
            400, "bad-parameter", "Give piped lines or a <query_batch> in qdata, or a DOI in id."
        )
    if _is_anonymous(call) and (cost := len(text) // _ANONYMOUS_BYTES):
        charge_anonymous(call.request, cost)
    is_piped = readers.is_plain_text(text)
    queries = _queries(text, is_piped, limit)
    wanted = call.get("format") or ("piped" if is_piped else "xsd_xml")
    if wanted == "piped":
        lines = answers.to_queries(queries, as_crossref=True)
        return HttpResponse("".join(line.text for line in lines), PLAIN_TEXT)
    if wanted not in ("xsd_xml", "unixsd"):
        message = f"format is {quoted(wanted)}; use piped or xsd_xml. Full records are at /metadata/{{doi}}."
        raise ProblemError(400, "bad-parameter", message)
    found = (answer.text for answer in xml_answers.to_queries(queries))
    return spooled_response(xml_answers.as_document(readers.peek_head(text), found), XML)


def _lines_allowed(call: Call) -> int:
    """Sign the caller in, or count an anonymous one. Return how many queries it may send.

    Crossref answers anyone who gives a mail address. So do we, within lower limits.
    """
    if _is_anonymous(call):
        count_anonymous(call.request)
        return min(_ANONYMOUS_LINES, settings.RA_MAX_QUERY_LINES)
    call.caller()
    return settings.RA_MAX_QUERY_LINES


def _is_anonymous(call: Call) -> bool:
    """Return whether the call gives only a mail address, with no password."""
    who = call.get("pid") or call.get("usr")
    has_password = ":" in who or call.get("pwd") or "Authorization" in call.request.headers
    return "@" in who and not has_password


def _queries(text: bytes, is_piped: bool, limit: int) -> list[Query]:
    try:
        found = piped.read(read_lines([text])) if is_piped else query_batch.read([text], limits())
        queries = list(islice(found, limit + 1))
    except Refused as refusal:
        raise problem_of(refusal) from None
    if len(queries) > limit:
        message = (
            f"There are more queries than the limit of {limit:,}; upload them with doQueryUpload."
        )
        raise ProblemError(413, "too-large", message)
    return queries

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
from ra.members.rate_limits import charge_anonymous, count_anonymous
from ra.web.api import PLAIN_TEXT, ProblemError, spooled_response
from schemas import names, readers
from schemas.faults import Refused, quoted
from schemas.queries import piped, query_batch
from schemas.queries.model import Query
from schemas.text.lines import read_lines

_ANONYMOUS_LINES = 100
# This much of a stranger's query text is charged as one request for a large record.
_ANONYMOUS_BYTES = 50_000


def _plain(error: ProblemError) -> HttpResponse:
    return HttpResponse(error.message + "\n", PLAIN_TEXT, error.status_code)


@route(_plain, "GET", "POST")
def download(call: Call) -> HttpResponseBase:
    batches = call.caller().member().batches.filter(dry_run=False).order_by("-pk")
    wanted = call.get("type") or "result"
    if wanted not in ("result", "contents"):
        raise ProblemError(
            400, "bad-parameter", f"type is {quoted(wanted)}; use result or contents."
        )
    if name := call.get("file_name"):
        batch = batches.filter(file_name=name).first()
        packed = batches.filter(packed_in=name)
        if (last := packed.first()) and (batch is None or last.pk > batch.pk):
            batch, together = last, list(packed.filter(received_at=last.received_at).reverse())
            if len(together) > 1 and wanted == "result":
                return spooled_response(logs.several_as_xml(together), XML)
    elif batch_id := call.get("doi_batch_id"):
        batch = batches.filter(sender_id=batch_id).first()
    elif (number := call.get("submission_id")[:30]).isdecimal():
        batch = batches.filter(pk=int(number)).first()
    else:
        raise ProblemError(
            400, "bad-parameter", "Name the submission with file_name or doi_batch_id."
        )
    if batch is None:
        return HttpResponse(logs.without_batch("unknown_submission"), XML)
    if wanted == "contents":
        response = spooled_response(batch.blocks(), "application/xml")
        response["Content-Disposition"] = "attachment"
        return response
    if batch.kind == Batch.Kind.DEPOSIT or batch.is_waiting:
        return spooled_response(logs.as_xml(batch), XML)
    return result_response(batch)


@route(_plain, "GET", "POST")
def resolved_references(call: Call) -> HttpResponseBase:
    """Matched now, as its caller asks just once and the background task may not have come to it."""
    call.caller()
    doi = names.as_typed(call.get("doi"))
    handle = Handle.objects.named(doi)
    if handle is None:
        raise ProblemError(404, "not-found", f"{quoted(doi)} is not registered; check the name.")
    declaration = Declaration.objects.filter(id=handle.id).first()
    references = (declaration and declaration.description.parts.references) or ()
    matched = [
        {"key": reference.key, "doi": match.hit.doi}
        for reference, match in zip(references, match_references(references), strict=True)
        if match.hit and match.hit.id != handle.id
    ]
    return JsonResponse({"doi": handle.name, "matched-references": matched})


@route(_plain, "GET", "POST")
def query(call: Call) -> HttpResponseBase:
    limit = _lines_allowed(call)
    # As a multipart part, qdata is taken for the file.
    text = (call.get("qdata") or call.get("id")).encode() or b"".join(
        islice(call.form.upload().blocks(), 10)
    )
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
        return HttpResponse(
            "".join(a.text for a in answers.to_queries(queries, as_crossref=True)), PLAIN_TEXT
        )
    if wanted not in ("xsd_xml", "unixsd"):
        message = f"format is {quoted(wanted)}; use piped or xsd_xml. Full records are at /metadata/{{doi}}."
        raise ProblemError(400, "bad-parameter", message)
    found = (answer.text for answer in xml_answers.to_queries(queries))
    return spooled_response(xml_answers.as_document(readers.peek_head(text), found), XML)


def _lines_allowed(call: Call) -> int:
    """Crossref answers anyone who gives a mail address. So do we, within limits."""
    if _is_anonymous(call):
        count_anonymous(call.request)
        return min(_ANONYMOUS_LINES, settings.RA_MAX_QUERY_LINES)
    call.caller()
    return settings.RA_MAX_QUERY_LINES


def _is_anonymous(call: Call) -> bool:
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

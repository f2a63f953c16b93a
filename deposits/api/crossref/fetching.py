"""/servlet/submissionDownload and /getResolvedRefs."""

from django.http import HttpResponse, JsonResponse
from django.http.response import HttpResponseBase

from deposits import logs
from deposits.api.crossref.calls import Call, route
from deposits.api.crossref.depositing import XML
from deposits.api.crossref.querying import plain_error
from deposits.api.queries import result_response
from deposits.models import Batch
from metadata.matching.matcher import match_references
from metadata.models import Declaration
from ra.handles.models import Handle
from ra.members.models import Member
from ra.web.api import ProblemError, spooled_response
from schemas import names
from schemas.faults import quoted
from schemas.model.parts import Reference

_MAX_ID_DIGITS = 30


@route(plain_error, "GET", "POST")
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


@route(plain_error, "GET", "POST")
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

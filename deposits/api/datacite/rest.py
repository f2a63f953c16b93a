"""DataCite's REST API under /dois, in JSON:API."""

import dataclasses
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import msgspec
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.views.decorators.csrf import csrf_exempt

from deposits.api.datacite import (
    activities,
    calls,
    documents,
    errors,
    filters,
    listing,
    operations,
    payloads,
    records,
)
from deposits.api.datacite.documents import Json, Shape
from deposits.api.datacite.operations import Saved
from deposits.api.datacite.paging import Page, number_in
from deposits.api.datacite.records import Doi
from deposits.api.datacite.states import advice_on
from metadata import costs
from metadata.drafts.models import Draft
from metadata.formats import registry
from metadata.writer import Actor
from ra.db import sql
from ra.handles.models import Handle
from ra.members import rate_limits
from ra.members.authentication import Caller, basic_caller
from ra.web.api import ProblemError, spooled_response
from ra.web.cors import allow_any_site
from ra.web.negotiation import ranked
from schemas import datacite, names
from schemas.crossref.writer import InexpressibleError
from schemas.faults import Fault, Refused, quoted

JSON = "application/json; charset=utf-8"
JSON_API = "application/vnd.api+json"
DATACITE_XML = "application/vnd.datacite.datacite+xml"

_JSON_TYPES = (JSON_API, "application/json", "application/*", "*/*")
# DataCite's words, for clients that look for them. Our advice is then in `detail`.
_TITLES = {
    401: "Bad credentials.",
    403: "You are not authorized to access this resource.",
    404: "The resource you are looking for doesn't exist.",
    405: "Method not allowed",
}
# A page is read in parts of this many records, so that large ones are not all in memory at once.
_READ_AT_ONCE = 25
# For a caller with no login, a page costs one more request for each so many of its entries.
_ENTRIES_FOR_A_REQUEST = 100
_MOST_RANDOM_NAMES = 1_000


def route(**views: calls.View) -> Callable[..., HttpResponseBase]:
    """Return a Django view that calls the view for the request's method, and words its errors."""

    def answer(request: HttpRequest, name: str = "") -> Any:
        if request.method == "OPTIONS":
            return HttpResponse(status=204, headers={"Allow": ", ".join(views)})
        try:
            return calls.view_for(request, views)(request, names.as_typed(name))
        except ProblemError as error:
            return _problem(request, error)
        except Refused as refusal:
            return _invalid(request, refusal.faults, names.as_typed(name), 422)

    metered = costs.metered(answer)

    @csrf_exempt
    def handle(request: HttpRequest, name: str = "") -> HttpResponseBase:
        response: HttpResponseBase
        # Every view refuses a wrong login, so only a request without one needs the meter.
        if "HTTP_AUTHORIZATION" in request.META:
            response = answer(request, name)
            add_never_cache_headers(response)
        else:
            response = metered(request, name)
        allow_any_site(request, response)
        response["Vary"] = "Accept, Authorization"
        return response

    return handle


def create(request: HttpRequest, _name: str) -> HttpResponse:
    """Create a draft, or with an event a DOI. A name that exists is refused."""
    return _write(request, "", may_exist=False)


def update(request: HttpRequest, name: str) -> HttpResponse:
    """Merge the attributes into a draft or a DOI. As at DataCite, an unknown name is created."""
    if not names.looks_like_name(name):
        raise errors.not_found(name)
    return _write(request, name, may_exist=True)


def validate(request: HttpRequest, _name: str) -> HttpResponse:
    """Answer 200 with the record that a write would make, or with its errors. Nothing is stored."""
    actor, shape, name = _actor(request), Shape.of(request.GET), ""
    try:
        payload = payloads.read(calls.body_of(request))
        name = payload.name()
        whole = dataclasses.replace(payload.update, needs_whole_metadata=True)
        saved = operations.validate(actor, name, whole)
    except Refused as refusal:
        return _invalid(request, refusal.faults, name, 200)
    return _json(request, _document(saved.doi, shape, saved.warnings))


def delete(request: HttpRequest, name: str) -> HttpResponse:
    """Delete a draft."""
    operations.delete_draft(_actor(request), name)
    return HttpResponse(status=204)


def read(request: HttpRequest, path: str) -> HttpResponseBase:
    """Answer for `{doi}`, `{doi}/activities` or `{doi}/get-url`.

    A suffix may itself end in such a word, so the whole path is first tried as a name.
    """
    reader = records.reader_for(_optional_caller(request))
    if reader is None and (doi := records.find_ordinary(path)):
        return _record(request, doi)
    name, _, last_segment = path.rpartition("/")
    with sql.snapshot():
        if doi := records.find(reader, path):
            return _record(request, doi)
        views = {"activities": _activities, "get-url": _url}
        if last_segment in views and (doi := records.find(reader, name)):
            return views[last_segment](request, doi)
    raise errors.not_found(path)


def list_dois(request: HttpRequest, _name: str) -> HttpResponseBase:
    """Answer with a page of the findable DOIs, and of the caller's own in the other states."""
    caller = _optional_caller(request)
    if caller is None:
        rate_limits.limit_anonymous(request)
    reader, query = records.reader_for(caller), request.GET
    wanted, page, shape = filters.read(query, caller), Page.of(query), Shape.of(query, is_list=True)
    with sql.snapshot():
        found = listing.select(reader, wanted, query.get("sort") or "", page)
        costs.charge_requests(len(found.entries) // _ENTRIES_FOR_A_REQUEST)
        members = page.envelope(request, found.total, found.next_cursor)
        included: dict[tuple[str, str], Json] = {}

        def resources() -> Iterator[Json]:
            for dois in _in_parts(reader, found.entries):
                yield from documents.resources(dois, shape)
                for other in documents.included(dois, shape):
                    included[other["type"], other["id"]] = other
            if shape.include:
                members["included"] = list(included.values())

        return spooled_response(_list_pieces(resources(), members), _json_type(request))


def random_names(request: HttpRequest, _name: str) -> HttpResponse:
    """Answer with unused names under one of the caller's prefixes. They are not reserved."""
    actor, prefix = _actor(request), request.GET.get("prefix") or ""
    if not names.PREFIX.fullmatch(prefix):
        raise errors.bad_parameter("prefix", "must be one of your prefixes, such as 10.5555")
    count = min(number_in(request.GET, "size", 1), _MOST_RANDOM_NAMES)
    return _json(request, {"dois": operations.unused_names(actor, prefix, count)})


def _record(request: HttpRequest, doi: Doi) -> HttpResponse:
    """Answer with one record, in JSON:API or in the format that Accept names."""
    for choice in ranked(request.META.get("HTTP_ACCEPT", "")) or ranked("*/*"):
        if not choice.quality:
            continue
        if choice.value in _JSON_TYPES:
            return _json(request, _document(doi, Shape.of(request.GET)))
        if text := _in_format(doi, choice.value):
            return HttpResponse(text, f"{choice.value}; charset=utf-8")
    raise ProblemError(406, "not-acceptable", f"Accept {JSON_API} or {DATACITE_XML}.")


def _url(request: HttpRequest, doi: Doi) -> HttpResponseBase:
    """Answer with the URL alone, or with 204 for a draft that has none."""
    return _json(request, {"url": doi.url}) if doi.url else HttpResponse(status=204)


def _activities(request: HttpRequest, doi: Doi) -> HttpResponseBase:
    """Answer with a page of a record's history."""
    if "HTTP_AUTHORIZATION" not in request.META:
        rate_limits.limit_anonymous(request)
    page = Page.of(request.GET)
    if page.cursor is not None:
        raise errors.bad_parameter("page[cursor]", "is not supported here; use page[number]")
    total = activities.count(doi)
    costs.charge_requests(min(total, page.size) // _ENTRIES_FOR_A_REQUEST)
    pieces = _list_pieces(activities.page_of(doi, page), page.envelope(request, total))
    return spooled_response(pieces, _json_type(request))


def _write(request: HttpRequest, name: str, *, may_exist: bool) -> HttpResponse:
    actor, shape = _actor(request), Shape.of(request.GET)
    try:
        payload = payloads.read(calls.body_of(request))
        name = name or payload.name()
        saved = operations.save(actor, name, payload.update, may_exist=may_exist)
    except Refused as refusal:
        return _invalid(request, refusal.faults, name, 422)
    document = _document(saved.doi, shape, _warnings(saved, payload))
    if not saved.created:
        return _json(request, document)
    response = _json(request, document, 201)
    response["Location"] = f"{settings.RA_BASE_URL}/dois/{names.to_path(document['data']['id'])}"
    return response


def _warnings(saved: Saved, payload: payloads.Payload) -> list[Fault]:
    """Return the warnings of a write, with one for each thing that it asked for in vain."""
    warnings = list(saved.warnings)
    if advice := advice_on(saved.doi.state, payload.update.event):
        warnings.append(Fault("event-not-applied", advice, path="event"))
    if payload.doi and names.key_of(payload.doi) != names.key_of(saved.doi.name):
        message = f"A DOI cannot change, so the doi in the body, {quoted(payload.doi)}, is ignored."
        warnings.append(Fault("other-doi", message, path="doi"))
    return warnings


def _actor(request: HttpRequest) -> Actor:
    return operations.actor_for(basic_caller(request), operations.REST_CHANNEL)


def _optional_caller(request: HttpRequest) -> Caller | None:
    """Return the caller if it sends a login. A wrong one is refused, not taken for none."""
    return basic_caller(request) if "HTTP_AUTHORIZATION" in request.META else None


def _in_format(doi: Doi, media_type: str) -> str:
    """Return the record in a format other than JSON:API, or "" if it cannot be given so."""
    if media_type == DATACITE_XML:
        return doi.xml()
    for offered in registry.DOWNLOADS:
        if doi.item and offered.write and offered.media_types[0] == media_type:
            with suppress(InexpressibleError):
                return offered.write(doi.item)
    return ""


def _in_parts(reader: Actor | None, entries: Sequence[listing.Entry]) -> Iterator[list[Doi]]:
    """Yield the records of a page in their order, a few at a time."""
    remaining = iter(entries)
    while part := list(islice(remaining, _READ_AT_ONCE)):
        handles = Handle.objects.filter(id__in=[entry.id for entry in part if not entry.is_draft])
        drafts = Draft.objects.filter(id__in=[entry.id for entry in part if entry.is_draft])
        found = {listing.Entry(draft.pk, True): records.from_draft(draft) for draft in drafts}
        for doi in records.from_handles(reader, list(handles)):
            assert doi.handle is not None
            found[listing.Entry(doi.handle.pk, False)] = doi
        yield [found[entry] for entry in part]


def _document(doi: Doi, shape: Shape, warnings: Sequence[Fault] = ()) -> Json:
    document: Json = {"data": documents.resources([doi], shape)[0]}
    if shape.include:
        document["included"] = documents.included([doi], shape)
    if warnings:
        listed = [{"code": warning.code, "title": _with_line(warning)} for warning in warnings]
        document["meta"] = {"warnings": listed}
    return document


def _list_pieces(resources: Iterable[Json], members: Json) -> Iterator[bytes]:
    """Yield a list's JSON. `members` is read only after the last resource."""
    yield b'{"data":['
    for number, resource in enumerate(resources):
        if number:
            yield b","
        yield msgspec.json.encode(resource)
    yield b"]," + msgspec.json.encode(members).removeprefix(b"{")


def _invalid(request: HttpRequest, faults: Sequence[Fault], name: str, status: int) -> HttpResponse:
    """Return the answer to faulty values, with one error for each attribute."""
    by_source: dict[str, list[Fault]] = {}
    for fault in faults:
        by_source.setdefault(datacite.property_of(fault) or "xml", []).append(fault)
    uid = documents.lower_case(name) if names.looks_like_name(name) else None
    listed = [
        {
            "source": source,
            "title": " ".join(map(_with_line, found)),
            "uid": uid,
            "code": found[0].code,
        }
        for source, found in by_source.items()
    ]
    return _errors(request, listed, status)


def _problem(request: HttpRequest, error: ProblemError) -> HttpResponse:
    entry = {
        "status": str(error.status_code),
        "title": _TITLES.get(error.status_code, error.message),
        "detail": error.message,
        "code": error.code,
    }
    response = _errors(request, [entry], error.status_code)
    for header, value in error.headers.items():
        response[header] = value
    return response


def _with_line(fault: Fault) -> str:
    return f"Line {fault.line}: {fault.message}" if fault.line else fault.message


def _errors(request: HttpRequest, listed: Sequence[Json], status: int) -> HttpResponse:
    # An error may repeat any text that was sent, even one that UTF-8 cannot hold.
    return HttpResponse(json.dumps({"errors": listed}), _json_type(request), status)


def _json(request: HttpRequest, document: Json, status: int = 200) -> HttpResponse:
    return HttpResponse(msgspec.json.encode(document), _json_type(request), status)


def _json_type(request: HttpRequest) -> str:
    """Return JSON:API's own media type if the caller names it, and otherwise plain JSON's."""
    return JSON_API if JSON_API in request.META.get("HTTP_ACCEPT", "") else JSON

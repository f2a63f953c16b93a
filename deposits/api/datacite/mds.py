"""DataCite's MDS: /mds/metadata, /mds/doi and /mds/media. Bodies are XML or plain text."""

import re
from collections.abc import Callable, Sequence
from urllib.parse import quote, unquote, unquote_plus

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.views.decorators.csrf import csrf_exempt

from deposits.api.datacite import calls, errors, operations, records
from deposits.api.datacite.operations import Saved, Update
from deposits.api.datacite.records import Doi
from deposits.api.datacite.states import Event
from metadata.drafts.models import Media
from metadata.writer import Actor
from metadata.writer.plan import format_fault
from ra.handles.models import Handle
from ra.members.authentication import Caller, basic_caller
from ra.web.api import PLAIN_TEXT, ProblemError, spooled_response
from schemas import names
from schemas.faults import Fault, Refused, quoted

# DataCite's words, for clients that look for them. Our advice follows on the next line.
_FIRST_LINES = {
    "no-login": "An Authentication object was not found in the SecurityContext",
    "bad-login": "Bad credentials",
}
_FORBIDDEN = "Access is denied"
_UNRECOGNISED = "Metadata format not recognized"
_METADATA_FIRST = "You have to register metadata first!"

# A value that its sender has percent-encoded whole: `https%3A%2F%2F…`, `10.5555%2Fa`.
_ENCODED = re.compile(r"(?:[a-z]+%3A|10\.[\w.]+%2F)", re.I)
# The type ends at the `=` before the URL's scheme, as it may have parameters of its own.
_MEDIA_LINE = re.compile(r"(.{1,500}?)= *([a-z]{1,20}(?::|%3A).*)", re.I)
_LINE_END = re.compile(r"\r\n|\r|\n")
# Proxies refuse an answer whose headers are long.
_MOST_WARNINGS = 5
_LONGEST_WARNING = 500
_SAFE_IN_WARNING = " !#$&'()*+,/:;<=>?@[]"


def route(**views: calls.View) -> Callable[..., HttpResponseBase]:
    """Return a Django view that asks for a login, and calls the view for the request's method.

    Some clients send no login until they are challenged, and would take an anonymous 404 to mean
    that a name is free. So even a GET is challenged.
    """

    @csrf_exempt
    def handle(request: HttpRequest, name: str = "") -> HttpResponseBase:
        try:
            caller = basic_caller(request)
            response = calls.view_for(request, views)(request, caller, names.as_typed(name))
        except ProblemError as error:
            response = _problem(error)
        except Refused as refusal:
            response = _refusal(refusal.faults)
        add_never_cache_headers(response)
        return response

    return handle


def get_metadata(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Answer with the XML of a findable DOI, or of one of the caller's own in any state."""
    doi = _readable(caller, name, "DOI is unknown to MDS")
    # Even with no metadata it is a 200, as any other status tells a client that the name is free.
    return HttpResponse(doi.xml(), "application/xml; charset=utf-8")


def post_metadata(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Store a document. A new name becomes a draft, and a hidden DOI becomes findable."""
    actor = _actor(caller)
    xml = calls.body_of(request)
    if not xml.strip():
        raise ProblemError(400, "empty", "The request has no body; send the DataCite XML.")
    update = Update(xml=xml, event=Event.SHOW, needs_whole_metadata=True)
    saved = operations.save(actor, name or operations.identifier_in(xml), update)
    response = _accepted(saved, f"OK ({names.key_of(saved.doi.name)})", 201)
    response["Location"] = f"{settings.RA_BASE_URL}/mds/metadata/{names.to_path(saved.doi.name)}"
    return response


def hide_metadata(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Hide a DOI's metadata. The DOI still resolves."""
    saved = operations.save(_actor(caller), name, Update(event=Event.HIDE), may_create=False)
    return _accepted(saved, "OK", 200)


def list_dois(request: HttpRequest, caller: Caller, name: str) -> HttpResponseBase:
    """Answer with the names of the member's DOIs, one a line."""
    handles = Handle.objects.filter(owner=caller.member())
    if caller.only_prefix:
        handles = handles.under(caller.only_prefix)
    if not handles.exists():
        return HttpResponse(status=204)
    keys = handles.order_by("id").values_list("key", flat=True).iterator()
    lines = (f"\n{key}" if number else key for number, key in enumerate(keys))
    return spooled_response(lines, PLAIN_TEXT)


def get_url(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Answer with the URL of one of the caller's DOIs, or with 204 for a draft that has none."""
    doi = _readable(caller, name, "DOI not found")
    if not doi.is_own:
        raise _not_owner(name)
    return HttpResponse(doi.url, PLAIN_TEXT) if doi.url else HttpResponse(status=204)


def post_url(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Set the URL, and make the DOI findable."""
    actor = _actor(caller)
    fields = request.GET.dict() | _fields_in(calls.text_of(request))
    named = names.as_typed(fields.get("doi", "")) or name
    if not named:
        raise ProblemError(400, "no-doi", "param 'doi' required")
    if not fields.get("url"):
        raise ProblemError(400, "no-url", "param 'url' required")
    if name and names.key_of(name) != names.key_of(named):
        raise ProblemError(400, "other-doi", "doi parameter does not match doi of resource")
    update = Update(url=fields["url"], event=Event.PUBLISH, needs_stored_metadata=True)
    return _accepted(operations.save(actor, named, update), "OK", 201)


def delete_draft(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Delete a draft."""
    operations.delete_draft(_actor(caller), name)
    return HttpResponse("OK", PLAIN_TEXT)


def get_media(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Answer with a `type=url` line for each of a DOI's media."""
    doi = _readable(caller, name, "DOI is unknown to MDS")
    if not doi.media:
        raise ProblemError(404, "no-media", "No media for the DOI")
    return HttpResponse("\n".join(f"{entry.type}={entry.url}" for entry in doi.media), PLAIN_TEXT)


def post_media(request: HttpRequest, caller: Caller, name: str) -> HttpResponse:
    """Store each `type=url` line, in place of the media of that type."""
    actor = _actor(caller)
    media = []
    for line in _lines(calls.text_of(request)):
        found = _MEDIA_LINE.fullmatch(line)
        if not found:
            message = f"Write {quoted(line)} as in application/pdf=https://example.org/a.pdf."
            raise errors.invalid("media", message)
        media.append(Media(unquote(found[1]).strip(), _decoded(found[2])))
    if not media:
        raise ProblemError(400, "empty", "The request has no body; send lines of type=url.")
    saved = operations.save(actor, name, Update(media=media), may_create=False)
    return _accepted(saved, "OK", 200)


def _actor(caller: Caller) -> Actor:
    return operations.actor_for(caller, operations.MDS_CHANNEL)


def _readable(caller: Caller, name: str, if_unknown: str) -> Doi:
    """Return a DOI or draft that the caller may see. Another member's hidden DOI is not free."""
    if doi := records.find(records.reader_for(caller), name):
        return doi
    if Handle.objects.named(name):
        raise _not_owner(name)
    raise ProblemError(404, "not-found", if_unknown)


def _not_owner(name: str) -> ProblemError:
    message = f"{name} is not among the DOIs of this login or key."
    return ProblemError(403, "not-owner", message)


def _lines(text: str) -> list[str]:
    return [line.strip() for line in _LINE_END.split(text) if line.strip()]


def _fields_in(text: str) -> dict[str, str]:
    """Return the fields of a body that is `name=value` lines, or else a form."""
    lines = _lines(text)
    if len(lines) == 1 and (form := _as_form(lines[0])):
        return form
    fields: dict[str, str] = {}
    for line in lines:
        key, _, value = line.partition("=")
        key, value = key.strip().lower(), _decoded(value.strip())
        if key in ("doi", "url") and fields.setdefault(key, value) != value:
            message = f"The body has more than one {key}; send a request for each DOI."
            raise ProblemError(400, "bad-request", message)
    return fields


def _as_form(line: str) -> dict[str, str]:
    """Return the fields of `doi=…&url=…`, in either order. It is empty for any other line."""
    if line.startswith("doi="):
        doi, found, url = line.removeprefix("doi=").partition("&url=")
    elif line.startswith("url="):
        url, found, doi = line.removeprefix("url=").rpartition("&doi=")
    else:
        return {}
    if not found:
        return {}
    if _ENCODED.match(url):
        # In a form that is properly encoded, any further `&` starts another field.
        return {"doi": unquote(doi.partition("&")[0]), "url": unquote_plus(url.partition("&")[0])}
    return {"doi": _decoded(doi), "url": url}


def _decoded(value: str) -> str:
    """Return a value as its sender meant it.

    DataCite decodes every value as a form's, which turns a URL's `+` into a space. Hardly any client
    encodes them, so a value is decoded only if its start shows that it was encoded.
    """
    return unquote_plus(value) if _ENCODED.match(value) else value


def _accepted(saved: Saved, text: str, status: int) -> HttpResponse:
    """Return the answer to a write. Clients compare its body, so the warnings go in a header."""
    response = HttpResponse(text, PLAIN_TEXT, status)
    if saved.warnings:
        response["Warning"] = ", ".join(map(_as_header, saved.warnings[:_MOST_WARNINGS]))
    return response


def _as_header(warning: Fault) -> str:
    text = quote(f"{warning.code}: {warning.message}", _SAFE_IN_WARNING, errors="replace")
    return f'299 - "{text[:_LONGEST_WARNING]}"'


def _problem(error: ProblemError) -> HttpResponse:
    first_line = _FORBIDDEN if error.status_code == 403 else _FIRST_LINES.get(error.code)
    text = f"{first_line}\n{error.message}" if first_line else error.message
    return _text(text, error.status_code, error.headers)


def _refusal(faults: Sequence[Fault]) -> HttpResponse:
    """Return the answer to faulty input. It is not DataCite's 422, which clients cannot read."""
    text = "\n".join(format_fault(fault, "") for fault in faults)
    if faults[0].code == "unknown-format":
        return _text(f"{_UNRECOGNISED}\n{text}", 415)
    if faults[0].code == "no-metadata":
        return _text(f"{_METADATA_FIRST}\n{text}", 412)
    return _text(text, 400)


def _text(text: str, status: int, headers: dict[str, str] | None = None) -> HttpResponse:
    return HttpResponse(text.encode(errors="replace"), PLAIN_TEXT, status, headers=headers)

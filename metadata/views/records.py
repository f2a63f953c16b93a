"""GET /metadata/{doi}: a page, or the metadata in the negotiated format."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from metadata import finding
from metadata.formats import formatted_citation, registry
from metadata.formats.item import Item
from metadata.views import own_names, record_page
from ra.handles.models import Handle
from ra.web.api import problem
from schemas import names
from schemas.crossref.writer import InexpressibleError

_OFFERED = ", ".join(f"{offer.media_types[0]} ({offer.name})" for offer in registry.FORMATS)


def record(request: HttpRequest, name: str) -> HttpResponse:
    """Answer with the record in the best format that the request accepts and that can express it."""
    response = _negotiated(request, names.without_label(name))
    response.headers["Vary"] = "Accept"
    return response


def _negotiated(request: HttpRequest, name: str) -> HttpResponse:
    found = finding.find(name)
    item = Item.of(*found) if found else own_names.item_of(name)
    if item is None:
        return _without_metadata(request, name)
    query = request.GET.dict()
    choices = registry.for_record(
        query.get("format", ""), request.META.get("HTTP_ACCEPT", ""), item
    )
    reason = f"Ask for one of these: {_OFFERED}."
    failed = []
    for choice in choices:
        if choice in failed:
            continue
        try:
            return _respond(request, item, choice, query)
        except formatted_citation.UnavailableError as error:
            reason = str(error)
            if choice.parameters or query:
                break  # The caller asked for this very citation, so no other format will do.
        except InexpressibleError as error:
            reason = f"This record cannot be given as {choice.format.label}. {error}"
        failed.append(choice)
    return problem(request, 406, "not-acceptable", reason)


def _respond(
    request: HttpRequest, item: Item, choice: registry.Wanted, query: dict[str, str]
) -> HttpResponse:
    if choice.format is registry.PAGE:
        after = query.get("after", "")
        works_after = int(after) if after.isascii() and after.isdigit() and len(after) < 19 else 0
        context = record_page.context_of(item, *choice.style_and_locale(query), works_after)
        return render(request, "metadata/record.html", context)
    return HttpResponse(choice.write(item, query).encode(), choice.content_type)


def _without_metadata(request: HttpRequest, name: str) -> HttpResponse:
    """Answer for a name that is not registered, has only handle values, or is hidden."""
    handle = Handle.objects.named(name)
    for_browser = "text/html" in request.headers.get("Accept", "") and "format" not in request.GET
    if handle and handle.withdrawal and for_browser:
        return render(request, "metadata/bare_tombstone.html", {"handle": handle})
    if handle and handle.has_metadata and for_browser:
        return render(request, "metadata/hidden.html", {"handle": handle})
    if handle:
        return HttpResponse(status=204)
    if for_browser:
        return render(request, "404.html", status=404)
    return problem(request, 404, "not-found", f"{name} is not registered here; check the name.")

"""GET /metadata/{doi}: a page, or the metadata in the negotiated format."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.vary import vary_on_headers

from metadata.dictionary import dictionary
from metadata.finding import declaration_named
from metadata.formats import formatted_citation, registry
from metadata.formats.item import Item
from metadata.views import own_names, record_page
from ra.handles.models import Handle
from ra.web.api import problem
from schemas import names
from schemas.crossref.writer import InexpressibleError


@vary_on_headers("Accept")
def record(request: HttpRequest, name: str) -> HttpResponse:
    """Answer with the record in the best format that the request accepts and that can express it."""
    name = names.without_label(name)
    declaration = declaration_named(name)
    item = Item.of(declaration, dictionary()) if declaration else own_names.item_of(name)
    if item is None:
        return _without_metadata(request, name)
    asked, accept = request.GET.get("format", ""), request.headers.get("Accept", "")
    choices = registry.for_record(asked, accept, item)
    offered = ", ".join(f"{offer.media_types[0]} ({offer.name})" for offer in registry.FORMATS)
    reason = f"Ask for one of these: {offered}."
    failed = []
    for choice in choices:
        if choice in failed:
            continue
        try:
            return _respond(request, item, choice)
        except formatted_citation.UnavailableError as error:
            reason = str(error)
            if choice.parameters or request.GET:
                break  # The caller asked for this very citation, so no other format will do.
        except InexpressibleError as error:
            reason = f"This record cannot be given as {choice.format.label}. {error}"
        failed.append(choice)
    return problem(request, 406, "not-acceptable", reason)


def _respond(request: HttpRequest, item: Item, choice: registry.Wanted) -> HttpResponse:
    if choice.format is registry.PAGE:
        after = request.GET.get("after", "")
        works_after = int(after) if after.isascii() and after.isdigit() and len(after) < 19 else 0
        context = record_page.context_of(
            item, *choice.style_and_locale(request.GET.dict()), works_after
        )
        return render(request, "metadata/record.html", context)
    return HttpResponse(choice.write(item, request.GET.dict()), choice.content_type)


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

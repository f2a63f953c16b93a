"""GET /metadata/{doi}: a page, or the metadata in the negotiated format."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.vary import vary_on_headers

from metadata.dictionary import dictionary
from metadata.finding import declaration_named
from metadata.formats import formatted_citation, registry
from metadata.formats.item import Item
from metadata.views import record_page
from ra.handles.models import Handle
from ra.handles.profiles import models as profiles
from ra.web.api import problem
from schemas import names
from schemas.crossref.writer import InexpressibleError
from schemas.model.description import Description
from schemas.model.kernel import Agent, Creation, Name


@vary_on_headers("Accept")
def record(request: HttpRequest, name: str) -> HttpResponse:
    return _answer(request, names.without_label(name))


def _answer(request: HttpRequest, name: str) -> HttpResponse:
    wanted = list(
        registry.acceptable(request.GET.get("format", ""), request.headers.get("Accept", ""))
    )
    declaration = declaration_named(name)
    item = Item.of(declaration, dictionary()) if declaration else _own_item(name)
    if item is None:
        return _without_metadata(request, name)
    reason = f"Ask for one of these: {', '.join(f'{f.media_types[0]} ({f.name})' for f in registry.FORMATS)}."
    failed = []
    for one in wanted:
        source = one.format.negotiated_only_for
        if one in failed or (source not in ("", item.description.work.source) and len(wanted) > 1):
            continue
        if one.format is registry.PAGE:
            context = record_page.context_of(item, *_style_and_locale(request, {}))
            return render(request, "metadata/record.html", context)
        try:
            text = (
                one.format.write(item)
                if one.format.write
                else formatted_citation.write(item, *_style_and_locale(request, one.parameters))
            )
        except formatted_citation.UnavailableError as error:
            reason = str(error)
            failed.append(one)
            if len(wanted) == 1 or one.parameters or request.GET:
                break
        except InexpressibleError as error:
            reason = f"This record cannot be given as {one.format.label}. {error}"
        else:
            charset = (
                "" if "json" in one.media_type or "xml" in one.media_type else "; charset=utf-8"
            )
            return HttpResponse(text, one.media_type + charset)
    return problem(request, 406, "not-acceptable", reason)


def _without_metadata(request: HttpRequest, name: str) -> HttpResponse:
    handle = Handle.objects.named(name)
    for_browser = "text/html" in request.headers.get("Accept", "") and "format" not in request.GET
    if handle and handle.withdrawal and for_browser:
        return render(request, "metadata/bare_tombstone.html", {"handle": handle})
    if handle:
        return HttpResponse(status=204)
    if for_browser:
        return render(request, "404.html", status=404)
    return problem(request, 404, "not-found", f"{name} is not registered here; check the name.")


def _own_item(name: str) -> Item | None:
    """Profiles and services have DOI names, so they too have a kernel."""
    own = profiles.named(name)
    if own is None:
        return None
    agency = Agent(Name(settings.RA_NAME, "PrincipalName"), role="Publisher")
    kernel = Creation(
        (Name(own.name, "PrincipalTitle"),),
        "Abstraction",
        ("Visual",),
        ("Language",),
        ("WebResource",),
        (agency,),
    )
    return Item(
        own.doi,
        Description(kernel),
        dictionary(),
        settings.RA_DOI,
        own.issue_number,
        own.changed_on,
    )


def _style_and_locale(request: HttpRequest, parameters: dict[str, str]) -> tuple[str, str]:
    """Return the citation style and locale. The query outranks the media type's parameters."""
    asked = parameters | {name: value for name, value in request.GET.dict().items() if value}
    return (
        asked.get("style", formatted_citation.DEFAULT_STYLE),
        asked.get("locale", formatted_citation.DEFAULT_LOCALE),
    )

"""GET /metadata/{doi}: a page, or the metadata in the negotiated format."""

from contextlib import suppress
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.vary import vary_on_headers

from metadata.dictionary import dictionary
from metadata.finding import declaration_named
from metadata.formats import formatted_citation, registry, schema_org
from metadata.formats.item import Item, natural, orcid_link
from metadata.models import Declaration
from metadata.references import cited_by
from metadata.relations import stated
from metadata.relations import walk as relations
from ra.handles.models import Handle
from ra.handles.profiles import models as profiles
from ra.handles.profiles import structure
from ra.web.api import ProblemError, problem
from schemas import names
from schemas.crossref.writer import InexpressibleError
from schemas.model.description import Description
from schemas.model.details import Details
from schemas.model.kernel import Agent, Creation, Name

_LISTED = 50
_STYLES = {
    "apa": "APA",
    "chicago-author-date": "Chicago",
    "harvard-cite-them-right": "Harvard",
    "ieee": "IEEE",
    "modern-language-association": "MLA",
    "nature": "Nature",
}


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
            return render(request, "metadata/record.html", _page(request, item, declaration))
        try:
            text = (
                one.format.write(item)
                if one.format.write
                else _citation(request, item, one.parameters)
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
        Description(kernel, Details()),
        dictionary(),
        settings.RA_DOI,
        own.issue_number,
        own.changed_on,
    )


def _citation(request: HttpRequest, item: Item, parameters: dict[str, str]) -> str:
    asked = parameters | {name: value for name, value in request.GET.dict().items() if value}
    return formatted_citation.write(
        item,
        asked.get("style", formatted_citation.DEFAULT_STYLE),
        asked.get("locale", formatted_citation.DEFAULT_LOCALE),
    )


def _page(request: HttpRequest, item: Item, declaration: Declaration | None) -> dict[str, Any]:
    handle = declaration.handle if declaration else None
    context: dict[str, Any] = {
        "item": item,
        "work": item.work,
        "declaration": declaration,
        "handle": handle,
        "authors": [(natural(person), orcid_link(person)) for person in item.authors],
        "editors": [natural(person) for person in item.editors],
        "json_ld": schema_org.write(item),
        "formats": registry.DOWNLOADS,
        "styles": _STYLES,
        "style": request.GET.get("style") or formatted_citation.DEFAULT_STYLE,
        "links": [
            link
            for link in stated.relations_in(item.description, item.dictionary)
            if link.doi or not link.relator.startswith("Has")
        ],
        "services": structure.services_of(handle) if handle else [],
    }
    with suppress(formatted_citation.UnavailableError):
        context["citation"] = _citation(request, item, {}).strip()
    if declaration:
        context["references"] = cited_by.references_of(declaration)
    try:
        if declaration:
            context["citers"] = cited_by.citer_cards(declaration, _LISTED)
        walk = relations.Walk(item.dictionary, None, inward=True, most=_LISTED)
        context["inward"] = walk.edges(item.doi, transitive=False)
    except ProblemError:
        # Other members' large records must not keep a reader from this one.
        context["others_left_out"] = True
    return context

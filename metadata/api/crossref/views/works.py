"""/works/{doi}, with its agency and its other formats."""

import re

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers
from django.utils.text import slugify

from metadata import finding
from metadata.api.crossref import records, work_json
from metadata.api.crossref.parameters import common
from metadata.api.crossref.responses import encode, not_found, success
from metadata.api.crossref.work_json.values import lower_case
from metadata.formats import formatted_citation, registry
from metadata.formats.item import Item
from metadata.models import Declaration
from ra.handles.models import Handle
from ra.web.api import ProblemError
from schemas import names
from schemas.crossref.writer import InexpressibleError

# What may follow the DOI. A suffix may hold slashes too, so this is matched from the right.
_ENDING = re.compile(r"/(?:(agency)|transform(?:/([^/]+/[^/]+))?)/?\Z")
_CSL = "csl"


def work(request: HttpRequest, path: str) -> HttpResponse:
    """Answer for a DOI, or for a DOI and an ending. A name that itself ends so comes first."""
    path = names.as_typed(path) if not path.startswith("10.") else path
    ending = _ENDING.search(path)
    if ending is None or Handle.objects.filter(key=names.key_of(path)).exists():
        common.allow_only(request)
        record = records.named(path)
        return success("work", work_json.fields_of(record)) if record else not_found()
    doi = path[: ending.start()]
    if ending[1]:
        common.allow_only(request)
        return _agency(doi)
    common.allow_only(request, "style", "locale")
    response = _transform(request, doi, ending[2] or "")
    patch_vary_headers(response, ["Accept"])
    return response


def _agency(doi: str) -> HttpResponse:
    """Name this agency for its own DOIs, and the other agency's DOI name for a mirrored one."""
    key = names.key_of(doi)
    if Handle.objects.filter(key=key).exists():
        agency = {"id": slugify(settings.RA_NAME) or settings.RA_DOI, "label": settings.RA_NAME}
    elif mirrored := Declaration.objects.filter(mirrored_key=key).values_list("agency").first():
        agency = {"id": mirrored[0], "label": mirrored[0]}
    else:
        return not_found()
    return success("work-agency", {"DOI": lower_case(doi), "agency": agency})


def _transform(request: HttpRequest, doi: str, media_type: str) -> HttpResponse:
    """Answer in the best format that can express the record. The path outranks Accept."""
    found = finding.find(doi)
    if found is None or found.declaration.handle_id is None:
        return not_found()
    item = Item.of(*found)
    offered = ", ".join(offer.media_types[0] for offer in (*registry.DOWNLOADS, registry.CITATION))
    reason = f"Ask for one of these: {offered}."
    for choice in _choices(media_type or request.headers.get("Accept", ""), item):
        try:
            text = _written(request, item, choice)
        except formatted_citation.UnavailableError as error:
            reason = str(error)
            break
        except InexpressibleError as error:
            reason = f"This record cannot be given as {choice.format.label}. {error}"
        else:
            return HttpResponse(text, choice.content_type)
    raise ProblemError(406, "not-acceptable", reason)


def _choices(accept: str, item: Item) -> list[registry.Wanted]:
    """Return the acceptable formats, each once and best first. Any type at all means CSL."""
    accept = accept.replace("*/*", "application/vnd.citationstyles.csl+json")
    choices: dict[str, registry.Wanted] = {}
    for choice in registry.for_record("", accept or "application/json", item):
        if choice.format is not registry.PAGE:
            choices.setdefault(choice.format.name, choice)
    return list(choices.values())


def _written(request: HttpRequest, item: Item, choice: registry.Wanted) -> str | bytes:
    if choice.format.name == _CSL and (record := records.named(item.doi)):
        return encode(work_json.as_csl(work_json.fields_of(record)))
    return choice.write(item, request.GET.dict())

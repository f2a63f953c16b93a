"""/types, and each type with its works."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from metadata.api.crossref import responses
from metadata.api.crossref.parameters import common
from metadata.api.crossref.views import work_lists
from metadata.search.criteria import Attribute, OneOf
from schemas.crossref.rest_terms import TYPES


def types(request: HttpRequest) -> HttpResponseBase:
    """Answer with the types: all of them, unless `rows` asks for fewer."""
    common.allow_only(request, "offset", "rows")
    page = common.page(request)
    if "rows" not in request.GET:
        page = page._replace(rows=len(TYPES))
    items = [_described(name) for name in TYPES][page.span]
    return responses.listing("type-list", page.head(len(TYPES), ""), items)


def one_type(request: HttpRequest, name: str) -> HttpResponseBase:
    """Answer with a type's id and label."""
    common.allow_only(request)
    return responses.success("type", _described(name)) if name in TYPES else responses.not_found()


def works(request: HttpRequest, name: str) -> HttpResponseBase:
    """Answer with the works of a type."""
    if name not in TYPES:
        return responses.not_found()
    return work_lists.works(request, OneOf(Attribute.CROSSREF_TYPE, [name]))


def _described(name: str) -> dict[str, str]:
    return {"id": name, "label": TYPES[name]}

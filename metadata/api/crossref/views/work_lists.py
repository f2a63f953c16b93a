"""/works, and the works of a prefix, a member, a journal or a type."""

from collections.abc import Iterator

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from metadata.api.crossref import records, responses, work_json
from metadata.api.crossref.parameters import common, deep_paging, facets, filters
from metadata.api.crossref.parameters.common import Page
from metadata.api.crossref.responses import InvalidError
from metadata.search import engine
from metadata.search.criteria import Field, Filter, Query, Sort, Text
from metadata.search.engine import Results

MAX_OFFSET = 10_000
MAX_SAMPLE = 100

_FIELDS = {
    "query": Field.ANY,
    "query.bibliographic": Field.ANY,
    "query.title": Field.TITLE,
    "query.author": Field.AUTHOR,
    "query.editor": Field.EDITOR,
    "query.contributor": Field.CONTRIBUTOR,
    "query.container-title": Field.CONTAINER,
    "query.publisher-name": Field.PUBLISHER,
    "query.affiliation": Field.AFFILIATION,
}
_SORTS = {
    **dict.fromkeys(("score", "relevance"), Sort.RELEVANCE),
    "created": Sort.CREATED,
    **dict.fromkeys(("deposited", "updated", "indexed"), Sort.CHANGED),
    **dict.fromkeys(("published", "issued"), Sort.PUBLISHED),
    "published-print": Sort.PUBLISHED_PRINT,
    "published-online": Sort.PUBLISHED_ONLINE,
    "is-referenced-by-count": Sort.CITATIONS,
    "references-count": Sort.REFERENCES,
}
_PARAMETERS = (*_FIELDS, *"cursor facet filter offset order rows sample select sort".split())


def works(request: HttpRequest, *within: Filter) -> HttpResponseBase:
    """Answer with the works that meet the request's conditions, and those of its route."""
    texts = _texts(request)
    common.allow_only(request, *_PARAMETERS)
    query = Query(texts, [*within, *filters.of_works(request)], mirrored=False)
    page, selected = common.page(request, MAX_OFFSET), _selected(request)
    sample = common.integer(request, "sample", MAX_SAMPLE)
    sort, descending = _order(request)
    wanted_facets = facets.wanted(request)

    if "cursor" in request.GET:
        results = deep_paging.next_page(request, query, sort, descending, page.rows)
    elif sample is not None:
        responses.count_as_search(request)
        results, page = engine.sample(query, sample), Page(0, sample)
    else:
        responses.count_as_search(request)
        results = engine.find(
            query, sort, descending=descending, offset=page.offset, rows=page.rows
        )

    head = page.head(results.total, common.text(request, "query"))
    head["total-is-exact"] = results.total_is_exact
    head["facets"] = facets.counted(request, query, wanted_facets)
    if results.next_cursor:
        head["next-cursor"] = results.next_cursor
    return responses.listing("work-list", head, _items(results, selected))


def _items(results: Results, selected: list[str]) -> Iterator[object]:
    for record in records.with_ids(results.ids):
        fields = work_json.fields_of(record, results.scores.get(record.id, 0))
        yield {name: fields[name] for name in selected if name in fields} if selected else fields


def _texts(request: HttpRequest) -> list[Text]:
    for name in request.GET:
        if name.startswith("query.") and name not in _FIELDS:
            advice = f"The field query {{}} is not available here; use {common.listed(_FIELDS)}."
            raise InvalidError("field-query-not-available", name.removeprefix("query."), advice)
    texts = (Text(field, common.text(request, name)) for name, field in _FIELDS.items())
    return [text for text in texts if text.text]


def _selected(request: HttpRequest) -> list[str]:
    selected = common.items(request, "select")
    for name in selected:
        if name not in work_json.FIELDS:
            advice = f"No work has the field {{}}; select {common.listed(work_json.FIELDS)}."
            raise InvalidError("select-not-available", name, advice)
    return selected


def _order(request: HttpRequest) -> tuple[Sort, bool]:
    """Return what to sort by, and whether the highest comes first."""
    sort, order = request.GET.get("sort", "score"), request.GET.get("order", "desc")
    if sort not in _SORTS:
        advice = f"Works cannot be sorted by {{}}; use {common.listed(_SORTS)}."
        raise InvalidError("sort-field-not-valid", sort, advice)
    if order.lower() not in ("asc", "desc"):
        raise InvalidError("sort-order-not-valid", order, "Write asc or desc in place of {}.")
    return _SORTS[sort], order.lower() == "desc"

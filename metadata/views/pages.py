"""The search page, which is the site's home, and the dictionary's pages."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from metadata.api.record_query import RELEVANCE, RecordQuerySerializer
from metadata.dictionary import dictionary
from metadata.search import engine
from metadata.search.criteria import Sort
from metadata.search.full_text.texts import Leniency
from metadata.search.query import cards_of
from metadata.status import with_statuses
from ra.members.rate_limits import limit_anonymous
from ra.web.api import ProblemError

_TYPES = (
    "Article",
    "Book",
    "Chapter",
    "Dataset",
    "Preprint",
    "Report",
    "Software",
    "Thesis",
    "Party",
)
_LENIENCY_NOTES = {
    Leniency.CITATION: "This was read as a citation.",
    Leniency.ONE_SLIP: "No record has these very words. These differ by one letter.",
    Leniency.ALL_BUT_ONE: "No record has all these words. These have all but one.",
    Leniency.OVERLAP: "No record fits all of this. These have a title like it; check the details.",
}


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """Show the search form with its results, or else the latest records."""
    filled = {name: value for name, value in request.GET.dict().items() if value.strip()}
    has_text = not filled.keys().isdisjoint(("q", "name", "author"))
    # A cursor with no order is from a list of the newest.
    order = {"sort": RELEVANCE} if has_text and "cursor" not in filled else {}
    filters = RecordQuerySerializer(data=order | filled)

    def page(http_status: int, **context: object) -> HttpResponse:
        chosen = filled.get("type")
        types = sorted({*_TYPES, chosen}) if chosen and http_status == 200 else _TYPES
        context |= {"query": request.GET, "types": types, "searched": bool(filled)}
        return render(request, "metadata/search.html", context, status=http_status)

    if not filters.is_valid():
        problems = [
            f"{name}: {' '.join(map(str, errors))}" for name, errors in filters.errors.items()
        ]
        return page(400, problems=problems)
    try:
        if filled:
            limit_anonymous(request)
        found = _found(filters, is_counted=bool(filled))
    except ProblemError as error:
        response = page(error.status_code, problems=[error.message])
        for name, value in error.headers.items():
            response[name] = value
        return response
    return page(200, problems=filters.warnings(), has_text=has_text, **found)


def _found(filters: RecordQuerySerializer, is_counted: bool) -> dict[str, object]:
    """Run a search, and return what the page shows of it."""
    counted = None
    if filters.is_ranked:
        counted, cursor = filters.ranked_page(with_facets=True)
        records = cards_of(counted.ids)
    else:
        records, cursor = filters.page()
        if is_counted and records:
            counted = engine.find(filters.as_query(), Sort.CREATED, rows=1, with_facets=True)
    return {
        "results": with_statuses(records),
        "cursor": cursor,
        "sort": RELEVANCE if filters.is_ranked else None,
        "counted": counted,
        "note": _LENIENCY_NOTES.get(counted.leniency) if counted else None,
    }


@require_safe
def dictionary_page(request: HttpRequest, name: str | None = None) -> HttpResponse:
    """Show the data dictionary's lists, or the terms of the one with this name."""
    lists = dictionary().lists
    if name is not None and name not in lists:
        raise Http404
    chosen = lists[name] if name else None
    terms = sorted(chosen.terms.values(), key=lambda term: term.name.lower()) if chosen else []
    return render(
        request,
        "metadata/dictionary.html",
        {"lists": lists.values(), "chosen": chosen, "terms": terms},
    )

"""The search page, which is the site's home, and the dictionary's pages."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from metadata.api.records import RecordQuerySerializer
from metadata.dictionary import dictionary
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


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """Show the search form with its results, or else the latest records."""
    filled = {name: value for name, value in request.GET.dict().items() if value.strip()}
    filters = RecordQuerySerializer(data=filled)

    def page(http_status: int, **context: object) -> HttpResponse:
        context |= {"query": request.GET, "types": _TYPES, "searched": bool(filled)}
        return render(request, "metadata/search.html", context, status=http_status)

    if not filters.is_valid():
        problems = [
            f"{name}: {' '.join(map(str, errors))}" for name, errors in filters.errors.items()
        ]
        return page(400, problems=problems)
    try:
        if filled:
            limit_anonymous(request)
        found, cursor = filters.page()
    except ProblemError as error:
        response = page(error.status_code, problems=[error.message])
        for name, value in error.headers.items():
            response[name] = value
        return response
    return page(200, results=with_statuses(found), cursor=cursor, problems=filters.warnings())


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

"""The `cursor` parameter: the search engine's walk, in the form that Crossref's clients need.

A cursor here is the number of works given so far, a full stop, and the engine's cursor.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from django.http import HttpRequest

from metadata import costs
from metadata.api.crossref import responses
from metadata.api.crossref.parameters import common
from metadata.api.crossref.responses import InvalidError
from metadata.search import cursors
from metadata.search.criteria import Query, Sort
from metadata.search.engine import Results
from ra.members import rate_limits

_START = "*"
# A later page counts as one request for each such time that finding it takes.
_SECONDS_A_REQUEST = 0.1


def next_page(
    request: HttpRequest, query: Query, sort: Sort, descending: bool, rows: int
) -> Results:
    """Return the page that the request's cursor leads to.

    An empty page has no cursor, as habanero goes on for as long as it gets one.
    """
    if "offset" in request.GET or "sample" in request.GET:
        advice = "Leave out offset and sample when you send {}."
        raise InvalidError("cursor-with-offset-or-sample", "cursor", advice)
    sent = request.GET["cursor"]
    walk = partial(cursors.walk, query, sort, descending=descending)
    if sent == _START:
        responses.count_as_search(request)
        return _with_count(walk(cursor=None, rows=rows), 0)

    count, _, cursor = sent.partition(".")
    given = common.number(count)
    try:
        if given is None:
            raise cursors.InvalidCursorError
        with _charged_by_time(request):
            page = walk(cursor=cursor, rows=rows)
            # habanero stops once it holds as many works as the total. One that changed after it
            # was given comes twice, so the page that reaches the total brings all that are left.
            if given < page.total <= given + len(page.ids):
                rest = walk(cursor=page.next_cursor, rows=common.MAX_ROWS)
                ids = list(dict.fromkeys(page.ids + rest.ids))
                page = replace(page, ids=ids, next_cursor=rest.next_cursor or page.next_cursor)
    except cursors.InvalidCursorError:
        advice = "The cursor {} is not one of ours for this order; start again with cursor=*."
        raise InvalidError("cursor-invalid", sent, advice, status=404) from None
    return _with_count(page, given)


def _with_count(page: Results, given: int) -> Results:
    if not page.ids:
        return replace(page, next_cursor=None)
    return replace(page, next_cursor=f"{given + len(page.ids)}.{page.next_cursor}")


@contextmanager
def _charged_by_time(request: HttpRequest) -> Iterator[None]:
    """Count only slow pages against the caller, since habanero never waits between two."""
    if not rate_limits.has_login(request):
        rate_limits.charge_anonymous(request, cost=0)
    started = time.monotonic()
    try:
        yield
    finally:
        costs.charge_requests(int((time.monotonic() - started) / _SECONDS_A_REQUEST))

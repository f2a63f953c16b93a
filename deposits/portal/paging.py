"""Pages through a list by its key, so that a late page is as quick as the first."""

from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpRequest

ROWS = 50
# A number of this many digits always fits PostgreSQL's bigint.
_MAX_CURSOR_DIGITS = 18


class Page(NamedTuple):
    """The rows of one page of a list."""

    rows: list[Any]
    # The `cursor` parameter of the next page.
    next: int | None


def cursor_of(request: HttpRequest) -> int | None:
    """Return the request's `cursor` parameter, or None if it has no valid one."""
    return number_in(request.GET.get("cursor", ""))


def number_in(text: str) -> int | None:
    """Return the key that a parameter states, or None if it is no number that a key can be."""
    if text.isascii() and text.isdigit() and len(text) <= _MAX_CURSOR_DIGITS:
        return int(text)
    return None


def page_of(
    request: HttpRequest, rows: QuerySet[Any], order: str = "-id", size: int = ROWS
) -> Page:
    """Return the page that starts at the request's cursor. `order` names a unique integer field."""
    key = order.removeprefix("-")
    cursor = cursor_of(request)
    if cursor is not None:
        lookup = "lte" if order.startswith("-") else "gte"
        rows = rows.filter(**{f"{key}__{lookup}": cursor})
    found = list(rows.order_by(order)[: size + 1])
    if len(found) > size:
        return Page(found[:size], getattr(found[size], key))
    return Page(found, None)

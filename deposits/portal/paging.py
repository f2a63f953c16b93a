"""Pages of a list by its key, so that the last costs what the first does, and nothing is counted."""

from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpRequest

ROWS = 50


class Page(NamedTuple):
    rows: list[Any]
    # The `cursor` parameter of the next page.
    next: int | None


def cursor_of(request: HttpRequest) -> int | None:
    text = request.GET.get("cursor", "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None


def page_of(
    request: HttpRequest, rows: QuerySet[Any], order: str = "-id", size: int = ROWS
) -> Page:
    key = order.lstrip("-")
    if (cursor := cursor_of(request)) is not None:
        rows = rows.filter(**{f"{key}__{'gte' if key == order else 'lte'}": cursor})
    found = list(rows.order_by(order)[: size + 1])
    return Page(found[:size], getattr(found[size], key) if len(found) > size else None)

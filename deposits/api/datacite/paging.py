"""Reads `page[size]`, `page[number]` and `page[cursor]`, and writes a page's `meta` and `links`."""

import math
import re
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest, QueryDict

from deposits.api.datacite import errors
from schemas import names

PAGE_PARAMETERS = frozenset({"page[size]", "page[number]", "page[cursor]"})

_DEFAULT_SIZE = 25
_LARGEST_SIZE = 1_000
_NUMBER = re.compile(r"[0-9]{1,9}")


@dataclass(frozen=True)
class Page:
    """The part of a list that a request asks for."""

    size: int
    number: int
    # None when paging by number. It is empty for the first page.
    cursor: str | None

    @classmethod
    def of(cls, query: QueryDict) -> "Page":
        """Return the page that a query string asks for. Raises ProblemError (400)."""
        size = min(number_in(query, "page[size]", _DEFAULT_SIZE), _LARGEST_SIZE)
        cursor = query.get("page[cursor]")
        if cursor is None:
            return cls(size, max(number_in(query, "page[number]", 1), 1), None)
        return cls(size, 1, "" if cursor in ("1", "*") else cursor)

    @property
    def offset(self) -> int:
        """How many entries come before it, when paging by number."""
        return (self.number - 1) * self.size

    def envelope(self, request: HttpRequest, total: int, next_cursor: str = "") -> dict[str, Any]:
        """Return the `meta` and the `links` of the page."""
        meta = {"total": total, "totalPages": math.ceil(total / self.size) if self.size else 0}
        links = {"self": _link(request, {})}
        if self.cursor is None:
            meta["page"] = self.number
            if self.number < meta["totalPages"]:
                links["next"] = _link(request, {"page[number]": str(self.number + 1)})
        elif next_cursor:
            links["next"] = _link(request, {"page[cursor]": next_cursor})
        return {"meta": meta, "links": links}


def number_in(query: QueryDict, name: str, default: int) -> int:
    """Return a parameter that is a whole number. Raises ProblemError (400) if it is not one."""
    text = query.get(name)
    if not text:
        return default
    if not _NUMBER.fullmatch(text):
        raise errors.bad_parameter(name, "must be a whole number of up to 9 digits")
    return int(text)


def _link(request: HttpRequest, changes: dict[str, str]) -> str:
    query = request.GET.copy()
    for name, value in changes.items():
        query[name] = value
    address = settings.RA_BASE_URL + "/" + names.to_path(request.path.lstrip("/"))
    return f"{address}?{query.urlencode()}" if query else address

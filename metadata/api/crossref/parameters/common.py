"""Reads and checks the parameters that several routes take."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from django.http import HttpRequest

from metadata.api.crossref.responses import InvalidError
from metadata.index.entries import search_words
from metadata.index.words import words

DEFAULT_ROWS = 20
MAX_ROWS = 1_000
MAX_TEXT = 1_000
# The highest id or offset that is read as a number.
_LARGEST = 10**18

# What some route takes, so that it is told apart from a slip.
_KNOWN = frozenset("cursor facet filter offset order query rows sample select sort".split())


class Page(NamedTuple):
    """Which items of a list are wanted."""

    offset: int
    rows: int

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.rows)

    def head(self, total: int, search_terms: str) -> dict[str, object]:
        """Return the fields of a list, apart from its items."""
        return {
            "total-results": total,
            "items-per-page": self.rows,
            "query": {"start-index": self.offset, "search-terms": search_terms or None},
        }


def allow_only(request: HttpRequest, *allowed: str) -> None:
    """Refuse any other parameter, so that none is silently ignored. `mailto` is always allowed."""
    if not request.META.get("QUERY_STRING"):
        return
    for name in request.GET:
        if name in allowed or name == "mailto":
            continue
        takes = f"it takes {listed([*allowed, 'mailto'])}"
        if name in _KNOWN or name.startswith("query."):
            raise InvalidError("parameter-not-allowed", name, f"This route has no {{}}; {takes}.")
        raise InvalidError(
            "unknown-parameter", name, f"{{}} is no parameter of this route; {takes}."
        )


def page(request: HttpRequest, max_offset: int = _LARGEST) -> Page:
    """Return the `offset` and the `rows`."""
    rows = integer(request, "rows", MAX_ROWS)
    offset = integer(request, "offset", max_offset, " Use cursor=* to go further.")
    return Page(offset or 0, DEFAULT_ROWS if rows is None else rows)


def integer(request: HttpRequest, name: str, most: int, if_more: str = "") -> int | None:
    """Return a parameter's value, from 0 to `most`; None if it is not given."""
    value = request.GET.get(name)
    if value is None:
        return None
    found = number(value.strip())
    if found is None or found > most:
        advice = f"Give {name} as a whole number from 0 to {most:,}, not as {{}}."
        raise InvalidError("integer-not-valid", value, advice + (if_more if found else ""))
    return found


def number(text: str) -> int | None:
    """Return the number that some digits stand for; None for any other text, or a huge number."""
    if text.isascii() and text.isdigit() and len(text) < len(str(_LARGEST)):
        return int(text)
    return None


def text(request: HttpRequest, name: str) -> str:
    """Return the words to search for. A parameter that is repeated gives those of all its values."""
    value = " ".join(request.GET.getlist(name)).strip()
    if len(value) > MAX_TEXT:
        raise InvalidError("query-too-long", name, f"Shorten {{}} to {MAX_TEXT:,} characters.")
    return value


def name_matcher(searched: str) -> Callable[[str], bool]:
    """Return a test of whether each word searched for starts a word of a name or a title."""
    starts = [f" {word}" for word in search_words(searched) or words(searched)]
    if not starts:
        return lambda name: not searched

    def matches(name: str) -> bool:
        spaced = " " + " ".join([*words(name), *search_words(name)])
        return all(start in spaced for start in starts)

    return matches


def items(request: HttpRequest, name: str) -> list[str]:
    """Return the items of a parameter that has commas between them, and may be repeated."""
    found = (item.strip() for value in request.GET.getlist(name) for item in value.split(","))
    return list(dict.fromkeys(filter(None, found)))


def listed(names: Collection[str]) -> str:
    """Return names in order, for a message."""
    return ", ".join(sorted(names, key=str.lower))

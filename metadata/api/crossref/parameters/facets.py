"""The `facet` parameter: how many of all the matches have each type or each year."""

from collections import Counter

from django.http import HttpRequest

from metadata import costs
from metadata.api.crossref import responses
from metadata.api.crossref.parameters import common
from metadata.api.crossref.responses import InvalidError
from metadata.api.crossref.work_json.values import Json
from metadata.search import engine
from metadata.search.criteria import Query
from metadata.search.plan import Plan
from metadata.search.selection import searching
from schemas.crossref.rest_terms import TYPES

MAX_VALUES = 1_000

_TYPE, _YEAR = "type-name", "published"
# Older clients ask for all facets, or for none, with a boolean.
_ALL, _NONE = ("true", "t", "1", "*"), ("false", "f", "0")
_GROUPS = """
    SELECT split_part(split_part(d.terms, ' genre:', 2), ' ', 1) COLLATE "C", d.published / 10000,
        count(*)
    {source} GROUP BY 1, 2
"""


def wanted(request: HttpRequest) -> dict[str, int]:
    """Return how many values of each facet are asked for. One that we lack is refused by name."""
    found: dict[str, int] = {}
    for item in common.items(request, "facet"):
        name, _, count = item.partition(":")
        if item in _ALL:
            found |= dict.fromkeys((_TYPE, _YEAR), MAX_VALUES)
        elif name in (_TYPE, _YEAR):
            found[name] = _number_of_values(count)
        elif item not in _NONE:
            advice = f"The facet {{}} is not available here; use {_YEAR} or {_TYPE}."
            raise InvalidError("facet-not-available", name, advice)
    return found


def counted(request: HttpRequest, query: Query, facets: dict[str, int]) -> Json:
    """Return the most frequent values of each of these facets."""
    if not facets:
        return {}
    responses.count_as_search(request)
    with searching():
        selection = Plan(query).selection
        groups = selection.select(_GROUPS.format(source=selection.source))
    costs.charge_requests(sum(count for *_, count in groups) // engine.MATCHES_FOR_A_REQUEST)
    counts = {_TYPE: Counter[str](), _YEAR: Counter[str]()}
    for api_type, year, count in groups:
        if api_type in TYPES:
            counts[_TYPE][TYPES[api_type]] += count
        if year:
            counts[_YEAR][str(year)] += count
    answer = {}
    for name, most in facets.items():
        values = dict(sorted(counts[name].items(), key=lambda pair: (-pair[1], pair[0]))[:most])
        answer[name] = {"value-count": len(values), "values": values}
    return answer


def _number_of_values(text: str) -> int:
    if text in ("", "*"):
        return MAX_VALUES
    count = common.number(text)
    if count is None:
        advice = "Give a facet's number of values as a whole number or *, not as {}."
        raise InvalidError("integer-not-valid", text, advice)
    return count

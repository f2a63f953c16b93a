"""/members, and each member with its works. Nothing but a member's name and prefixes is public."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from metadata import costs
from metadata.api.crossref import responses, statistics
from metadata.api.crossref.parameters import common, filters
from metadata.api.crossref.views import work_lists
from metadata.api.crossref.work_json.values import Json
from metadata.index.words import words
from metadata.search.criteria import Attribute, OneOf
from ra.members.models import Member

# Counting the works of this many members costs about as much as one search.
_COUNTED_IN_A_REQUEST = 25


def members(request: HttpRequest) -> HttpResponseBase:
    """Answer with the members, by id. `query` looks in their names."""
    common.allow_only(request, "filter", "offset", "query", "rows")
    page, text = common.page(request), common.text(request, "query")
    prefixes = filters.pairs(request, ["prefix"]).get("prefix")
    responses.count_as_search(request)
    candidates = Member.objects.order_by("pk")
    if prefixes:
        candidates = candidates.filter(prefixes__prefix__in=prefixes).distinct()
    is_wanted = common.name_matcher(text)
    ids = [pk for pk, name in candidates.values_list("pk", "name") if is_wanted(name)]
    shown = Member.objects.filter(pk__in=ids[page.span]).prefetch_related("prefixes").order_by("pk")
    costs.charge_requests(len(shown) // _COUNTED_IN_A_REQUEST)
    items = (_described(member) | statistics.counted(_works_of(member)) for member in shown)
    return responses.listing("member-list", page.head(len(ids), text), items)


def one_member(request: HttpRequest, number: str) -> HttpResponseBase:
    """Answer with a member, and how complete its records are."""
    common.allow_only(request)
    member = _numbered(number)
    if member is None:
        return responses.not_found()
    responses.count_as_search(request)
    figures = statistics.with_coverage(_works_of(member))
    return responses.success("member", _described(member) | figures)


def works(request: HttpRequest, number: str) -> HttpResponseBase:
    """Answer with the works that a member owns."""
    member = _numbered(number)
    return work_lists.works(request, _works_of(member)) if member else responses.not_found()


def _numbered(text: str) -> Member | None:
    number = common.number(text)
    return Member.objects.filter(pk=number).first() if number else None


def _works_of(member: Member) -> OneOf:
    return OneOf(Attribute.MEMBER, [str(member.pk)])


def _described(member: Member) -> Json:
    prefixes = [held.prefix for held in member.prefixes.all()]
    return {
        "id": member.pk,
        "primary-name": member.name,
        "names": [member.name],
        "location": "",
        "prefixes": prefixes,
        "prefix": [{"name": member.name, "value": prefix} for prefix in prefixes],
        "tokens": words(member.name),
    }

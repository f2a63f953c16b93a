"""/prefixes, and each prefix with its works."""

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from metadata.api.crossref import responses
from metadata.api.crossref.parameters import common
from metadata.api.crossref.views import work_lists
from metadata.search.criteria import Attribute, OneOf
from ra.handles.models import Handle
from ra.members.models import Prefix


def prefixes(request: HttpRequest) -> HttpResponseBase:
    """Answer with the prefixes that members hold."""
    common.allow_only(request, "offset", "rows")
    page = common.page(request)
    responses.count_as_search(request)
    held = Prefix.objects.exclude(member=None).select_related("member")
    items = map(_described, held[page.span])
    return responses.listing("prefix-list", page.head(held.count(), ""), items)


def one_prefix(request: HttpRequest, prefix: str) -> HttpResponseBase:
    """Answer with the member that holds a prefix."""
    common.allow_only(request)
    found = _in_use(prefix)
    return responses.success("prefix", _described(found)) if found else responses.not_found()


def works(request: HttpRequest, prefix: str) -> HttpResponseBase:
    """Answer with the works whose DOIs start with a prefix, whoever owns them now."""
    found = _in_use(prefix)
    if found is None:
        return responses.not_found()
    return work_lists.works(request, OneOf(Attribute.PREFIX, [found.prefix]))


def _in_use(text: str) -> Prefix | None:
    """Return the prefix, unless the agency holds it in reserve and it has no DOIs."""
    prefix = Prefix.objects.filter(prefix=text).select_related("member").first()
    if prefix and (prefix.member or Handle.objects.under(prefix.prefix).exists()):
        return prefix
    return None


def _described(prefix: Prefix) -> dict[str, str]:
    fields = {"name": settings.RA_NAME, "prefix": f"{settings.RA_BASE_URL}/prefix/{prefix.prefix}"}
    if prefix.member:
        fields["name"] = prefix.member.name
        fields["member"] = f"{settings.RA_BASE_URL}/member/{prefix.member.pk}"
    return fields

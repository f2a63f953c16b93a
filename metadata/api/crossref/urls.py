"""The API's routes. Each may have /v1 before it and, but for a DOI, a slash after it."""

from django.urls import URLPattern, re_path

from metadata.api.crossref.responses import endpoint
from metadata.api.crossref.views import journals, members, prefixes, types, work_lists, works
from ra.web.caching import revalidated
from ra.web.cors import View


def _route(pattern: str, view: View) -> URLPattern:
    return re_path(rf"^(?:v1/)?{pattern}/?\Z", endpoint(view))


urlpatterns = [
    re_path(r"^(?:v1/)?works/(?P<path>[\s\S]+)\Z", revalidated(endpoint(works.work))),
    _route("works", work_lists.works),
    _route("prefixes", prefixes.prefixes),
    # The singular is in the addresses by which the API identifies a prefix and a member.
    _route("prefix(?:es)?/(?P<prefix>[^/]+)", prefixes.one_prefix),
    _route("prefixes/(?P<prefix>[^/]+)/works", prefixes.works),
    _route("members", members.members),
    _route("members?/(?P<number>[^/]+)", members.one_member),
    _route("members/(?P<number>[^/]+)/works", members.works),
    _route("journals", journals.journals),
    _route("journals/(?P<issn>[^/]+)", journals.one_journal),
    _route("journals/(?P<issn>[^/]+)/works", journals.works),
    _route("types", types.types),
    _route("types/(?P<name>[^/]+)", types.one_type),
    _route("types/(?P<name>[^/]+)/works", types.works),
]

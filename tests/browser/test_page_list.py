"""tests/browser/pages lists every route that answers with a page. This needs no browser."""

import re
from urllib.parse import urlsplit

from django.urls import URLResolver, get_resolver, resolve

from tests.browser.pages import areas

# The starts of the routes that only programs use.
FOR_PROGRAMS = re.compile(
    r"""api/(?!docs)|health|schemas/|branding/|deposits|queries|references|export|pgp-key|metrics
    |servlet/|v\d/|getResolvedRefs|openurl|mds|dois|works|prefixes|members|journals|types|oai
    |\(\?:v1/\)|doiRA/|ra/|profiles/.*\.xsd""",
    re.VERBOSE,
)
# pages/admin.py finds each table's pages by itself. The others of these are Django's own.
FROM_THE_ADMIN = re.compile(r"admin/(\w+/\w+/|logout|autocomplete|jsi18n|r/|\(\?P<url>)")
DOWNLOADS = """template-xlsx template-csv progress original log failures-csv dois-csv result
    export-zip""".split()
# These take a form, and lead on to another page.
ACTIONS = """sign-out dismiss-many dismiss other-way deposit-checked restore reinstate publish
    delete-draft undo check-links remove role revoke""".split()
# pages/queries.py finds the address of the first, and test_joining.py inspects the second.
REACHED_BY_STEPS = ["matches", "code"]


def routes(resolver, start=""):
    for pattern in resolver.url_patterns:
        route = start + str(pattern.pattern).removeprefix("^")
        if isinstance(pattern, URLResolver):
            yield from routes(pattern, route)
        else:
            yield route, pattern.name


def test_every_route_with_a_page_is_visited():
    paths = [path for area in areas().values() for path in (*area.EMPTY, *area.FULL)]
    visited = {
        resolve(urlsplit(path).path).route.removeprefix("^").rstrip("/")
        for path in paths
        if path != "/nothing"
    }
    no_pages = (*DOWNLOADS, *ACTIONS, *REACHED_BY_STEPS)

    assert [
        route
        for route, name in routes(get_resolver())
        if route.rstrip("/") not in visited
        and not (FOR_PROGRAMS.match(route) or FROM_THE_ADMIN.match(route))
        and not (route.startswith("portal/") and name in no_pages)
    ] == []

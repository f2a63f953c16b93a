"""Answers the ordinary redirect with one prepared statement, before Django sees the request.

Through the middleware and the ORM it runs at a fraction of the speed. Whatever is not ordinary,
or goes wrong, is left to `views.resolve`, which gives the same answers.
"""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

from django.conf import settings

from ra.db import replica
from ra.db.prepared import Statement
from ra.handles import prefixes
from ra.handles.resolver import counting
from ra.handles.resolver.preferences import preferred_to_a_page
from ra.web.server.direct import headers_of_middleware, is_allowed_host

_ANY_HOST = "*" in settings.ALLOWED_HOSTS
_PLAIN = Statement("SELECT url, id, owner_id FROM handles_handle WHERE key = %(key)s AND plain")
_HEADERS = [("Vary", "Accept"), ("Access-Control-Allow-Origin", "*"), ("Content-Length", "0")]
_HEADERS += [
    header for header in headers_of_middleware().items() if header[0] == "Strict-Transport-Security"
]


def redirect(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes] | None:
    """Answer an ordinary request for a DOI, or return None to leave the request to Django."""
    path: str = environ["PATH_INFO"]
    if not path.startswith("/10.") or environ.get("QUERY_STRING") or "\0" in path:
        return None
    if not (_ANY_HOST or is_allowed_host(environ.get("HTTP_HOST", ""))):
        return None
    if (accept := environ.get("HTTP_ACCEPT")) and preferred_to_a_page(accept):
        return None
    inherited = prefixes.remembered()
    if inherited is None:
        return None
    if inherited:
        of_prefix = inherited.get(path[1:].partition("/")[0].lower())
        if of_prefix and of_prefix.locations:
            return None
    # WSGI gives the path's bytes as Latin-1, and the `upper` of bytes folds a to z only.
    rows = _PLAIN.try_prepared(replica.best(), [path[1:].encode("latin-1").upper()])
    if not rows:
        return None
    url, handle_id, owner_id = rows[0]
    counting.resolved(handle_id, owner_id)
    start_response("302 Found", [("Location", url), *_HEADERS])
    return [b""]

"""The WSGI application, `ra.wsgi:application`: Django, with shortcuts for public reads before it.

Importing it starts no thread. A process's periodic chores start with its first request, so any WSGI
server can run it, whether that server forks before or after the import.
"""

import os
import re
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ra.settings")
os.environ.setdefault("RA_PROCESS", "web")
# Static files are served from the packages themselves; nothing is collected.
warnings.filterwarnings("ignore", "No directory at")

from django.conf import settings  # noqa: E402
from django.core.wsgi import get_wsgi_application  # noqa: E402

from ra.startup import loading_code  # noqa: E402

with loading_code():
    _django = get_wsgi_application()
    # Django would load the routes during the first request.
    import_module(settings.ROOT_URLCONF)

# These import models, which Django has only just loaded.
from ra.db import replica  # noqa: E402
from ra.handles import prefixes  # noqa: E402
from ra.handles.api import fast_path as handle_api  # noqa: E402
from ra.handles.resolver import counting, fast_path  # noqa: E402
from ra.monitoring import counters  # noqa: E402
from ra.web.api import PLAIN_TEXT  # noqa: E402
from ra.web.server import request_body, turns  # noqa: E402
from ra.web.server.background import Chore, Schedule  # noqa: E402
from ra.web.server.direct import DirectRoutes  # noqa: E402

# The routes for one record, each up to the DOI.
_RECORD_ROUTES = ("/api/records/", "/dois/", "/metadata/", "/v1/works/", "/works/")
_direct = DirectRoutes(["/api/handles/", *_RECORD_ROUTES])
# The public routes that search, or that list many records.
_SEARCH_PATH = re.compile(
    r"/(?:api/records|dois|(?:v1/)?works|find|oai|openurl|servlet/query|)/?\Z"
    r"|/(?:v1/)?(?:journals|members|prefixes|types)\b"
    r"|/api/(?:cited-by|references|relations)/"
)
# Two at once, so that one can run while the other waits for the database.
_records = turns.Line(at_once=2)
_searches = turns.Line(at_once=2)
_NO_LINE = nullcontext()
# The first segments of a path that have a series of their own in the metrics.
_ROUTES = frozenset(
    """admin api deposits dois export find journals mds members metadata oai openurl portal
    prefixes queries references servlet types v1 v2 works""".split()
)
_BEHIND_TLS = settings.RA_BEHIND_TLS
# Django takes quadratic time to parse a media type's parameters.
_LONGEST_MEDIA_TYPES = 2_000
# Uploads can hold a thread for long. They never get the last quarter, which readers keep.
_upload_slots = threading.BoundedSemaphore(max(1, settings.RA_WEB_THREADS * 3 // 4))


@replica.preferred
def _refresh_prefixes() -> None:
    """Read what is set on prefixes ahead of time, so that no redirect leaves the fast path for it."""
    prefixes.refresh()


_chores = Schedule(
    [
        Chore(counting.flush_or_drop, seconds=5, at_exit=True),
        Chore(counters.flush, seconds=5, at_exit=True),
        Chore(_refresh_prefixes, seconds=1),
        Chore(request_body.hang_up_on_stalled, seconds=1),
    ]
)


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    """Answer a request, by the fast path if it can and by Django if not, and record its time."""
    _chores.start()
    started = time.perf_counter()
    is_read = environ["REQUEST_METHOD"] in ("GET", "HEAD")
    if is_read and (redirected := fast_path.redirect(environ, start_response)) is not None:
        counters.observe("request_seconds resolve 3xx", time.perf_counter() - started)
        turns.note_redirect()
        return redirected

    def start_timed(status: str, *arguments: Any) -> Any:
        route = _route_label(environ["PATH_INFO"])
        counters.observe(f"request_seconds {route} {status[0]}xx", time.perf_counter() - started)
        return start_response(status, *arguments)

    if len(environ.get("CONTENT_TYPE") or "") > _LONGEST_MEDIA_TYPES:
        start_timed("431 Request Header Fields Too Large", [("Content-Type", PLAIN_TEXT)])
        return [f"Content-Type is over {_LONGEST_MEDIA_TYPES:,} characters; shorten it.\n".encode()]
    if "HTTP_ACCEPT" in environ:
        environ["HTTP_ACCEPT"] = environ["HTTP_ACCEPT"][:_LONGEST_MEDIA_TYPES]
    if _BEHIND_TLS:
        environ.setdefault("HTTP_X_FORWARDED_PROTO", "https")
    has_body = environ.get("CONTENT_LENGTH") or "HTTP_TRANSFER_ENCODING" in environ
    if is_read and not has_body:
        return _answer_read(environ, start_timed)
    return _answer_upload(environ, start_timed)


def _route_label(path: str) -> str:
    """Return the label under which the metrics count a request for this path."""
    first_segment = path[1:].partition("/")[0]
    if first_segment in _ROUTES:
        return first_segment
    return "resolve" if first_segment.startswith("10.") else "other"


def _answer_read(environ: WSGIEnvironment, start_response: Callable[..., Any]) -> Iterable[bytes]:
    """Answer a GET or a HEAD that has no body, in its turn if it is a costly one."""
    if answered := handle_api.read(environ, start_response):
        return answered
    try:
        with _line_for(environ["PATH_INFO"]):
            return _direct.answer(environ, start_response) or _django(environ, start_response)
    except turns.FullError:
        headers = [
            ("Content-Type", PLAIN_TEXT),
            ("Retry-After", "5"),
            ("Access-Control-Allow-Origin", "*"),
            ("Access-Control-Expose-Headers", "Retry-After"),
        ]
        start_response("503 Service Unavailable", headers)
        return [b"Too many requests like this one are waiting. Try again shortly.\n"]


def _line_for(path: str) -> AbstractContextManager[None]:
    """Return the line in which a read of this path waits."""
    if _SEARCH_PATH.match(path):
        return _searches
    return _records if path.startswith(_RECORD_ROUTES) else _NO_LINE


def _answer_upload(environ: WSGIEnvironment, start_response: Callable[..., Any]) -> Iterable[bytes]:
    """Answer a request that may have a body, within the limits on uploads at once and on stalls."""
    if not _upload_slots.acquire(blocking=False):
        headers = [("Content-Type", PLAIN_TEXT), ("Retry-After", "5")]
        start_response("503 Service Unavailable", headers)
        return [b"Too many uploads are under way. Nothing was stored; send it again shortly.\n"]
    try:
        with request_body.Body(environ) as body:
            environ["wsgi.input"] = body
            return _django(environ, start_response)
    finally:
        _upload_slots.release()

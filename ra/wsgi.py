"""The WSGI application."""

import atexit
import gc
import os
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ra.settings")
os.environ.setdefault("RA_PROCESS", "web")
# Static files are served from the packages themselves; nothing is collected.
warnings.filterwarnings("ignore", "No directory at")

from django.conf import settings  # noqa: E402
from django.core.wsgi import get_wsgi_application  # noqa: E402

_site = get_wsgi_application()

from ra.db import replica  # noqa: E402
from ra.handles import prefixes  # noqa: E402
from ra.handles.resolver import counting, fast_path  # noqa: E402
from ra.monitoring import counters  # noqa: E402
from ra.web.api import PLAIN_TEXT  # noqa: E402
from ra.web.server import background, request_body  # noqa: E402

# The first segments of a path that have a series of their own in the metrics.
_ROUTES = frozenset("admin api deposits metadata oai portal queries references servlet v2".split())
# Django takes quadratic time to parse a media type's parameters.
_LONGEST_MEDIA_TYPES = 2_000
# Uploads can hold a thread for long. They never get the last quarter, which readers keep.
_writers = threading.BoundedSemaphore(max(1, settings.RA_WEB_THREADS * 3 // 4))


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    started = time.perf_counter()
    reads = environ["REQUEST_METHOD"] in ("GET", "HEAD")
    if reads and (redirected := fast_path.redirect(environ, start_response)) is not None:
        counters.observe("request_seconds resolve 3xx", time.perf_counter() - started)
        return redirected

    def start_timed(status: str, *arguments: Any) -> Any:
        first = environ["PATH_INFO"][1:].partition("/")[0]
        route = first if first in _ROUTES else "resolve" if first.startswith("10.") else "other"
        counters.observe(f"request_seconds {route} {status[0]}xx", time.perf_counter() - started)
        return start_response(status, *arguments)

    if len(environ.get("CONTENT_TYPE") or "") > _LONGEST_MEDIA_TYPES:
        start_timed("431 Request Header Fields Too Large", [("Content-Type", PLAIN_TEXT)])
        return [f"Content-Type is over {_LONGEST_MEDIA_TYPES:,} characters; shorten it.\n".encode()]
    if "HTTP_ACCEPT" in environ:
        environ["HTTP_ACCEPT"] = environ["HTTP_ACCEPT"][:_LONGEST_MEDIA_TYPES]
    if settings.RA_BEHIND_TLS:
        environ.setdefault("HTTP_X_FORWARDED_PROTO", "https")
    if reads and not (environ.get("CONTENT_LENGTH") or "HTTP_TRANSFER_ENCODING" in environ):
        return _site(environ, start_timed)
    return _with_body(environ, start_timed)


def _with_body(environ: WSGIEnvironment, start_response: Callable[..., Any]) -> Iterable[bytes]:
    if not _writers.acquire(blocking=False):
        headers = [("Content-Type", PLAIN_TEXT), ("Retry-After", "5")]
        start_response("503 Service Unavailable", headers)
        return [b"Too many uploads are under way. Nothing was stored; send it again shortly.\n"]
    try:
        with request_body.Body(environ) as environ["wsgi.input"]:
            return _site(environ, start_response)
    finally:
        _writers.release()


@replica.preferred
def _refresh_prefixes() -> None:
    """Ahead of time, or every redirect under way would leave the fast path to do it."""
    prefixes.refresh()


for _flush in (counting.flush_or_drop, counters.flush):
    background.repeat(_flush, 5)
    atexit.register(background.run_once, _flush)
background.repeat(_refresh_prefixes, 1)
background.repeat(request_body.hang_up_on_stalled, 1)
# The routes are loaded now, so that no request waits for that, and no collection goes through them.
import_module(settings.ROOT_URLCONF)
gc.freeze()

"""The WSGI application."""

import os
import threading
import warnings
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ra.settings")
os.environ.setdefault("RA_PROCESS", "web")
# Static files are served from the packages themselves; nothing is collected.
warnings.filterwarnings("ignore", "No directory at")

from django.conf import settings  # noqa: E402
from django.core.wsgi import get_wsgi_application  # noqa: E402

_site = get_wsgi_application()

from ra.handles.resolver import counting, fast_path  # noqa: E402

counting.flush_periodically()
# Uploads can hold a thread for long. They never get the last quarter, which readers keep.
_writers = threading.BoundedSemaphore(max(1, settings.RA_WEB_THREADS * 3 // 4))


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    if settings.RA_BEHIND_TLS:
        environ.setdefault("HTTP_X_FORWARDED_PROTO", "https")
    if environ["REQUEST_METHOD"] in ("GET", "HEAD"):
        redirected = fast_path.redirect(environ, start_response)
        return _site(environ, start_response) if redirected is None else redirected
    if not _writers.acquire(blocking=False):
        headers = [("Content-Type", "text/plain; charset=utf-8"), ("Retry-After", "5")]
        start_response("503 Service Unavailable", headers)
        return [b"Too many uploads are under way. Nothing was stored; send it again shortly.\n"]
    try:
        return _site(environ, start_response)
    finally:
        _writers.release()

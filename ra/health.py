"""GET /health: whether the database, the broker and a worker answer."""

import threading
import time

from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from ra.celery import app

_FRESH_SECONDS = 1.0
_UP, _DOWN = "ok", "does not answer"


class _Probe:
    """Asks the broker at most once a second, however many callers there are."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._taken = -_FRESH_SECONDS
        self._result: dict[str, str] = {}

    def result(self) -> dict[str, str]:
        # While one caller asks, the others get the last answer and hold no thread.
        if self._lock.acquire(blocking=not self._result):
            try:
                if time.monotonic() - self._taken >= _FRESH_SECONDS:
                    self._result = {"database": _database(), **_broker_and_worker()}
                    self._taken = time.monotonic()
            finally:
                self._lock.release()
        return self._result


_probe = _Probe()


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    parts = _probe.result()
    well = all(state == _UP for state in parts.values())
    return JsonResponse(
        {"status": _UP if well else "unavailable", **parts}, status=200 if well else 503
    )


def _database() -> str:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return _DOWN
    return _UP


def _broker_and_worker() -> dict[str, str]:
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            replies = app.control.ping(timeout=2, limit=1, connection=broker)
    except Exception:  # Each transport raises its own kinds.
        return {"broker": _DOWN, "worker": "cannot be asked"}
    return {"broker": _UP, "worker": _UP if replies else _DOWN}

"""GET /health: whether the database takes writes, and whether the broker and a worker answer."""

import threading
import time

from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from ra.celery import app
from ra.db.read_only import is_read_only

_FRESH_SECONDS = 1.0
_PING_SECONDS = 2
# How long a request waits for the broker.
_WAIT_SECONDS = 3
# How long a stuck check holds off the next one.
_ABANDON_SECONDS = 30
# Redis reads the first, and AMQP the others. They let a stuck check's thread end.
_TIMEOUTS = {"socket_timeout": 5, "read_timeout": 5, "write_timeout": 5}
_UP = "ok"
_DOWN = "does not answer"
_READ_ONLY = "is read-only"
_NO_BROKER = {"broker": _DOWN, "worker": "cannot be asked"}


class _BrokerCheck(threading.Thread):
    """Pings the workers in a thread, since a broker can accept a connection and then block."""

    def __init__(self) -> None:
        super().__init__(name="broker check", daemon=True)
        self._started_at = time.monotonic()
        self._states = _NO_BROKER

    def run(self) -> None:
        try:
            with app.connection_for_write(transport_options=_TIMEOUTS) as broker:
                broker.ensure_connection(max_retries=0)
                mailbox = app.control.mailbox(broker)  # type: ignore[attr-defined]
                # Publish on this connection, and not on one that deposits share.
                mailbox.producer_pool = None
                replies = mailbox.multi_call("ping", timeout=_PING_SECONDS, limit=1)
                self._states = {"broker": _UP, "worker": _UP if replies else _DOWN}
        except Exception:  # Each transport raises its own kinds.
            return

    def is_pending(self) -> bool:
        """Return whether the check is still running, and is not yet given up for stuck."""
        return self.is_alive() and time.monotonic() < self._started_at + _ABANDON_SECONDS

    def states(self) -> dict[str, str]:
        """Wait a little for the check, and return the states of the broker and the workers."""
        self.join(max(0.0, self._started_at + _WAIT_SECONDS - time.monotonic()))
        return self._states


class _Probe:
    """Checks at most once a second, however many callers there are."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._checked_at = -_FRESH_SECONDS
        self._result: dict[str, str] = {}
        self._broker_check: _BrokerCheck | None = None

    def result(self) -> dict[str, str]:
        """Return the state of each part, by its name."""
        # While one caller asks, the others get the last answer and hold no thread.
        if self._lock.acquire(blocking=not self._result):
            try:
                if time.monotonic() - self._checked_at >= _FRESH_SECONDS:
                    self._result = self._check()
                    self._checked_at = time.monotonic()
            finally:
                self._lock.release()
        return self._result

    def _check(self) -> dict[str, str]:
        if self._broker_check is None or not self._broker_check.is_pending():
            self._broker_check = _BrokerCheck()
            self._broker_check.start()
        return {"database": _database_state(), **self._broker_check.states()}


_probe = _Probe()


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Answer with the state of each part, and with 503 unless all of them work."""
    parts = _probe.result()
    if all(state == _UP for state in parts.values()):
        return JsonResponse({"status": _UP, **parts})
    return JsonResponse({"status": "unavailable", **parts}, status=503)


def _database_state() -> str:
    """Return the database's state, and give the connection back before the broker is awaited."""
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
        return _READ_ONLY if is_read_only(connection.connection) else _UP
    except Error:
        return _DOWN
    finally:
        if not connection.in_atomic_block:
            connection.close()

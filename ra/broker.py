"""Connects to the broker safely, and keeps one that hangs from holding up its senders.

RabbitMQ stops reading from publishers while it is short of disk or memory, with no deadline.
"""

import atexit
import logging
import os
import queue
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

from kombu.transport import pyamqp, redis, virtual
from kombu.utils.url import parse_ssl_cert_reqs

logger = logging.getLogger(__name__)

DEADLINE_SECONDS = 2

_MOST_PENDING = 20_000
_TLS_OPTION = "ssl_"


class AmqpTransport(pyamqp.Transport):
    """A transport for publishing, on which no read or write waits longer than DEADLINE_SECONDS."""

    def establish_connection(self) -> Any:
        connection: Any = super().establish_connection()
        connection.sock.settimeout(DEADLINE_SECONDS)
        return connection


class AmqpsTransport(AmqpTransport, pyamqp.SSLTransport):
    """`AmqpTransport` over TLS."""


PUBLISHING_TRANSPORTS = {"amqp": AmqpTransport, "amqps": AmqpsTransport}


class _SlotFreeingQoS(redis.QoS):
    """Frees a task's slot in the worker even if Redis does not take the acknowledgement."""

    def ack(self, delivery_tag: str) -> None:
        try:
            super().ack(delivery_tag)
        except Exception:
            virtual.QoS.ack(self, delivery_tag)
            raise


def free_slots_without_acknowledgement() -> None:
    """Keep a worker taking tasks after Redis has stalled.

    kombu frees a slot only once Redis has answered. Each acknowledgement that timed out would cost
    the worker a slot for good, until it took no more tasks. Redis may deliver such a task again.
    """
    redis.Channel.QoS = _SlotFreeingQoS


def connection_settings(url: str) -> dict[str, Any]:
    """Return Celery's settings for a broker's URL.

    Over TLS the server's certificate and host name are checked. The URL can change that with
    `ssl_cert_reqs`, `ssl_check_hostname` and `ssl_ca_certs`, for Redis and AMQP alike.
    """
    parts = urlsplit(url)
    if parts.scheme not in ("rediss", "amqps"):
        return {"broker_url": url}
    options = dict(parse_qsl(parts.query))
    requirement = options.setdefault("ssl_cert_reqs", "required")
    is_unchecked = requirement.lower() in ("none", "cert_none")
    options.setdefault("ssl_check_hostname", "false" if is_unchecked else "true")
    if parts.scheme == "rediss":
        # They go into the URL, because kombu drops every configured TLS option if the URL has any.
        return {"broker_url": parts._replace(query=urlencode(options)).geturl()}
    # py-amqp fails on the options as kombu takes them from a URL, so they come out of it.
    others = {name: value for name, value in options.items() if not name.startswith(_TLS_OPTION)}
    return {
        "broker_url": parts._replace(query=urlencode(others)).geturl(),
        "broker_use_ssl": _amqp_tls_options(parts, options),
    }


def _amqp_tls_options(url: SplitResult, options: Mapping[str, str]) -> dict[str, Any]:
    """Return a URL's `ssl_…` options under py-amqp's names."""
    tls: dict[str, Any] = {
        name.removeprefix(_TLS_OPTION): value
        for name, value in options.items()
        if name.startswith(_TLS_OPTION)
    }
    tls["cert_reqs"] = parse_ssl_cert_reqs(tls["cert_reqs"])
    # py-amqp checks the host name only if it is given one.
    if tls.pop("check_hostname").lower() != "false":
        tls["server_hostname"] = url.hostname
    return tls


class Publisher:
    """Publishes tasks in order from a thread of its own, which the first `submit` starts.

    The thread never touches the database.
    """

    def __init__(self) -> None:
        self._reset()
        os.register_at_fork(after_in_child=self._reset)
        atexit.register(self._finish)

    def _reset(self) -> None:
        # None ends the thread.
        self._pending: queue.Queue[Callable[[], object] | None] = queue.Queue(_MOST_PENDING)
        self._thread: threading.Thread | None = None
        self._starting = threading.Lock()

    def submit(self, publish: Callable[[], object]) -> bool:
        """Have the thread call `publish`. Return at once, with False if too many calls wait."""
        with self._starting:
            if self._thread is None:
                thread = threading.Thread(target=self._run, name="publisher", daemon=True)
                thread.start()
                self._thread = thread
        try:
            self._pending.put_nowait(publish)
        except queue.Full:
            return False
        return True

    def _run(self) -> None:
        while publish := self._pending.get():
            try:
                publish()
            except Exception as error:  # Each transport raises its own kinds.
                logger.warning("The broker did not take a task: %s", type(error).__name__)
                self._drop_pending()

    def _drop_pending(self) -> None:
        """Forget the waiting calls. Each would wait out the deadline, and the sweep repeats them."""
        with suppress(queue.Empty):
            while self._pending.get_nowait():
                pass
            # Reached only if the loop took the signal to end, which `_run` must still see.
            self._pending.put_nowait(None)

    def _finish(self) -> None:
        """Give a process that ends a moment to publish what it has submitted."""
        if self._thread is not None:
            with suppress(queue.Full):
                self._pending.put_nowait(None)
            self._thread.join(DEADLINE_SECONDS)

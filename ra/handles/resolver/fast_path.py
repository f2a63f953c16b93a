"""Answers the ordinary redirect with one prepared statement, before Django sees the request.

Through the middleware and the ORM it runs at a fraction of the speed. Whatever is not ordinary,
or goes wrong, is left to `views.resolve`, which gives the same answers.
"""

import time
from collections.abc import Iterable
from functools import lru_cache
from queue import Empty, SimpleQueue
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

import psycopg
from django.conf import settings
from django.db import connections
from django.http.request import split_domain_port, validate_host
from psycopg import pq

from ra.db import replica
from ra.db.read_only import RECONNECT_SECONDS, is_read_only
from ra.handles import prefixes
from ra.handles.resolver import counting
from ra.handles.resolver.preferences import preferred_to_a_page

_CONNECTIONS = 8
_WAIT_FOR_CONNECTION_SECONDS = 5
_ANY_HOST = "*" in settings.ALLOWED_HOSTS
# Bounds what the cache of hosts holds.
_LONGEST_HOST = 260
_STATEMENT = b"SELECT url, id, owner_id FROM handles_handle WHERE key = $1 AND plain"
_HEADERS = [("Vary", "Accept"), ("Access-Control-Allow-Origin", "*"), ("Content-Length", "0")]
if settings.RA_BEHIND_TLS:
    _HEADERS.append(
        (
            "Strict-Transport-Security",
            f"max-age={settings.SECURE_HSTS_SECONDS}; includeSubDomains; preload",
        )
    )


class _Connection(psycopg.Connection[Any]):
    # When to reconnect. Set if it should lead to the primary but is read-only, as after a failover.
    expires: float | None = None


# None stands for a connection that is yet to be made.
_idle: dict[str, SimpleQueue[_Connection | None]] = {
    alias: SimpleQueue() for alias in settings.DATABASES
}
for _pool in _idle.values():
    for _ in range(_CONNECTIONS):
        _pool.put(None)


def redirect(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes] | None:
    """Answer an ordinary request for a DOI, or return None to leave the request to Django."""
    path: str = environ["PATH_INFO"]
    if not path.startswith("/10.") or environ.get("QUERY_STRING") or "\0" in path:
        return None
    host = environ.get("HTTP_HOST", "")
    if not _ANY_HOST and (len(host) > _LONGEST_HOST or not _is_allowed(host)):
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
    url = _look_up(path[1:].encode("latin-1").upper())
    if url is None:
        return None
    start_response("302 Found", [("Location", url), *_HEADERS])
    return [b""]


@lru_cache(maxsize=256)
def _is_allowed(host: str) -> bool:
    domain, _ = split_domain_port(host)
    return bool(domain) and validate_host(domain, settings.ALLOWED_HOSTS)


def _look_up(key: bytes) -> str | None:
    """Return the URL of a plain DOI, and count the hit. None if there is none, or on any failure."""
    alias = replica.best()
    try:
        connection = _idle[alias].get(timeout=_WAIT_FOR_CONNECTION_SECONDS)
    except Empty:
        return None
    try:
        if connection and connection.expires and time.monotonic() > connection.expires:
            connection.close()
            connection = None
        connection = connection or _connect(alias)
        result = connection.pgconn.exec_prepared(b"resolve", [key])
        if result.ntuples:
            handle_id = int(result.get_value(0, 1) or 0)
            owner_id = int(result.get_value(0, 2) or 0)
            counting.resolved(handle_id, owner_id)
            return bytes(result.get_value(0, 0) or b"").decode()
        if connection.pgconn.status != pq.ConnStatus.OK:
            connection = None
    except psycopg.Error:
        connection = None
    finally:
        _idle[alias].put(connection)
    return None


def _connect(alias: str) -> _Connection:
    parameters = connections[alias].get_connection_params()
    connection = _Connection.connect(**parameters, autocommit=True)
    if connection.pgconn.prepare(b"resolve", _STATEMENT).status != pq.ExecStatus.COMMAND_OK:
        connection.close()
        raise psycopg.OperationalError("The statement could not be prepared.")
    if alias != replica.ALIAS and is_read_only(connection):
        connection.expires = time.monotonic() + RECONNECT_SECONDS
    return connection

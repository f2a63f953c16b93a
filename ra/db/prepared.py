"""Runs the look-ups behind the busiest public routes, each in one round trip.

Taking a connection from Django's pool, checking it, building a query and planning it cost many times
as much as a look-up by key. So a web process keeps a few more connections, on which these statements
stay prepared. Whatever goes wrong there, the statement runs again on Django's connection, which
waits for the database and raises the usual errors.
"""

import re
import time
from collections.abc import Sequence
from itertools import count
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import psycopg
from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from psycopg import abc, pq
from psycopg.adapt import Transformer

from ra.db import replica, sql
from ra.db.read_only import RECONNECT_SECONDS, is_read_only

Member = TypeVar("Member")

# To each database, in each web process.
_CONNECTIONS = 8
_WAIT_SECONDS = 5
_IS_WEB_PROCESS = "pool" in settings.DATABASES[DEFAULT_DB_ALIAS].get("OPTIONS", {})
# A plan is kept, so it must use the indexes even if it is made while a table is still small. A scan
# that cannot be avoided then looks costly enough to compile, which it is not.
_SESSION = """
    SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off; SET jit = off;
    SET TIME ZONE 'UTC'
"""
_PARAMETER = re.compile(r"%\((\w+)\)s")
# The class of SQLSTATE for a value that PostgreSQL refuses, such as text that is not UTF-8.
_BAD_VALUE = b"22"
_numbers = count()


class _Connection:
    """A connection, with the statements that are prepared on it."""

    def __init__(self, alias: str) -> None:
        parameters = connections[alias].get_connection_params()
        self._psycopg = psycopg.connect(**parameters, autocommit=True)
        # What turns each prepared statement's rows into Python values, by the statement's name.
        self._loaders: dict[bytes, abc.Transformer] = {}
        # When to reconnect, if it should lead to the primary but is read-only, as after a failover.
        self.expires = 0.0
        if alias != replica.ALIAS and is_read_only(self._psycopg):
            self.expires = time.monotonic() + RECONNECT_SECONDS
        self._psycopg.execute(_SESSION)

    def run(self, name: bytes, text: bytes, values: Sequence[bytes]) -> list[Any] | None:
        """Return a statement's rows, or None if a value is refused. Raises psycopg.Error."""
        pgconn = self._psycopg.pgconn
        loader = self._loaders.get(name)
        if loader is None:
            if pgconn.prepare(name, text).status != pq.ExecStatus.COMMAND_OK:
                raise psycopg.OperationalError("The statement could not be prepared.")
            loader = self._loaders[name] = Transformer(self._psycopg)
        result = pgconn.exec_prepared(name, values, None, pq.Format.BINARY)
        if result.status != pq.ExecStatus.TUPLES_OK:
            if (result.error_field(pq.DiagnosticField.SQLSTATE) or b"").startswith(_BAD_VALUE):
                return None
            raise psycopg.OperationalError("The statement failed.")
        loader.set_pgresult(result, set_loaders=loader.pgresult is None)
        return loader.load_rows(0, result.ntuples, tuple)

    def close(self) -> None:
        self._psycopg.close()


def _queue_of(member: Member, times: int) -> SimpleQueue[Member]:
    queue: SimpleQueue[Member] = SimpleQueue()
    for _ in range(times):
        queue.put(member)
    return queue


# None stands for a connection that is yet to be made.
_idle: dict[str, SimpleQueue[_Connection | None]] = {
    alias: _queue_of(None, _CONNECTIONS) for alias in settings.DATABASES
}
# `Statement.rows` needs one of these, so that slow look-ups leave half the connections to redirects.
# A queue is several times quicker than a semaphore.
_permits = {alias: _queue_of(True, _CONNECTIONS // 2) for alias in settings.DATABASES}


class Statement:
    """A SELECT that finds a few rows through indexes. Make it once, as a module's constant.

    Its parameters are written `%(name)s` and sent as text, so cast any that is not text.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._parameters = list(dict.fromkeys(_PARAMETER.findall(text)))
        numbered = {name: f"${number}" for number, name in enumerate(self._parameters, 1)}
        self._numbered = (text % numbered).encode()
        self._name = b"ra_%d" % next(_numbers)

    def rows(self, **parameters: str) -> list[Any]:
        """Return the rows from the database that this request reads, within its transaction if any."""
        alias = replica.current()
        if _IS_WEB_PROCESS and not connections[alias].in_atomic_block:
            values = [parameters[name].encode() for name in self._parameters]
            rows = self._with_permit(alias, values)
            if rows is not None:
                return rows
        return sql.execute(self._text, parameters)

    def _with_permit(self, alias: str, values: Sequence[bytes]) -> list[Any] | None:
        # libpq would take a NUL for the end of the value.
        if any(b"\0" in value for value in values):
            return None
        try:
            permit = _permits[alias].get(timeout=_WAIT_SECONDS)
        except Empty:
            return None
        try:
            return self.try_prepared(alias, values)
        finally:
            _permits[alias].put(permit)

    def try_prepared(self, alias: str, values: Sequence[bytes]) -> list[Any] | None:
        """Return the rows from one of the kept connections, or None on any failure.

        The values are in the order in which the statement first names them, and hold no NUL.
        """
        try:
            connection = _idle[alias].get(timeout=_WAIT_SECONDS)
        except Empty:
            return None
        try:
            if connection and connection.expires and time.monotonic() > connection.expires:
                connection.close()
                connection = None
            connection = connection or _Connection(alias)
            return connection.run(self._name, self._numbered, values)
        except psycopg.Error:
            if connection:
                connection.close()
            connection = None
            return None
        finally:
            _idle[alias].put(connection)

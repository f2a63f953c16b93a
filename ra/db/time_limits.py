"""Frees a command from the time limits that a database role may have.

They are lifted by a connection's first statement. Giving them as options of the connection would
need no statement, but a connection pooler refuses those.
"""

from collections.abc import Callable
from typing import Any

import psycopg
from psycopg import errors

Connection = psycopg.Connection[Any]

_LIMITS = (
    "statement_timeout",
    "lock_timeout",
    "idle_in_transaction_session_timeout",
    "idle_session_timeout",
)
_FIRST_WITH_TRANSACTION_TIMEOUT = 170000
_ATTEMPTS = 20


def connect_without(connect: Callable[[], Connection]) -> Connection:
    """Return a new connection that has no time limits, since a backup or a migration may take long.

    The limits hold for the statement that lifts them, and on a busy machine can end even that one.
    Then it connects again.
    """
    for _ in range(_ATTEMPTS - 1):
        connection = connect()
        try:
            return _lift(connection)
        except (errors.OperationalError, errors.InternalError):
            connection.close()
    return _lift(connect())


def _lift(connection: Connection) -> Connection:
    limits = list(_LIMITS)
    if connection.info.server_version >= _FIRST_WITH_TRANSACTION_TIMEOUT:
        limits.append("transaction_timeout")
    connection.autocommit = True
    connection.execute("; ".join(f"SET {limit} = 0" for limit in limits))
    return connection

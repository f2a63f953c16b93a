"""Frees a command from the time limits that a database role may have."""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper

_LIMITS = (
    "statement_timeout",
    "lock_timeout",
    "idle_in_transaction_session_timeout",
    "idle_session_timeout",
)
_FIRST_WITH_TRANSACTION_TIMEOUT = 170000


def lift(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Turn off a new connection's time limits, since a backup or a migration may take long.

    This is a receiver for `connection_created`.
    """
    limits = list(_LIMITS)
    if connection.connection.info.server_version >= _FIRST_WITH_TRANSACTION_TIMEOUT:
        limits.append("transaction_timeout")
    with connection.cursor() as cursor:
        cursor.execute("; ".join(f"SET {limit} = 0" for limit in limits))

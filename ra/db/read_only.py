"""Recognises a connection that cannot write, such as one made during a failover."""

from typing import Any

import psycopg

# How long a web process uses read-only connections to the primary before it makes new ones.
RECONNECT_SECONDS = 1.0


def is_read_only(connection: psycopg.Connection[Any]) -> bool:
    """Return whether the server refuses writes. It reports this unasked, so no query is sent."""
    status = connection.pgconn.parameter_status
    return b"on" in (status(b"in_hot_standby"), status(b"default_transaction_read_only"))

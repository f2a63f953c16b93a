"""Django's PostgreSQL backend, changed so that it keeps no read-only connection to the primary.

Such a connection answers every health check, and stays read-only after the primary is back. It is
still used for a moment, so that reading goes on while there is nothing better.
"""

import time
from functools import partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS
from django.db.backends.postgresql import base

from ra.db import time_limits
from ra.db.read_only import RECONNECT_SECONDS, is_read_only


class DatabaseWrapper(base.DatabaseWrapper):
    """Django's connection, which is replaced when the primary has made it read-only."""

    # The `ra` command sets this. The web server and the workers keep the role's limits.
    lifts_time_limits = False
    # Each thread has its own wrapper, but they share the pool, and so this time.
    _next_drain = 0.0

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """Connect. In a web process, replace the pool's connections if one turns out read-only."""
        if self.lifts_time_limits:
            return time_limits.connect_without(partial(super().get_new_connection, conn_params))
        connection = super().get_new_connection(conn_params)
        if not (self.pool and self._should_be_replaced(connection)):
            return connection
        if time.monotonic() < DatabaseWrapper._next_drain:
            return connection
        DatabaseWrapper._next_drain = time.monotonic() + RECONNECT_SECONDS
        self.pool.drain()
        self.pool.putconn(connection)
        return super().get_new_connection(conn_params)

    def close_if_unusable_or_obsolete(self) -> None:
        """In a worker, which calls this between tasks, close a read-only connection."""
        super().close_if_unusable_or_obsolete()
        if self.connection is not None and self._should_be_replaced(self.connection):
            self.close()

    def _should_be_replaced(self, connection: Any) -> bool:
        return self.alias == DEFAULT_DB_ALIAS and not connection.closed and is_read_only(connection)

"""Brings the database's tables up to this release."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from ra.data_folder import LocalError
from ra.db import locks
from ra.db.locks import Lock

_LEAST_SERVER_VERSION = 150000


def bring_up_to_date() -> None:
    """Apply the migrations that are missing. It is safe to call from many processes at once."""
    executor = MigrationExecutor(connection)
    check(executor)
    # Asked first without the lock, which a backup holds for as long as it runs.
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        with held():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def held() -> Iterator[None]:
    """Keep every other process from migrating for the length of the block."""
    with locks.holding(Lock.MIGRATIONS, wait=True):
        yield


def check(executor: MigrationExecutor) -> None:
    """Raise LocalError if the server is unfit, or if a newer release wrote the data."""
    loader = executor.loader
    if unknown := sorted(loader.applied_migrations.keys() - loader.disk_migrations.keys()):
        raise LocalError(
            f"The database was written by a newer release (it has the migration "
            f"{'.'.join(unknown[-1])}). Install that release or a later one."
        )
    server = connection.connection.info
    if server.server_version < _LEAST_SERVER_VERSION:
        raise LocalError("The database server is too old; use PostgreSQL 15 or later.")
    if (encoding := server.parameter_status("server_encoding")) != "UTF8":
        raise LocalError(f"The database's encoding is {encoding}; create it with ENCODING 'UTF8'.")

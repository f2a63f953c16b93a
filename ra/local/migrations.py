"""Brings the database's tables up to this release."""

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from ra.local.folder import LocalError

_LOCK = (0x7261, 1)
_LEAST_SERVER_VERSION = 150000


def bring_up_to_date() -> None:
    """Safe to call from many processes at once. Refuses data that a newer release wrote."""
    with connection.cursor() as cursor:
        _check_server()
        cursor.execute("SELECT pg_advisory_lock(%s, %s)", _LOCK)
        try:
            executor = MigrationExecutor(connection)
            loader = executor.loader
            if unknown := sorted(loader.applied_migrations.keys() - loader.disk_migrations.keys()):
                raise LocalError(
                    f"The database was written by a newer release (it has the migration "
                    f"{'.'.join(unknown[-1])}). Install that release or a later one."
                )
            if executor.migration_plan(loader.graph.leaf_nodes()):
                call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s, %s)", _LOCK)


def _check_server() -> None:
    server = connection.connection.info
    if server.server_version < _LEAST_SERVER_VERSION:
        raise LocalError("The database server is too old; use PostgreSQL 15 or later.")
    if (encoding := server.parameter_status("server_encoding")) != "UTF8":
        raise LocalError(f"The database's encoding is {encoding}; create it with ENCODING 'UTF8'.")

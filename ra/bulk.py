"""Set-based reads and writes for the hot paths, on Django's own connection."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from django.db import connection, connections, transaction

from ra import replica


def copy_rows(table: str, columns: Mapping[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """COPY rows in. `columns` gives each column's type as sent; JSON goes as `bytea`."""
    statement = f"COPY {table} ({', '.join(columns)}) FROM STDIN (FORMAT binary)"
    with cursor() as opened, opened.copy(statement) as copy:
        copy.set_types(list(columns.values()))
        for row in rows:
            copy.write_row(row)


def fetch(statement: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> list[Any]:
    """Run a statement with bound parameters. It is planned anew, as tables grow fast."""
    with cursor() as opened:
        opened.execute(statement, parameters, prepare=False, binary=True)
        return opened.fetchall() if opened.description else []


@contextmanager
def snapshot() -> Iterator[None]:
    """Every read inside sees the database as it was at one moment."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            fetch("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def integers(values: Iterable[int]) -> str:
    """An array parameter, for `%s::bigint[]`. Several times quicker than adapting a list."""
    return "{" + ",".join(map(str, values)) + "}"


@contextmanager
def cursor() -> Iterator[psycopg.Cursor[Any]]:
    database = connections[replica.current()]
    database.close_if_health_check_failed()
    database.ensure_connection()
    with database.wrap_database_errors, psycopg.Cursor(database.connection) as opened:
        yield opened

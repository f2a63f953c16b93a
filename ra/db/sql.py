"""Set-based reads and writes for the hot paths, on Django's own connection."""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import psycopg
from django.db import connection, connections, transaction
from psycopg.adapt import PyFormat
from psycopg.types.numeric import IntNumericBinaryDumper

from ra.db import replica

_BIGINT_OID = 20


def copy_rows(table: str, columns: Mapping[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """COPY rows in. `columns` gives each column's type as sent.

    JSON goes as `bytea`, and so does whatever the `packed_` functions have encoded.
    """
    statement = f"COPY {table} ({', '.join(columns)}) FROM STDIN (FORMAT binary)"
    with cursor() as opened:
        # The one that psycopg would pick for `bytea` is written in Python.
        opened.adapters.register_dumper(None, opened.adapters.get_dumper(bytes, PyFormat.BINARY))
        with opened.copy(statement) as copy:
            copy.set_types(list(columns.values()))
            for row in rows:
                copy.write_row(row)


def copy_pairs(target: str, pairs: Iterable[tuple[int, int]]) -> None:
    """The same for two integer columns, of which there are several rows to a record."""
    text = "".join([f"{first}\t{second}\n" for first, second in pairs])
    with cursor() as opened, opened.copy(f"COPY {target} FROM STDIN") as copy:
        copy.write(text)


def packed_integers(values: Sequence[int]) -> bytes:
    """A `bigint[]` for COPY, in a tenth of the time that psycopg takes."""
    fields = [8] * (2 * len(values))
    fields[1::2] = values
    return _array_of(len(values)).pack(1, 0, _BIGINT_OID, len(values), 1, *fields)


@lru_cache(maxsize=64)
def _array_of(length: int) -> struct.Struct:
    """Dimensions, flags, type, length and lower bound; then each element's size and value."""
    return struct.Struct("!5i" + "iq" * length)


@lru_cache(maxsize=64)
def packed_numeric(value: int) -> bytes:
    """A `numeric` for COPY. The records of a batch mostly share one."""
    return bytes(IntNumericBinaryDumper(int).dump(value) or b"")


def execute(statement: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> list[Any]:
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
            execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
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

"""Reads and writes for the hot paths, on Django's own connection.

The ORM takes longer to build a query than PostgreSQL takes to run it. So the statements that every
batch needs are written in SQL, as well as those that handle a chunk's rows as a set.
"""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import Enum
from functools import lru_cache
from typing import Any

import psycopg
from django.db import connection, connections, transaction
from django.db.models import Model
from psycopg.adapt import PyFormat
from psycopg.types.numeric import IntNumericBinaryDumper

from ra.db import replica

_BIGINT_OID = 20
_BIGINT_BYTES = 8


def copy_rows(table: str, columns: Mapping[str, str], rows: Iterable[Sequence[Any]]) -> None:
    """COPY rows into a table. `columns` maps each column to the type in which it is sent.

    Send JSON as `bytea`, and likewise whatever the `packed_` functions have encoded.
    """
    statement = f"COPY {table} ({', '.join(columns)}) FROM STDIN (FORMAT binary)"
    with cursor() as opened:
        # The dumper that psycopg would pick for `bytea` is written in Python.
        opened.adapters.register_dumper(None, opened.adapters.get_dumper(bytes, PyFormat.BINARY))
        with opened.copy(statement) as copy:
            copy.set_types(list(columns.values()))
            for row in rows:
                copy.write_row(row)


def copy_pairs(target: str, pairs: Iterable[tuple[int, int]]) -> None:
    """COPY pairs of integers into `target`, which is a table's name with two of its columns."""
    text = "".join([f"{first}\t{second}\n" for first, second in pairs])
    with cursor() as opened, opened.copy(f"COPY {target} FROM STDIN") as copy:
        copy.write(text)


def packed_integers(values: Sequence[int]) -> bytes:
    """Return a `bigint[]` in COPY's binary form, in a tenth of the time that psycopg takes."""
    fields = [_BIGINT_BYTES] * (2 * len(values))
    fields[1::2] = values
    return _array_layout(len(values)).pack(1, 0, _BIGINT_OID, len(values), 1, *fields)


@lru_cache(maxsize=64)
def _array_layout(length: int) -> struct.Struct:
    """Return the binary layout of a `bigint[]` of this length.

    Its head is the dimensions, flags, element type, length and lower bound. Each element follows as
    its size and its value.
    """
    return struct.Struct("!5i" + "iq" * length)


@lru_cache(maxsize=64)
def packed_numeric(value: int) -> bytes:
    """Return a `numeric` in COPY's binary form. It is cached, as a batch's records mostly share one."""
    return bytes(IntNumericBinaryDumper(int).dump(value) or b"")


def execute(statement: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> list[Any]:
    """Run a statement with bound parameters, and return its rows, if it has any.

    It is never prepared: tables grow fast, and an old plan would be slow.
    """
    with cursor() as opened:
        opened.execute(statement, parameters, prepare=False, binary=True)
        return opened.fetchall() if opened.description else []


def exists(table_and_condition: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> bool:
    """Return whether there is such a row: `exists("deposits_mail WHERE batch_id = %s", [7])`."""
    return execute(f"SELECT EXISTS (SELECT FROM {table_and_condition})", parameters)[0][0] is True


def update(row: Model, only_if: str = "true", **values: Any) -> bool:
    """Set some columns of a stored row that meets the condition, and return whether it did.

    The instance is left as it is.
    """
    assignments = ", ".join(f'"{column}" = %({column})s' for column in values)
    statement = f"UPDATE {row._meta.db_table} SET {assignments} WHERE id = %(id)s AND {only_if}"
    # psycopg may send a choice by its name.
    plain = {key: one.value if isinstance(one, Enum) else one for key, one in values.items()}
    return bool(execute(f"{statement} RETURNING id", {**plain, "id": row.pk}))


@contextmanager
def snapshot() -> Iterator[None]:
    """Make every read in the block see the database as it was at one moment."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def integers(values: Iterable[int]) -> str:
    """Return a parameter for `%s::bigint[]`. This is several times quicker than adapting a list."""
    return "{" + ",".join(map(str, values)) + "}"


@contextmanager
def cursor() -> Iterator[psycopg.Cursor[Any]]:
    """Open a psycopg cursor on the database that this request reads, with Django's exceptions."""
    database = connections[replica.current()]
    database.close_if_health_check_failed()
    database.ensure_connection()
    with database.wrap_database_errors, psycopg.Cursor(database.connection) as opened:
        yield opened

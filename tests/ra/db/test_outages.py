"""An outage is told from other errors, as PostgreSQL and the system really raise them."""

import errno

import psycopg
import psycopg_pool
import pytest
from django.db import Error, connection, transaction

from ra.db import sql
from ra.db.outages import is_outage

RANDOM_TEXT = "SELECT string_agg(md5(n::text), '') FROM generate_series(1, 200) AS n"


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        (["SET TRANSACTION READ ONLY", "DELETE FROM monitoring_series"], True),
        (["DO $$ BEGIN RAISE disk_full; END $$"], True),
        ([f"INSERT INTO monitoring_series SELECT ({RANDOM_TEXT}), 1"], False),
        (["SET LOCAL statement_timeout = 20", "SELECT pg_sleep(5)"], False),
        (["DO $$ BEGIN RAISE deadlock_detected; END $$"], False),
        (["SELECT 1 / 0"], False),
    ],
)
def test_errors_of_statements(db, statements, expected):
    def run():
        with transaction.atomic():
            for statement in statements:
                sql.execute(statement)

    with pytest.raises(Error) as raised:
        run()

    assert is_outage(raised.value) is expected


def test_too_many_parameters_are_no_outage(db):
    with pytest.raises(Error) as raised:
        sql.execute(f"SELECT 1 IN ({', '.join(['%s'] * 70_000)})", [1] * 70_000)

    assert not is_outage(raised.value)


def test_a_lost_connection_is_an_outage(db):
    with psycopg.connect(**connection.get_connection_params(), autocommit=True) as other:
        for statement in ("SELECT pg_terminate_backend(pg_backend_pid())", "SELECT 1"):
            with pytest.raises(psycopg.Error) as raised:
                other.execute(statement)
            assert is_outage(raised.value)


@pytest.mark.parametrize(
    ("error", "expected"),
    [
        (psycopg_pool.PoolTimeout("no connection after 10 s"), True),
        (OSError(errno.ENOSPC, "No space left on device"), True),
        (OSError(errno.ENAMETOOLONG, "File name too long"), False),
        (OSError("Not a gzipped file"), False),
        (MemoryError(), False),
    ],
)
def test_other_errors(error, expected):
    assert is_outage(error) is expected

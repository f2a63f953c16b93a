"""A worker's connection lasts, and autovacuum cannot freeze a temporary table of it."""

from django.db import connection

from tests.support.batches import record


def test_a_deposit_leaves_no_temporary_table(press):
    press.register(record("10.5555/a"))

    with connection.cursor() as cursor:
        cursor.execute("SELECT relname FROM pg_class WHERE relpersistence = 't'")
        assert cursor.fetchall() == []

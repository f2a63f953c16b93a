"""A fault in the style of `faults.py`: the database refuses writes for a while."""

from contextlib import contextmanager

import psycopg

from tests.support.batches import batch, record
from tests.support.sites import eventually

DISCONNECT_OTHERS = """
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid()
"""


@contextmanager
def read_only(site):
    """As in a failover, all reconnect. What connects meanwhile stays read-only afterwards."""
    with psycopg.connect(site.database_url, autocommit=True) as connection:
        database = f'DATABASE "{connection.info.dbname}"'
        connection.execute(f"ALTER {database} SET default_transaction_read_only = on")
        try:
            connection.execute(DISCONNECT_OTHERS)
            yield
        finally:
            connection.execute(f"ALTER {database} RESET default_transaction_read_only")


def make_the_database_read_only(site, load, mail):
    site.deposit(batch(record("10.5555/standing", "https://a.example/standing")))
    refused = load.refusals.total()
    with read_only(site):
        eventually(lambda: site.get("/health").json()["database"] == "is read-only")
        eventually(lambda: load.refusals.total() > refused + 10)
        assert site.get("/health").status_code == 503
        assert site.target("10.5555/standing") == "https://a.example/standing"
        assert site.get("/metadata/10.5555/standing").status_code == 200

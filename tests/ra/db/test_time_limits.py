"""A role's time limits are lifted, even if they end the first attempts."""

import psycopg
import pytest
from django.db import connection

from ra.db import time_limits
from tests.support.sites import eventually


def connect(options):
    return psycopg.connect(**connection.get_connection_params(), options=options)


def ended_for_idling():
    idle = connect("-c idle_session_timeout=1")
    with connect("") as watcher:
        watcher.autocommit = True
        alive = "SELECT FROM pg_stat_activity WHERE pid = %s"
        eventually(
            lambda: not watcher.execute(alive, [idle.info.backend_pid]).rowcount, pause=0.002
        )
    return idle


def test_a_connection_that_a_limit_ended_is_made_again(db):
    attempts = [ended_for_idling(), connect("-c statement_timeout=9000 -c lock_timeout=9000")]

    with time_limits.connect_without(iter(attempts).__next__) as made:
        limits = "SELECT current_setting('statement_timeout'), current_setting('lock_timeout')"

        assert made.execute(limits).fetchall() == [("0", "0")]
    assert attempts[0].closed


def test_it_gives_up_if_every_attempt_fails(db, monkeypatch):
    monkeypatch.setattr(time_limits, "_ATTEMPTS", 2)

    with pytest.raises(psycopg.OperationalError):
        time_limits.connect_without(ended_for_idling)

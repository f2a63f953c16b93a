"""Dates changes so that an incremental harvest misses none.

A change is dated before it commits. So each writer takes a shared lock before it reads the clock,
and a harvest goes only as far as the start of the oldest transaction that holds that lock.
"""

from datetime import datetime

from ra.db import locks, sql
from ra.db.locks import Lock

_HORIZON = """
    SELECT least(statement_timestamp(), min(xact_start)) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND (classid, objid, objsubid) = (%s::oid, %s::oid, 2)
      AND datname = current_database() AND pid <> pg_backend_pid()
"""


def time_of_change() -> datetime:
    """Return the time to record for a change. Call it in the transaction that makes the change."""
    locks.lock_for_transaction(Lock.WRITERS, shared=True)
    now: datetime = sql.execute("SELECT clock_timestamp()")[0][0]
    return now


def pause_writers() -> None:
    """Wait for the changes under way, and hold back others until this transaction ends."""
    locks.lock_for_transaction(Lock.WRITERS)


def horizon() -> datetime:
    """Return a time such that every change dated before it has committed, or never will."""
    moment: datetime = sql.execute(_HORIZON, Lock.WRITERS.value)[0][0]
    return moment

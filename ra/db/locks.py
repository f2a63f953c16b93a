"""PostgreSQL's advisory locks: every one that the site takes, and the ways to take them.

A lock ends with its connection, so a process that dies never keeps one. The numbers are shared by
processes of different releases during an upgrade, so none may be changed or used again.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum

from django.db import Error, connection

from ra.db import sql

_HELD_BATCHES = """
    SELECT (classid::bigint << 32) | objid::bigint FROM pg_locks
    WHERE locktype = 'advisory' AND objsubid = 1 AND granted
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


class Lock(Enum):
    """Each value is the lock's key. A shorter one is completed by the id of what it locks."""

    MIGRATIONS = (0x7261, 1)
    # Held by whoever sends mail, so that a server that hangs ties up one worker only.
    MAIL_SENDER = (0x7261, 2)
    # Shared by those who match references. See `metadata.references.linker`.
    REFERENCE_LINKER = (0x7261, 3)
    PROFILE_NESTING = (0x7261, 4)
    # Writers of DOIs share this. See `metadata.writer.harvest_horizon`.
    WRITERS = (0x7261, 5)
    MIRRORING = (0x7261, 6)
    TRANSFERS = (0x7261, 7)
    # Keeps two staff from each making one DOI of a pair an alias of the other.
    ALIASES = (0x7261, 8)
    REINDEXING = (0x7261, 20)
    # Makes applications for membership count one another, against their limits.
    APPLICATIONS = (0x7261, 32)
    # Held from the storing of a group's matches until they commit, so that each is counted.
    CITATION_COUNTS = (0x7261, 41)
    # One of the `RA_LINKING_WORKERS` places for a worker that links references.
    LINKING_PLACE = (0x7270,)
    # Held by whoever checks links, so that slow sites tie up one worker only.
    LINK_CHECKS = (0x7261, 50)
    LINK_REPORTS = (0x7261, 51)
    # A member's list of failed DOIs.
    FAILURES = (0x7262,)
    # A member's mail recipients. It is taken after FAILURES, never before.
    MAIL_RECIPIENTS = (0x7263,)
    # A prefix's unregistered names. See `metadata.writer.reservations`.
    NEW_NAMES = (0x7264,)
    # A batch, held by the worker that is processing it. Its key is the batch's id alone.
    # Early releases of Python 3.11 lose an empty tuple as a member's value.
    BATCH = None


def lock_for_transaction(lock: Lock, *row_id: int, shared: bool = False) -> None:
    """Wait for the lock, and hold it until the transaction ends."""
    _call("pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock", lock, row_id)


def try_for_transaction(lock: Lock, *row_id: int) -> bool:
    """Take the lock until the transaction ends if it is free, and return whether it was."""
    return _call("pg_try_advisory_xact_lock", lock, row_id)


@contextmanager
def holding(lock: Lock, *row_id: int, wait: bool = False, shared: bool = False) -> Iterator[bool]:
    """Hold the lock across transactions, and yield whether it was got. With `wait`, it always is."""
    mode = "_shared" if shared else ""
    if wait:
        _call(f"pg_advisory_lock{mode}", lock, row_id)
        locked = True
    else:
        locked = _call(f"pg_try_advisory_lock{mode}", lock, row_id)
    try:
        yield locked
    finally:
        if locked:
            try:
                _call(f"pg_advisory_unlock{mode}", lock, row_id)
            except Error:
                connection.close()  # That frees the lock too.


def locked_batch_ids() -> list[int]:
    """Return the ids of the batches that some process holds."""
    return [batch_id for (batch_id,) in sql.execute(_HELD_BATCHES)]


def _call(function: str, lock: Lock, row_id: tuple[int, ...]) -> bool:
    """Call one of PostgreSQL's advisory lock functions, and return whether it answered true."""
    key = (*(lock.value or ()), *row_id)
    arguments = "%s::bigint" if len(key) == 1 else "%s::int, %s::int"
    return sql.execute(f"SELECT {function}({arguments})", key)[0][0] is True

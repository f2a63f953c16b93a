"""Runs the embedded PostgreSQL for a command that needs it. `watchdog` owns the server."""

import fcntl
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from psycopg import pq
from psycopg.conninfo import make_conninfo

from ra.data_folder import DataFolder, LocalError, make_own, try_lock
from ra.local.postgres.watchdog import USERS_LOCK, WATCHDOG_LOCK

_START_SECONDS = 30
_POLL_SECONDS = 0.05
_LOG_LINES_SHOWN = 5


@contextmanager
def running(folder: DataFolder) -> Iterator[None]:
    """Have the server running for the length of the block. It stops when its last user leaves."""
    with folder.lock_file(USERS_LOCK) as users:
        fcntl.flock(users, fcntl.LOCK_SH)
        make_own(folder.sockets, 0o700)
        watchdog = await_server(folder)
        try:
            yield
        finally:
            # As the last user, leave only once the server has stopped.
            is_last = try_lock(users) or _unused_or_stopping(folder)
            fcntl.flock(users, fcntl.LOCK_UN)
            while is_last and is_kept(folder) and _unused_or_stopping(folder):
                time.sleep(_POLL_SECONDS)
            if watchdog is not None:
                watchdog.poll()  # Reaps it, if it has ended.


def await_server(folder: DataFolder) -> subprocess.Popen[bytes] | None:
    """Wait until the server takes connections. Return the watchdog, if we had to start one."""
    log = folder.private("logs") / "postgres.log"
    log.touch()
    start = log.stat().st_size
    deadline = time.monotonic() + _START_SECONDS
    address = make_conninfo(host=str(folder.database_sockets), port=5432, user="ra").encode()
    watchdog = None
    while True:
        if watchdog is not None and watchdog.poll():
            raise LocalError(_last_lines(log, start))
        if not is_kept(folder):
            if watchdog is None or watchdog.poll() is not None:
                watchdog = _start_watchdog(folder, log)
        elif (state := pq.PGconn.ping(address)) == pq.Ping.OK:
            return watchdog
        elif state == pq.Ping.REJECT:
            # It is replaying its journal, which takes as long as it takes.
            deadline = time.monotonic() + _START_SECONDS
        if time.monotonic() > deadline:
            raise LocalError(f"The embedded PostgreSQL did not start. {_last_lines(log, start)}")
        time.sleep(_POLL_SECONDS)


def is_kept(folder: DataFolder) -> bool:
    """Return whether a watchdog is running for this folder."""
    with folder.lock_file(WATCHDOG_LOCK) as lock:
        return not try_lock(lock)


def _unused_or_stopping(folder: DataFolder) -> bool:
    """Return whether no command holds the users' lock. The watchdog holds it alone as it stops."""
    with folder.lock_file(USERS_LOCK) as users:
        try:
            fcntl.flock(users, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        return try_lock(users)


def _start_watchdog(folder: DataFolder, log: Path) -> subprocess.Popen[bytes]:
    with log.open("ab") as output:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "ra.local.postgres.watchdog", str(folder.path)],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )


def _last_lines(log: Path, start: int) -> str:
    """Return the end of what has been written to the log since the offset `start`."""
    with log.open(errors="replace") as file:
        file.seek(start)
        return "\n".join(file.read().splitlines()[-_LOG_LINES_SHOWN:])

"""Has the embedded PostgreSQL running for the length of a `with` block."""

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

_START_SECONDS = 30


@contextmanager
def running(folder: DataFolder) -> Iterator[None]:
    with folder.lock_file("database-users") as users:
        fcntl.flock(users, fcntl.LOCK_SH)
        make_own(folder.sockets, 0o700)
        keeper = await_server(folder)
        try:
            yield
        finally:
            # As the last user, leave only once the server has stopped.
            last = try_lock(users) or _unused_or_stopping(folder)
            fcntl.flock(users, fcntl.LOCK_UN)
            while last and is_kept(folder) and _unused_or_stopping(folder):
                time.sleep(0.05)
            if keeper is not None:
                keeper.poll()


def await_server(folder: DataFolder) -> subprocess.Popen[bytes] | None:
    """Start a keeper if there is none, and wait until the server takes connections."""
    log = folder.private("logs") / "postgres.log"
    log.touch()
    start, deadline = log.stat().st_size, time.monotonic() + _START_SECONDS
    address = make_conninfo(host=str(folder.database_sockets), port=5432, user="ra").encode()
    keeper = None
    while True:
        if keeper is not None and keeper.poll():
            raise LocalError(_tail(log, start))
        if not is_kept(folder):
            if keeper is None or keeper.poll() is not None:
                keeper = _start_keeper(folder, log)
        elif (state := pq.PGconn.ping(address)) == pq.Ping.OK:
            return keeper
        elif state == pq.Ping.REJECT:
            # It is replaying its journal, which takes as long as it takes.
            deadline = time.monotonic() + _START_SECONDS
        if time.monotonic() > deadline:
            raise LocalError(f"The embedded PostgreSQL did not start. {_tail(log, start)}")
        time.sleep(0.05)


def is_kept(folder: DataFolder) -> bool:
    with folder.lock_file("keeper") as keeper:
        return not try_lock(keeper)


def _unused_or_stopping(folder: DataFolder) -> bool:
    """Whether no command holds the shared lock. The keeper holds it alone while it stops."""
    with folder.lock_file("database-users") as users:
        try:
            fcntl.flock(users, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        return try_lock(users)


def _start_keeper(folder: DataFolder, log: Path) -> subprocess.Popen[bytes]:
    with log.open("ab") as output:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "ra.local.postgres.watchdog", str(folder.path)],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )


def _tail(log: Path, start: int) -> str:
    with log.open(errors="replace") as file:
        file.seek(start)
        return "\n".join(file.read().splitlines()[-5:])

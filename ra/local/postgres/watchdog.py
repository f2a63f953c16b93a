"""The process that keeps the embedded PostgreSQL up for as long as any command uses it.

Each user holds a shared lock on one file. The watchdog stops the server once it gets that lock
alone, so it does not matter which command started it, or how any of them ends.
"""

import fcntl
import signal
import sys
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from ra.data_folder import DataFolder, LocalError, try_lock
from ra.local.postgres.cluster import Cluster

# The lock files in the data folder. Other releases use the same names, so they cannot change.
WATCHDOG_LOCK = "keeper"
USERS_LOCK = "database-users"

_POLL_SECONDS = 0.2
_RESTART_SECONDS = 0.5


def main(folder: DataFolder) -> None:
    """Run the folder's server until nobody uses it. Return at once if another watchdog does."""
    with ExitStack() as stack:
        if not try_lock(stack.enter_context(folder.lock_file(WATCHDOG_LOCK))):
            return
        users = stack.enter_context(folder.lock_file(USERS_LOCK))
        unused = threading.Event()
        signal.signal(signal.SIGTERM, lambda *_: unused.set())
        threading.Thread(target=_await_last_user, args=(users, unused), daemon=True).start()
        cluster = Cluster(folder, stack)
        cluster.prepare()
        _keep_running(cluster, unused)
        if not folder.sockets.is_relative_to(folder.path):
            with suppress(OSError):
                folder.database_sockets.rmdir()
                folder.sockets.rmdir()


def _await_last_user(users: IO[str], unused: threading.Event) -> None:
    fcntl.flock(users, fcntl.LOCK_EX)
    unused.set()


def _keep_running(cluster: Cluster, unused: threading.Event) -> None:
    server = cluster.start()
    while not unused.wait(_POLL_SECONDS):
        if server.poll() is not None:
            time.sleep(_RESTART_SECONDS)
            server = cluster.start()
    server.send_signal(signal.SIGINT)
    server.wait()


if __name__ == "__main__":
    try:
        main(DataFolder(Path(sys.argv[1])))
    except (LocalError, OSError) as error:
        sys.exit(str(error))

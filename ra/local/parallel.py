"""Runs jobs that read the database on several cores, all in the same snapshot."""

import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial

from django.db import connection, connections

from ra.db import sql
from ra.local.lifetime import end_with_parent

# It must be a function of a module, or a `partial` of one, to be sent to another process.
Job = Callable[[], list[str]]
Runner = Callable[[Iterable[Job]], Iterator[list[str]]]

# Jobs make a great many objects, and hardly a cycle.
_GC_THRESHOLD = 200_000


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def in_snapshot(processes: int) -> Iterator[Runner]:
    """Open a snapshot, and yield a function that runs jobs in it and gives their results in order.

    Inside a transaction the jobs run in this process, since no other could see what it has written.
    """
    if processes == 1 or connection.in_atomic_block:
        with sql.snapshot():
            yield lambda jobs: (job() for job in jobs)
        return
    # A forked process must not share our connection, so the first job starts them all without one.
    connections.close_all()
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _prepare)
    try:
        pool.submit(os.getpid).result()
        with sql.snapshot():
            [(snapshot_id,)] = sql.execute("SELECT pg_export_snapshot()")
            yield partial(pool.map, partial(_run, snapshot_id))
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    if set_death_signal := end_with_parent(signal.SIGKILL):
        set_death_signal()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on.
    gc.freeze()
    gc.set_threshold(_GC_THRESHOLD)


def _run(snapshot_id: str, job: Job) -> list[str]:
    with sql.snapshot():
        sql.execute(f"SET TRANSACTION SNAPSHOT '{snapshot_id}'")
        return job()

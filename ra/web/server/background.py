"""Runs a web process's periodic chores, each in a thread of its own."""

import atexit
import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.db import connections

from ra.db.outages import is_outage

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Chore:
    """A function to call at an interval, and with `at_exit` once more as the process ends."""

    run: Callable[[], None]
    seconds: float
    at_exit: bool = False


class Schedule:
    """Chores whose threads begin when `start` is first called in a process.

    Threads do not survive a fork, so a forked child counts as not started.
    """

    def __init__(self, chores: Sequence[Chore]) -> None:
        self._chores = chores
        self._reset()
        os.register_at_fork(after_in_child=self._reset)

    def _reset(self) -> None:
        self._is_started = False
        self._starting = threading.Lock()

    def start(self) -> None:
        """Start the threads, unless they are running. It is cheap enough for every request."""
        if self._is_started:
            return
        with self._starting:
            if self._is_started:
                return
            for chore in self._chores:
                repeat(chore.run, chore.seconds)
                if chore.at_exit:
                    atexit.register(run_once, chore.run)
            self._is_started = True


def repeat(chore: Callable[[], None], seconds: float) -> None:
    """Start a thread that does the chore at this interval for as long as the process lives."""

    def loop() -> None:
        while True:
            time.sleep(seconds)
            run_once(chore)

    threading.Thread(target=loop, name=chore.__name__, daemon=True).start()


def run_once(chore: Callable[[], None]) -> None:
    """Do the chore and give back its database connections. Errors are logged, never raised."""
    try:
        try:
            chore()
        finally:
            connections.close_all()
    except Exception as error:
        # Requests report an outage, and this would do so every second.
        if not is_outage(error):
            logger.exception("The chore %s failed", chore.__name__)

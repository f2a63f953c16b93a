"""Makes costly reads take turns, so that a flood of them leaves the processor to redirects.

A process runs one thread at a time, and a redirect waits behind every thread that is ready to run.
Threads that wait for a turn are asleep, and so cost it nothing.
"""

import threading
import time
from contextvars import ContextVar
from queue import Empty, SimpleQueue

from django.conf import settings

# A request that takes longer goes on without its turn, so that slow ones cannot hold up the rest.
TURN_SECONDS = 0.25
# A line that moves more slowly than this is not allowed to take up the last quarter of the threads.
SLOW_LINE_SECONDS = 0.5


class FullError(Exception):
    """Too many requests are waiting already."""


class Line:
    """A kind of request of which only a few run at once. The others wait in order."""

    def __init__(self, at_once: int) -> None:
        self._free: SimpleQueue[bool] = SimpleQueue()
        for _ in range(at_once):
            self._free.put(True)
        # Held by the first in line. The others wait for this lock.
        self._front = threading.Lock()
        # By thread: when each running request's turn ends, oldest first; and who is waiting.
        self._turn_ends: dict[int, float] = {}
        self._waiting: set[int] = set()
        self._last_wait = 0.0

    def __enter__(self) -> None:
        """Wait for a turn. Raises FullError."""
        is_long = len(self._waiting) >= max(1, settings.RA_WEB_THREADS * 3 // 4)
        if is_long and self._last_wait > SLOW_LINE_SECONDS:
            raise FullError
        thread, arrived = threading.get_ident(), time.monotonic()
        self._waiting.add(thread)
        with self._front:
            self._wait_at_front()
            now = time.monotonic()
            self._turn_ends[thread] = now + TURN_SECONDS
            self._last_wait = now - arrived
        self._waiting.remove(thread)
        _current.set(self)

    def __exit__(self, *_: object) -> None:
        self.end_turn()
        _current.set(None)

    def _wait_at_front(self) -> None:
        """Wait until a turn is given back, or take over the oldest when its time is up."""
        while True:
            oldest, ends = next(iter(self._turn_ends.copy().items()), (0, 0.0))
            try:
                self._free.get(timeout=max(ends - time.monotonic(), 0.001))
                return
            except Empty:
                if self._turn_ends.pop(oldest, None):
                    return

    def end_turn(self) -> None:
        """Give back this thread's turn, if it still has one."""
        if self._turn_ends.pop(threading.get_ident(), None):
            self._free.put(True)

    @property
    def waiting(self) -> int:
        """How many requests are waiting for a turn."""
        return len(self._waiting)


_current: ContextVar[Line | None] = ContextVar("line", default=None)


def end_turn() -> None:
    """Give back this request's turn, if it has one, before it waits for something slow."""
    if line := _current.get():
        line.end_turn()


def waiting_behind() -> int:
    """Return how many requests are waiting in this request's line."""
    line = _current.get()
    return line.waiting if line else 0

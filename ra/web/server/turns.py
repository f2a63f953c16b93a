"""Makes costly reads take turns, so that a flood of them leaves the processor to redirects.

A process runs one thread at a time, and a redirect waits behind every thread that is ready to run.
Threads that wait for a turn are asleep, and so cost it nothing.
"""

import math
import sys
import threading
import time
from collections import deque
from contextvars import ContextVar

from django.conf import settings

# A request that takes longer goes on without its turn, so that slow ones cannot hold up the rest.
TURN_SECONDS = 0.25
# A line that moves more slowly than this is not allowed to take up the last quarter of the threads.
SLOW_LINE_SECONDS = 0.5
# For so long after a redirect, each line runs only one request at a time.
NARROW_SECONDS = 0.01
# How long a busy thread may keep the interpreter from another. A redirect needs it twice, so this is
# short while they come. Otherwise it is Python's default, as each change of thread costs time.
_SWITCH_SECONDS_AMONG_REDIRECTS = 0.0002
_SWITCH_SECONDS = sys.getswitchinterval()


class _Redirects:
    """When this process last answered a redirect, on the monotonic clock."""

    last = -math.inf


def note_redirect() -> None:
    """Narrow the lines for a moment, as further redirects are likely to come."""
    _Redirects.last = time.monotonic()


def _are_redirects_coming(now: float) -> bool:
    return now - _Redirects.last < NARROW_SECONDS


class FullError(Exception):
    """Too many requests are waiting already."""


class Line:
    """A kind of request of which only a few run at once. The others wait in order."""

    def __init__(self, at_once: int) -> None:
        self._at_once = at_once
        # Guards the rest.
        self._lock = threading.Lock()
        # By thread: when each running request's turn ends, oldest first.
        self._turn_ends: dict[int, float] = {}
        # Each waiting thread, with the lock on which it sleeps. So a turn wakes only one thread.
        self._waiting: deque[tuple[int, threading.Lock]] = deque()
        self._last_wait = 0.0

    def __enter__(self) -> None:
        """Wait for a turn. Raises FullError."""
        arrived = time.monotonic()
        if gate := self._join(arrived):
            while not gate.acquire(timeout=self._end_overdue_turn()):
                pass
        now = time.monotonic()
        self._last_wait = now - arrived
        is_narrow = _are_redirects_coming(now)
        sys.setswitchinterval(_SWITCH_SECONDS_AMONG_REDIRECTS if is_narrow else _SWITCH_SECONDS)
        _current.set(self)

    def __exit__(self, *_: object) -> None:
        self.end_turn()
        _current.set(None)

    def end_turn(self) -> None:
        """Give back this thread's turn, if it still has one."""
        self._pass_on(threading.get_ident())

    def _join(self, now: float) -> "threading.Lock | None":
        """Take a free turn, or else join the line and return the lock that will be released for it."""
        with self._lock:
            if not self._waiting and self._has_room(now):
                self._turn_ends[threading.get_ident()] = now + TURN_SECONDS
                return None
            is_slow = self._last_wait > SLOW_LINE_SECONDS
            if is_slow and len(self._waiting) >= max(1, settings.RA_WEB_THREADS * 3 // 4):
                raise FullError
            gate = threading.Lock()
            gate.acquire()
            self._waiting.append((threading.get_ident(), gate))
            return gate

    def _end_overdue_turn(self) -> float:
        """End the oldest turn if its time is up. Return the seconds until it is worth looking again."""
        with self._lock:
            oldest, ends = next(iter(self._turn_ends.items()), (0, 0.0))
        seconds_left = ends - time.monotonic()
        if seconds_left <= 0:
            self._pass_on(oldest)
        return max(seconds_left, 0)

    def _pass_on(self, thread: int) -> None:
        """End a thread's turn, if it has one, and let in as many as there is room for."""
        gates = []
        with self._lock:
            self._turn_ends.pop(thread, None)
            while self._waiting and self._has_room(now := time.monotonic()):
                following, gate = self._waiting.popleft()
                self._turn_ends[following] = now + TURN_SECONDS
                gates.append(gate)
            if not self._turn_ends:
                sys.setswitchinterval(_SWITCH_SECONDS)
        for gate in gates:
            gate.release()

    def _has_room(self, now: float) -> bool:
        return len(self._turn_ends) < (1 if _are_redirects_coming(now) else self._at_once)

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

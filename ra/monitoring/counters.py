"""Counts events in memory, and now and then adds the sums to the counters in the database.

They are statistics: a process that is killed loses its last few seconds of them.
"""

import logging
from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress

import msgspec
from django.db import Error

from ra.db import sql

logger = logging.getLogger(__name__)

# The upper bounds of every histogram's buckets, in seconds.
BOUNDS = (0.001, 0.005, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 60.0, 300.0, 1800.0, float("inf"))

# Appending to a deque needs no lock, and a full one drops its oldest.
_increments: deque[tuple[str, float]] = deque(maxlen=100_000)
_durations: deque[tuple[str, float]] = deque(maxlen=500_000)
# In key order, so that two processes cannot deadlock; and with no wait for the disk.
_ADD = """
    INSERT INTO monitoring_series AS s (key, value)
    SELECT key, value::float FROM json_each_text(%s::json), set_config('synchronous_commit', 'off', true)
    ORDER BY key ON CONFLICT (key) DO UPDATE SET value = s.value + excluded.value
"""


def add(key: str, amount: float = 1) -> None:
    """Add to a counter. `key` is the metric's name and its label values, with spaces between."""
    _increments.append((key, amount))


def observe(key: str, seconds: float) -> None:
    """Add a duration to a histogram. `key` is as for `add`."""
    _durations.append((key, seconds))


def take() -> dict[str, float]:
    """Return what was counted since the last call, by series, and forget it.

    A histogram gives one series for its sum, and one for each of its buckets.
    """
    sums: dict[str, float] = defaultdict(float)
    for key, amount in _drained(_increments):
        sums[key] += amount
    times: dict[str, list[float]] = defaultdict(list)
    for key, seconds in _drained(_durations):
        times[key].append(seconds)
    for key, all_seconds in times.items():
        all_seconds.sort()
        sums[f"{key} sum"] = sum(all_seconds)
        sums |= {f"{key} {bound}": bisect_right(all_seconds, bound) for bound in BOUNDS}
    return sums


def flush() -> None:
    """Add this process's counts to the shared counters. Call it outside any transaction."""
    if sums := take():
        try:
            sql.execute(_ADD, [msgspec.json.encode(sums).decode()])
        except Error as error:
            logger.warning("Some metrics are not counted: %s", error)


def _drained(entries: deque[tuple[str, float]]) -> Iterator[tuple[str, float]]:
    """Remove and yield the entries that are there now. Other threads may add or take meanwhile."""
    with suppress(IndexError):
        for _ in range(len(entries)):
            yield entries.popleft()

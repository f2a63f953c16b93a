"""Reads a request's body within RA_MAX_STALL_SECONDS, a limit that the web server does not have.

Each read notes when it began. Once a second, `hang_up_on_stalled` ends the reads that are overdue.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Self
from wsgiref.types import WSGIEnvironment

from django.conf import settings
from django.db import connections

from ra.web.server import stalled_sockets
from ra.web.server.stalled_sockets import Ends

# A sender must deliver this much in each RA_MAX_STALL_SECONDS.
_BLOCK_BYTES = 1 << 16

_open_bodies: set["Body"] = set()


class Body:
    """Stands in for `wsgi.input`, and is watched for the length of a `with` block."""

    def __init__(self, environ: WSGIEnvironment) -> None:
        self._stream = environ["wsgi.input"]
        self.ends: Ends = (environ["REMOTE_ADDR"], int(environ["SERVER_PORT"]))
        self.opened = time.monotonic()
        self.stalled = False
        self.reading_since: float | None = None

    def __enter__(self) -> Self:
        _open_bodies.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        _open_bodies.discard(self)

    def read(self, size: int = -1) -> bytes:
        """Return up to `size` bytes, or all that is left. Raises OSError if the sender stalls."""
        blocks = []
        left = size if size >= 0 else sys.maxsize
        while left and (block := self._timed_read(self._stream.read, min(left, _BLOCK_BYTES))):
            blocks.append(block)
            left -= len(block)
        return b"".join(blocks)

    def readline(self, size: int = -1) -> bytes:
        """Return the next line. Raises OSError if the sender stalls."""
        return self._timed_read(self._stream.readline, size)

    def _timed_read(self, read: Callable[[int], bytes], size: int) -> bytes:
        # Give back the database connections, or a dozen slow senders would hold the whole pool.
        for connection in connections.all(initialized_only=True):
            if not connection.in_atomic_block:
                connection.close()
        self.reading_since = time.monotonic()
        try:
            block = read(size)
        finally:
            self.reading_since = None
        if self.stalled:
            raise OSError("The sender has stalled.")
        return block


def hang_up_on_stalled() -> None:
    """Mark each body whose read is overdue as stalled, and end that read."""
    if not stalled_sockets.IS_SUPPORTED:
        return
    limit = settings.RA_MAX_STALL_SECONDS
    now = time.monotonic()
    overdue: dict[Ends, list[Body]] = defaultdict(list)
    healthy: dict[Ends, list[Body]] = defaultdict(list)
    for body in _open_bodies.copy():
        reading_since = body.reading_since
        if reading_since is not None and now - reading_since > limit:
            overdue[body.ends].append(body)
        else:
            healthy[body.ends].append(body)
    for ends, bodies in overdue.items():
        # A healthy request this old may be silent too, as when it waits for its batch's log. Its
        # socket could be taken for a stalled one, so wait until it has been answered.
        if any(now - body.opened > limit for body in healthy[ends]):
            continue
        for body in bodies:
            body.stalled = True
        stalled_sockets.shut_down(ends, limit, spare_trickling=bool(healthy[ends]))

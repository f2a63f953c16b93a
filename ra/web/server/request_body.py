"""Reads a request's body with a time limit, which the web server does not have.

A read cannot be interrupted, or left behind: granian would wait for it with the interpreter locked.
Only shutting its socket ends it. The server does not say which socket that is, so it is told
from its peer and its silence, and only while no sound request could be mistaken for it.
"""

import socket
import struct
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Self
from wsgiref.types import WSGIEnvironment

import psutil
from django.conf import settings
from django.db import connections

# A sender must deliver this much in each RA_MAX_STALL_SECONDS.
_BLOCK_BYTES = 1 << 16
# In Linux's `tcp_info`: milliseconds since data was last sent, and since it was last received.
_SILENCES = struct.Struct("44xI4xI")

# The sender's address, and our port.
Ends = tuple[str, int]

_open: set["Body"] = set()


class Body:
    """Stands in for `wsgi.input`, for the length of a `with` block."""

    def __init__(self, environ: WSGIEnvironment) -> None:
        self._stream = environ["wsgi.input"]
        self.ends = environ["REMOTE_ADDR"], int(environ["SERVER_PORT"])
        self.opened, self.stalled = time.monotonic(), False
        self.reading_since: float | None = None

    def __enter__(self) -> Self:
        _open.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        _open.discard(self)

    def read(self, size: int = -1) -> bytes:
        blocks, left = [], size if size >= 0 else sys.maxsize
        while left and (block := self._take(self._stream.read, min(left, _BLOCK_BYTES))):
            blocks.append(block)
            left -= len(block)
        return b"".join(blocks)

    def readline(self, size: int = -1) -> bytes:
        return self._take(self._stream.readline, size)

    def _take(self, read: Callable[[int], bytes], size: int) -> bytes:
        # Or a dozen slow senders would hold the whole pool.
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
    limit, now = settings.RA_MAX_STALL_SECONDS, time.monotonic()
    stalled: dict[Ends, list[Body]] = defaultdict(list)
    sound: dict[Ends, list[Body]] = defaultdict(list)
    for body in _open.copy():
        (stalled if now - (body.reading_since or now) > limit else sound)[body.ends].append(body)
    for ends, bodies in stalled.items() if sys.platform == "linux" else ():
        if any(now - body.opened > limit for body in sound[ends]):
            continue
        for body in bodies:
            body.stalled = True
        for connection, unanswered, silent in _connections(ends):
            # One that only trickles looks like any other upload.
            if silent <= unanswered and (silent if sound[ends] else unanswered) > limit:
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RD)


def _connections(ends: Ends) -> Iterator[tuple[socket.socket, float, float]]:
    """Each with the seconds since we last sent on it, and since we last received."""
    for found in psutil.Process().net_connections("tcp"):
        with suppress(OSError), socket.fromfd(found.fd, found.family, found.type) as copy:
            if found.raddr and (copy.getpeername()[0], copy.getsockname()[1]) == ends:
                info = copy.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _SILENCES.size)
                sent, received = _SILENCES.unpack(info)
                yield copy, sent / 1_000, received / 1_000

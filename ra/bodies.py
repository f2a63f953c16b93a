"""Reads a request's body with a time limit, which the web server does not have."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import IO

from django.conf import settings
from django.db import connections

# A sender must deliver this much in each RA_MAX_STALL_SECONDS.
_BLOCK_BYTES = 1 << 16
_MOMENT = 0.05


class Body:
    """Stands in for `wsgi.input`. A read cannot be interrupted, so another thread makes it.

    That thread is freed when our answer closes the connection.
    """

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._reader, self.stalled = stream, ThreadPoolExecutor(1), False
        self._opened = time.monotonic()

    def read(self, size: int = -1) -> bytes:
        blocks, left = [], size if size >= 0 else sys.maxsize
        while left and (block := self._take(self._stream.read, min(left, _BLOCK_BYTES))):
            blocks.append(block)
            left -= len(block)
        return b"".join(blocks)

    def readline(self, size: int = -1) -> bytes:
        return self._take(self._stream.readline, size)

    def close(self) -> None:
        self._reader.shutdown(wait=False)

    def _take(self, read: Callable[[int], bytes], size: int) -> bytes:
        if self.stalled:
            raise OSError("The sender has stalled.")
        reading = self._reader.submit(read, size)
        # A sender that is never quite slow may still be long at it.
        if time.monotonic() - self._opened > _MOMENT or not wait([reading], _MOMENT).done:
            _give_back_connections()
        try:
            return reading.result(settings.RA_MAX_STALL_SECONDS)
        except TimeoutError:
            self.stalled = True
            raise


def _give_back_connections() -> None:
    """Or a dozen slow senders would hold the whole pool."""
    for connection in connections.all(initialized_only=True):
        if not connection.in_atomic_block:
            connection.close()

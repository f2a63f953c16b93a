"""Finds the sockets of stalled uploads, and shuts them down. It has to guess which they are.

There is no plainer way under granian 2.8:

- It has a time limit for a request's headers, and none for its body.
- A read cannot be interrupted, or left behind in another thread: granian would wait for it with
  the interpreter locked. Only shutting down its socket ends it.
- It tells the application the sender's address, but neither the sender's port nor the socket.
- No option that a socket inherits from the listener helps. SO_RCVTIMEO does not apply to
  non-blocking sockets. Keep-alive and TCP_USER_TIMEOUT notice a peer that has gone, but not one
  that is there and sends nothing.

So a socket is told by its two ends and by how long it has been quiet, which Linux reports in
`tcp_info`. On other systems there is no limit, and a reverse proxy must set one. This module can go
when granian gains a limit of its own.
"""

import socket
import struct
import sys
from collections.abc import Iterator
from contextlib import suppress

import psutil

IS_SUPPORTED = sys.platform == "linux"

# The sender's address, and our port.
Ends = tuple[str, int]

# `tcpi_last_data_sent` and `tcpi_last_data_recv` in `struct tcp_info`, both in milliseconds.
_QUIET_TIMES = struct.Struct("44xI4xI")


def shut_down(ends: Ends, limit_seconds: float, spare_trickling: bool) -> None:
    """Stop reading from each socket with these ends whose request has been unanswered for too long.

    An upload that only trickles looks like a healthy one. So with `spare_trickling`, a socket is
    shut down only if it has also received nothing for that long.
    """
    for connection, since_sent, since_received in _connections(ends):
        if since_sent < since_received:
            continue  # We sent last, so it is an idle connection or a download.
        waited = since_received if spare_trickling else since_sent
        if waited > limit_seconds:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RD)


def _connections(ends: Ends) -> Iterator[tuple[socket.socket, float, float]]:
    """Yield each socket with these ends, and the seconds since it last sent and last received."""
    for found in psutil.Process().net_connections("tcp"):
        with suppress(OSError), socket.fromfd(found.fd, found.family, found.type) as copy:
            if found.raddr and (copy.getpeername()[0], copy.getsockname()[1]) == ends:
                info = copy.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _QUIET_TIMES.size)
                sent, received = _QUIET_TIMES.unpack(info)
                yield copy, sent / 1_000, received / 1_000

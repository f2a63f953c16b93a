"""Makes one GET, within limits of time and size, to an address that has been checked.

It opens its own socket. So it uses no proxy, follows no redirect, and looks a name up only once.
"""

import io
import socket
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from email.message import Message
from functools import cache
from http.client import HTTPResponse
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from django.conf import settings

from deposits.link_checks import addresses
from schemas.validation import urls

# The name by which a robots.txt addresses us.
AGENT = "doi-ra-link-check"
# For the whole request, from the look-up of the name to the last byte.
SECONDS = 20.0

_CONNECT_SECONDS = 6.0
_HEADER_BYTES = 128 * 1024
_PORTS = {"http": 80, "https": 443}
_LONGEST_HOST = 253


class NotPublicError(Exception):
    """The host has an address, or the URL a port, that we may not connect to."""


class Target(NamedTuple):
    """The parts of a URL that a request needs, in ASCII."""

    scheme: str
    host: str
    port: int
    path: str

    @property
    def authority(self) -> str:
        """The value of the Host header."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return host if self.port == _PORTS[self.scheme] else f"{host}:{self.port}"

    @property
    def origin(self) -> str:
        return f"{self.scheme}://{self.authority}"

    @property
    def url(self) -> str:
        return self.origin + self.path


class Reply(NamedTuple):
    """A server's answer, with the start of its body."""

    status: int
    headers: Message
    body: bytes


def target_of(url: str) -> Target | None:
    """Return the parts of an HTTP or HTTPS URL without any login, or None for any other text."""
    try:
        url = urls.to_ascii(url)
        parts = urlsplit(url)
    except ValueError:
        return None
    if parts.scheme not in _PORTS or urls.problem_with(url, 3 * settings.RA_MAX_URL_LENGTH):
        return None
    host = (parts.hostname or "").rstrip(".")
    if not 0 < len(host) <= _LONGEST_HOST:
        return None
    path = parts.path or "/"
    if parts.query:
        path += f"?{parts.query}"
    return Target(parts.scheme, host, parts.port or _PORTS[parts.scheme], path)


def get(target: Target, max_bytes: int) -> Reply:
    """Return the answer, cut at `max_bytes`. Raises NotPublicError, OSError or HTTPException."""
    deadline = time.monotonic() + SECONDS
    request = (
        f"GET {target.path} HTTP/1.1\r\n"
        f"Host: {target.authority}\r\n"
        f"User-Agent: {AGENT}/1 (+{urls.to_ascii(settings.RA_BASE_URL)}/)\r\n"
        "Accept: text/html, */*;q=0.8\r\n"
        "Accept-Encoding: identity\r\n"
        "Connection: close\r\n\r\n"
    )
    with _open(target, deadline) as connection:
        connection.settimeout(_seconds_left(deadline))
        connection.sendall(request.encode("ascii"))
        stream = _BoundedStream(connection, deadline, _HEADER_BYTES + max_bytes)
        with HTTPResponse(stream, method="GET") as response:  # type: ignore[arg-type]
            response.begin()
            return Reply(response.status, response.headers, response.read(max_bytes))


class _BoundedStream(io.RawIOBase):
    """A socket that ends after so many bytes, and times out at a deadline however it trickles."""

    def __init__(self, connection: socket.socket, deadline: float, max_bytes: int) -> None:
        self._connection = connection
        self._deadline = deadline
        self._bytes_left = max_bytes

    def makefile(self, mode: str) -> io.BufferedReader:
        """Return the file that `HTTPResponse` asks a socket for."""
        return io.BufferedReader(self)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._bytes_left <= 0:
            return 0
        self._connection.settimeout(_seconds_left(self._deadline))
        count = self._connection.recv_into(buffer, min(len(buffer), self._bytes_left))
        self._bytes_left -= count
        return count


def _open(target: Target, deadline: float) -> socket.socket:
    """Connect to the first of the host's addresses that answers, if all of them are allowed."""
    found = _look_up(target, deadline)
    if not all(addresses.may_connect(address, target.port) for address in found):
        raise NotPublicError
    errors = []
    for address in found:
        try:
            connection = _connect(address, target.port, deadline)
        except OSError as error:
            errors.append(error)
            continue
        if target.scheme == "http":
            return connection
        with connection:  # The TLS socket takes over its descriptor.
            connection.settimeout(_seconds_left(deadline))
            return _tls().wrap_socket(connection, server_hostname=target.host)
    raise errors[0]


def _look_up(target: Target, deadline: float) -> list[str]:
    """Return the host's addresses. A thread asks, as the system's resolver takes no timeout."""
    pool = ThreadPoolExecutor(1)
    asked = pool.submit(socket.getaddrinfo, target.host, target.port, type=socket.SOCK_STREAM)
    pool.shutdown(wait=False)
    try:
        found = asked.result(_seconds_left(deadline))
    except TimeoutError:
        raise socket.gaierror(socket.EAI_AGAIN, "The resolver did not answer") from None
    return list(dict.fromkeys(str(entry[4][0]) for entry in found))


def _connect(address: str, port: int, deadline: float) -> socket.socket:
    connection = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET)
    try:
        connection.settimeout(min(_CONNECT_SECONDS, _seconds_left(deadline)))
        connection.connect((address, port))
    except OSError:
        connection.close()
        raise
    return connection


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _seconds_left(deadline: float) -> float:
    left = deadline - time.monotonic()
    if left <= 0:
        raise TimeoutError
    return left

"""Talks to our own site over HTTP, as a depositor would."""

import base64
import http.client
from dataclasses import dataclass

# Longer than the demo's deposit may wait for its log.
_TIMEOUT_SECONDS = 90


@dataclass(frozen=True)
class Answer:
    """A response's status, Location header and body."""

    status: int
    location: str
    text: str


@dataclass(frozen=True)
class Client:
    """An HTTP client for the site at this host and port. It uses no proxy and follows no redirect."""

    host: str
    port: int
    # For the Host header, if the site does not answer for `host`.
    host_name: str = ""

    @property
    def address(self) -> str:
        """The site's URL, with no slash at its end."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"http://{host}:{self.port}"

    def request(self, path: str, body: bytes | None = None, credentials: str = "") -> Answer:
        """Send a GET, or a POST if there is a body. `credentials` is `login:password`."""
        headers = {"Host": self.host_name} if self.host_name else {}
        if credentials:
            headers["Authorization"] = "Basic " + base64.b64encode(credentials.encode()).decode()
        connection = http.client.HTTPConnection(self.host, self.port, timeout=_TIMEOUT_SECONDS)
        try:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            return Answer(
                response.status, response.getheader("Location", ""), response.read().decode()
            )
        finally:
            connection.close()

    def health(self) -> Answer:
        """Return the answer to /health, or a 503 of our own if the web server is not up."""
        try:
            return self.request("/health")
        except (OSError, http.client.HTTPException):
            return Answer(503, "", "the web server does not answer")

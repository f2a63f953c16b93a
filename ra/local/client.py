"""Talks to our own site over HTTP, as a depositor would."""

import base64
import http.client
from dataclasses import dataclass


@dataclass(frozen=True)
class Answer:
    status: int
    location: str
    text: str


@dataclass(frozen=True)
class Client:
    host: str
    port: int
    # For the Host header, if the site does not answer for `host`.
    host_name: str = ""

    @property
    def address(self) -> str:
        return (
            f"http://[{self.host}]:{self.port}"
            if ":" in self.host
            else f"http://{self.host}:{self.port}"
        )

    def request(self, path: str, body: bytes | None = None, credentials: str = "") -> Answer:
        headers = {"Host": self.host_name} if self.host_name else {}
        if credentials:
            headers["Authorization"] = "Basic " + base64.b64encode(credentials.encode()).decode()
        connection = http.client.HTTPConnection(self.host, self.port, timeout=90)
        try:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            return Answer(
                response.status, response.getheader("Location", ""), response.read().decode()
            )
        finally:
            connection.close()

    def health(self) -> Answer:
        try:
            return self.request("/health")
        except (OSError, http.client.HTTPException):
            return Answer(503, "", "the web server does not answer")

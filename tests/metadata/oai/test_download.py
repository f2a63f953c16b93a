"""Downloading from a server that is busy, breaks off, or is behind a proxy."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from metadata.oai.download import DownloadError, download
from tests.support.clients import basic

WHOLE = (200, {"Content-Length": "4"}, b"page")
BROKEN_OFF = (200, {"Content-Length": "4"}, b"pa")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["Proxy-Authorization"]))
        status, headers, body = self.server.answers.pop(0)
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """Gives its `answers` in turn. The client's pauses are noted in `pauses`, and take no time."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.requests, server.pauses = [], []
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr("urllib3.util.retry.time", SimpleNamespace(sleep=server.pauses.append))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_a_busy_server_is_given_the_pause_that_it_asks_for_within_a_limit(server):
    pauses = [(503, "7"), (429, "86400"), (503, "soon")]
    server.answers = [(status, {"Retry-After": pause}, b"") for status, pause in pauses] + [WHOLE]

    assert (download(server.url, 10), server.pauses) == ((200, b"page"), [7, 300, 4])


def test_a_page_that_breaks_off_is_fetched_again(server):
    server.answers = [BROKEN_OFF, (302, {"Location": "/moved"}, b""), WHOLE]

    assert download(server.url, 10) == (200, b"page")
    assert [path for path, _ in server.requests] == ["/", "/", "/moved"]


@pytest.mark.parametrize(
    ("answer", "reason"), [((500, {}, b""), "HTTP 500"), (BROKEN_OFF, "IncompleteRead")]
)
def test_a_lasting_failure_is_reported_after_four_tries(server, answer, reason):
    server.answers = [answer] * 5

    with pytest.raises(DownloadError, match=reason):
        download(server.url, 10)
    assert len(server.requests) == 4


def test_a_page_over_the_limit_is_refused(server):
    server.answers = [WHOLE, WHOLE]

    assert download(server.url, 4).content == b"page"
    with pytest.raises(DownloadError, match="more than 3 bytes"):
        download(server.url, 3)


def test_the_environments_proxy_is_used_with_its_login(server, monkeypatch):
    server.answers = [WHOLE]
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("http_proxy", server.url.replace("//", "//desk:a%40b@"))
    download(f"{server.url}/oai", 10)

    assert server.requests == [(f"{server.url}/oai", basic("desk", "a@b")["Authorization"])]

"""A web of loopback servers that each test starts. No other host can be looked up or reached."""

import socket
import threading
import time
from contextlib import ExitStack, suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from deposits.link_checks import addresses, fetching, hosts

LOOPBACK = "127.0.0.1"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers, time.monotonic()))
        page = self.server.pages.get(self.path, (404,))
        with suppress(OSError):
            if callable(page):
                page(self.wfile)
            else:
                self.answer(*page)

    def answer(self, status, headers=(), body=b""):
        self.send_response(status)
        for name, value in dict(headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    """Each of `pages` is a status with any headers and body, or a function that writes the answer."""

    def __init__(self, name, pages):
        super().__init__((LOOPBACK, 0), Handler)
        self.pages, self.requests = pages, []
        self.url = f"http://{name}:{self.server_port}"

    def server_bind(self):
        self.socket.bind(self.server_address)  # The base class would look its own name up.
        self.server_address = self.socket.getsockname()
        self.server_port = self.server_address[1]

    @property
    def paths(self):
        return [path for path, _, _ in self.requests]


class Web:
    def __init__(self, stack):
        self._stack = stack
        self.names, self.allowed, self.looked_up, self.connected = {}, set(), [], []

    def serve(self, name, pages, *, allowed=True, tls=None):
        server = self._stack.enter_context(Server(name, pages))
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
            server.url = server.url.replace("http:", "https:")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        self._stack.callback(server.shutdown)
        self.names[name] = [LOOPBACK]
        if allowed:
            self.allowed.add((LOOPBACK, server.server_port))
        return server

    def closed_port(self, name):
        """The URL of a port that this test holds, and does not listen on."""
        held = self._stack.enter_context(socket.socket())
        held.bind((LOOPBACK, 0))
        self.names[name] = [LOOPBACK]
        self.allowed.add(held.getsockname())
        return f"http://{name}:{held.getsockname()[1]}"

    def look_up(self, host, port, **_):
        self.looked_up.append(host)
        if host not in self.names:
            raise socket.gaierror(socket.EAI_NONAME, "No such name in this test")
        return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (ip, port)) for ip in self.names[host]]


@pytest.fixture
def web(monkeypatch, settings):
    with ExitStack() as stack:
        web, connect = Web(stack), fetching._connect

        def connect_if_allowed(address, port, deadline):
            web.connected.append((address, port))
            assert (address, port) in web.allowed
            return connect(address, port, deadline)

        monkeypatch.setattr(socket, "getaddrinfo", web.look_up)
        monkeypatch.setattr(addresses, "may_connect", lambda *pair: pair in web.allowed)
        monkeypatch.setattr(fetching, "_connect", connect_if_allowed)
        monkeypatch.setattr(hosts, "GAP", timedelta(0))
        settings.RA_LINK_CHECKS = True
        yield web
        assert set(web.connected) <= web.allowed

"""An AMQP server on loopback that behaves as RabbitMQ does under a disk alarm.

It lets clients connect and declare, and stops reading from each once it publishes.
"""

import socketserver
import struct
import threading
from contextlib import contextmanager, suppress

from amqp.serialization import dumps

_METHOD_FRAME, _FRAME_END = 1, b"\xce"
_PUBLISH, _DECLARE_QUEUE = (60, 40), (50, 10)
_START = (10, 10), dumps("ooFSS", [0, 9, {}, "PLAIN", "en_US"])
# By the class and method of a request, those of its reply, and the reply's arguments.
_REPLIES = {
    (10, 11): ((10, 30), dumps("BlB", [2047, 131072, 0])),  # Connection.Tune
    (10, 40): ((10, 41), dumps("s", [""])),  # Connection.Open
    (10, 50): ((10, 51), b""),  # Connection.Close
    (20, 10): ((20, 11), dumps("S", [""])),  # Channel.Open
    (20, 40): ((20, 41), b""),  # Channel.Close
    (40, 10): ((40, 11), b""),  # Exchange.Declare
    _DECLARE_QUEUE: ((50, 11), dumps("sll", ["queue", 0, 0])),
    (50, 20): ((50, 21), b""),  # Queue.Bind
}


class _Client(socketserver.StreamRequestHandler):
    def handle(self):
        with suppress(OSError, struct.error):
            self.rfile.read(8)
            self._send(0, *_START)
            while True:
                kind, channel, size = struct.unpack("!BHI", self.rfile.read(7))
                payload = self.rfile.read(size + 1)
                method = struct.unpack("!HH", payload[:4]) if kind == _METHOD_FRAME else None
                if method == _PUBLISH:
                    self.server.blocked.append(self.client_address)
                    self.server.closing.wait()
                    return
                if method in _REPLIES:
                    self._send(channel, *_REPLIES[method])

    def _send(self, channel, method, arguments):
        payload = struct.pack("!HH", *method) + arguments
        head = struct.pack("!BHI", _METHOD_FRAME, channel, len(payload))
        self.wfile.write(head + payload + _FRAME_END)


@contextmanager
def blocked_broker():
    """The server, with its `url` and the clients that it has `blocked`."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Client) as server:
        server.daemon_threads, server.blocked, server.closing = True, [], threading.Event()
        server.url = f"amqp://guest:guest@127.0.0.1:{server.server_address[1]}//"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()

"""Runs the web server: `python -m ra.local.granian_server ADDRESS PORT PROCESSES THREADS APP`.

granian closes an idle connection when its limit for reading headers runs out. Its command line
allows at most 60 s for that, which a load balancer's usual 60 s would race; its Python API allows more.
"""

import sys

from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.http import HTTP1Settings
from granian.log import LogLevels

_IDLE_SECONDS = 75
# In each process. Further ones wait to be accepted.
_MOST_CONNECTIONS = 1024


def main() -> None:
    """Serve the application that the command line names, until a signal ends it."""
    address, port, processes, threads, application = sys.argv[1:]
    Granian(
        application,
        address=address,
        port=int(port),
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        http1_settings=HTTP1Settings(header_read_timeout=_IDLE_SECONDS * 1_000),
        websockets=False,
        workers=int(processes),
        blocking_threads=int(threads),
        backpressure=_MOST_CONNECTIONS,
        respawn_failed_workers=True,
        workers_kill_timeout=5,
        log_level=LogLevels.error,
    ).serve()


if __name__ == "__main__":
    main()

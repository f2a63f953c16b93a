"""Runs services as children, starts again those that die, and stops them on a signal."""

import logging
import os
import signal
import subprocess
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from types import FrameType, TracebackType
from typing import Self

import psutil

from ra.local.lifetime import end_with_parent
from ra.local.services import Service

logger = logging.getLogger(__name__)

# In each child's environment, so that a later start can find what a killed one left behind.
MARK = "RA_SUPERVISED_FOR"
# How long a child has to stop before it is killed.
_GRACE_SECONDS = 8
# The least time between two starts of one service.
_RESTART_SECONDS = 1
_POLL_SECONDS = 0.1


class Supervisor:
    """Runs the services for the length of a `with` block, in which `tend` must be called."""

    def __init__(self, services: Iterable[Service], environment: Mapping[str, str] = {}) -> None:
        self._services = list(services)
        self._environment = {**os.environ, **environment}
        self._children: dict[Service, subprocess.Popen[bytes]] = {}
        self._started: dict[Service, float] = {}
        self.stopping = False

    def __enter__(self) -> Self:
        signal.signal(signal.SIGINT, self._on_signal)
        signal.signal(signal.SIGTERM, self._on_signal)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # `nohup` has it ignored.
            signal.signal(signal.SIGHUP, self._on_signal)
        for service in self._services:
            self._start(service)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        _stop([child for service, child in self._children.items() if not service.stops_last])
        _stop([child for service, child in self._children.items() if service.stops_last])

    def tend(self) -> bool:
        """Wait a moment, and restart the children that have died. Return False once it is time to stop."""
        time.sleep(_POLL_SECONDS)
        for service, child in list(self._children.items()):
            may_restart = time.monotonic() - self._started[service] > _RESTART_SECONDS
            if not self.stopping and child.poll() is not None and may_restart:
                logger.warning(
                    "The %s ended (%s); starting it again", service.name, child.returncode
                )
                _kill_group(child)
                self._start(service)
        return not self.stopping

    def _start(self, service: Service) -> None:
        # In a session of its own, Ctrl-C reaches only us, and we stop the children in order.
        self._children[service] = subprocess.Popen(
            service.command,
            stdin=subprocess.DEVNULL,
            env=dict(service.defaults) | self._environment,
            start_new_session=True,
            preexec_fn=end_with_parent(signal.SIGTERM),
        )
        self._started[service] = time.monotonic()

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        self.stopping = True


def run(services: Iterable[Service]) -> None:
    """Run the services until a signal comes."""
    with Supervisor(services) as supervisor:
        while supervisor.tend():
            pass


def end_leftovers(mark: str) -> None:
    """Kill the children of a supervisor that was itself killed. The caller holds its lock."""
    killed = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.uids().real == os.getuid() and process.environ().get(MARK) == mark:
                process.kill()
                killed.append(process)
    deadline = time.monotonic() + _GRACE_SECONDS
    for process in killed:
        with suppress(psutil.Error):
            while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(0.02)


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    """Ask the children to stop, and kill those that do not.

    A batch that is cut off here goes on from its last chunk at the next start.
    """
    for child in children:
        child.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(0.0, deadline - time.monotonic()))
        _kill_group(child)
        child.wait()


def _kill_group(child: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)

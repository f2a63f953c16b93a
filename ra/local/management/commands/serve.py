"""`ra serve`: the whole agency on one machine."""

import os
import signal
import sys
import time
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.db import connections
from django.http.request import validate_host

from ra import environment
from ra.data_folder import DataFolder, LocalError, try_lock
from ra.local import demo, migrations, services
from ra.local.client import Client
from ra.local.postgres import database
from ra.local.supervisor import MARK, Supervisor, end_leftovers

_LOOPBACK_FOR_WILDCARD = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_REPORT_SECONDS = 20


class Command(BaseCommand):
    help = "Run the web server, workers and scheduler, and whatever else is not configured."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--demo", action="store_true", help="on first start, show an example")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: sys.exit(0))
        folder: DataFolder = settings.RA_FOLDER
        client = _client(_LOOPBACK_FOR_WILDCARD.get(host, host), port)
        if not environment.text("RA_BASE_URL"):
            settings.RA_BASE_URL = client.address
        with ExitStack() as stack:
            _lock_data_folder(folder, stack)
            end_leftovers(str(folder.path))
            services.require_free_port(host, port)
            self._say(f"Starting, with the data in {folder.path}")
            if settings.RA_EMBEDDED_DATABASE:
                stack.enter_context(database.running(folder))
            stack.callback(connections.close_all)
            migrations.bring_up_to_date()
            variables = {"RA_BASE_URL": settings.RA_BASE_URL, MARK: str(folder.path)}
            supervisor = stack.enter_context(Supervisor(_services(folder, host, port), variables))
            if self._await_health(client, supervisor):
                if options["demo"]:
                    demo.run(client, self._say)
                if not environment.text("RA_EMAIL_URL"):
                    self._say(f"Mail is written to {folder.private('mail')}")
                self._say(f"Serving at {client.address}/ until Ctrl-C.")
            connections.close_all()
            while supervisor.tend():
                if settings.RA_EMBEDDED_DATABASE and not database.is_kept(folder):
                    database.await_server(folder)
        self._say("Stopped.")

    def _await_health(self, client: Client, supervisor: Supervisor) -> bool:
        """Wait until /health answers 200. Return False if a signal to stop comes first."""
        reported = time.monotonic()
        while supervisor.tend():
            health = client.health()
            if health.status == 200:
                return True
            if time.monotonic() - reported > _REPORT_SECONDS:
                self._say(f"Still waiting: {health.text}")
                reported = time.monotonic()
        return False

    def _say(self, text: str) -> None:
        self.stdout.write(text + "\n")
        self.stdout.flush()


def _services(folder: DataFolder, host: str, port: int) -> list[services.Service]:
    """Return every service of a whole agency, in the order in which they start."""
    broker = [services.broker(folder)] if settings.RA_EMBEDDED_BROKER else []
    workers = [services.worker(queue) for queue in services.QUEUES]
    return [*broker, services.web(host, port), *workers, services.scheduler()]


def _client(host: str, port: int) -> Client:
    """Return a client for our own site, which asks by a name that RA_ALLOWED_HOSTS admits."""
    if validate_host(host, settings.ALLOWED_HOSTS):
        return Client(host, port)
    return Client(host, port, settings.ALLOWED_HOSTS[0].removeprefix("."))


def _lock_data_folder(folder: DataFolder, stack: ExitStack) -> None:
    """Keep any other `ra serve` out of the folder until the stack closes, or raise LocalError."""
    lock = stack.enter_context(folder.lock_file("serve"))
    if not try_lock(lock):
        lock.seek(0)
        raise LocalError(
            f"Another `ra serve` (process {lock.read().strip()}) is already using the data folder "
            f"{folder.path}. Stop it, or set RA_DATA_DIR to another folder."
        )
    lock.truncate(0)
    lock.write(str(os.getpid()))
    lock.flush()

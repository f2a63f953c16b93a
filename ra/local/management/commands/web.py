"""`ra web`: the web server alone."""

from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.db import connections

from ra.local import services, supervisor


class Command(BaseCommand):
    help = "Run only the web server."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        connections.close_all()
        services.require_free_port(host, port)
        supervisor.run([services.web(host, port)])

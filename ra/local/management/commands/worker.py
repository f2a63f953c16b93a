"""`ra worker`: the workers alone."""

from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.db import connections

from ra.local import services, supervisor


class Command(BaseCommand):
    help = "Run only workers: one pool of processes for each queue."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--queue", action="append", choices=services.QUEUES, help="all of them by default"
        )
        parser.add_argument("--processes", type=int, help="in each pool")

    def handle(
        self, *args: Any, queue: list[str] | None, processes: int | None, **options: Any
    ) -> None:
        connections.close_all()
        supervisor.run(services.worker(name, processes) for name in queue or services.QUEUES)

"""`ra scheduler`: the scheduler alone."""

from typing import Any

from django.core.management import BaseCommand

from ra.local import services, supervisor


class Command(BaseCommand):
    help = "Run only the scheduler, which starts the periodic tasks. A second one does no harm."

    def handle(self, *args: Any, **options: Any) -> None:
        supervisor.run([services.scheduler()])

"""`ra audit`, which lists every disagreement among the stored data and fails if there is one."""

from itertools import chain
from typing import Any

from django.core.management import BaseCommand, CommandError

import deposits.audit
import metadata.audit
from deposits.models import Batch
from ra.db import sql
from ra.handles.models import Handle


class Command(BaseCommand):
    help = "Check that handle records, metadata, versions and logs agree. Safe while serving."

    def handle(self, *args: Any, **options: Any) -> None:
        found = 0
        with sql.snapshot():
            for finding in chain(metadata.audit.findings(), deposits.audit.findings()):
                self.stdout.write(finding)
                found += 1
            scope = f"{Handle.objects.count():,} DOIs and {Batch.objects.count():,} batches"
        if found:
            raise CommandError(f"Disagreements among {scope}: {found:,}.")
        self.stdout.write(f"Everything agrees, in {scope}.")

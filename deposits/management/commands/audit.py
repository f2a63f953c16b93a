"""`ra audit`, which lists every disagreement among the stored data and fails if there is one."""

from argparse import ArgumentParser
from datetime import UTC, datetime
from itertools import chain
from typing import Any

from django.core.management import BaseCommand, CommandError

import deposits.audit
import metadata.audit
from metadata.audit import Scope
from ra.local import parallel
from ra.members.models import Prefix


class Command(BaseCommand):
    help = "Check that handle records, metadata, versions and logs agree. Safe while serving."
    # Django's checks would load every route, which an audit does not use.
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--prefix", help="only the DOIs under it, and their batches")
        parser.add_argument(
            "--since", metavar="DATE", help="only what has changed since this day or time, in UTC"
        )
        parser.add_argument("--processes", type=int, help="one for each core by default")

    def handle(self, *args: Any, **options: Any) -> None:
        scope = Scope(_prefix(options["prefix"]), _moment(options["since"]))
        processes = parallel.cores() if options["processes"] is None else options["processes"]
        if processes < 1:
            raise CommandError("--processes must be 1 or more.")
        found = 0
        with parallel.in_snapshot(processes) as run:
            batch_ids = deposits.audit.batches_in(scope)
            # The long statements come first, so that the short pages even out the end.
            jobs = [*deposits.audit.jobs(scope, batch_ids), *metadata.audit.jobs(scope)]
            for finding in chain.from_iterable(run(jobs)):
                self.stdout.write(finding)
                found += 1
            checked = f"{metadata.audit.count(scope):,} DOIs and {len(batch_ids):,} batches"
        if found:
            raise CommandError(f"Disagreements among {checked}: {found:,}.")
        self.stdout.write(f"Everything agrees, in {checked}.")


def _prefix(text: str | None) -> str:
    if text is None:
        return ""
    known = Prefix.objects.filter(prefix=text.rstrip("/")).first()
    if known is None:
        raise CommandError(f'"{text}" is not one of the agency\'s prefixes. Write it as 10.5555.')
    return known.prefix


def _moment(text: str | None) -> datetime | None:
    if text is None:
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise CommandError(f'--since is "{text}"; write 2026-03-01 or 2026-03-01T18:00.') from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)

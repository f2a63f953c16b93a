"""`ra prune`, which deletes old sent mail and old dry runs."""

from datetime import timedelta
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from deposits import pruning

_MOST_DAYS = 36_500


class Command(BaseCommand):
    help = "Delete old sent mail and old dry runs. Deposits always stay. Safe while serving."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--older-than", type=int, required=True, metavar="DAYS", help="Keep what is younger."
        )
        parser.add_argument("--only", choices=["mail", "dry-runs"], help="Leave the other alone.")
        parser.add_argument("--count", action="store_true", help="Count them, and delete nothing.")

    def handle(self, *args: Any, older_than: int, only: str | None, count: bool, **_: Any) -> None:
        if not 1 <= older_than <= _MOST_DAYS:
            raise CommandError(f"--older-than must be from 1 to {_MOST_DAYS:,} days.")
        before = timezone.now() - timedelta(days=older_than)
        done = "that would be deleted" if count else "deleted"
        if only != "dry-runs":
            mails = pruning.old_mail(before).count() if count else pruning.prune_mail(before)
            self.stdout.write(f"Sent mails {done}: {mails:,}.")
        if only != "mail":
            runs = pruning.old_dry_runs(before).count() if count else pruning.prune_dry_runs(before)
            self.stdout.write(f"Dry runs {done}: {runs:,}.")

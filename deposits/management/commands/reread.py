"""`ra reread`, which brings the records of an earlier release up to date and shows its progress."""

from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from deposits import rereading
from metadata.models import OutdatedBatch
from metadata.rereading import recovery, reindexing


class Command(BaseCommand):
    help = (
        "Read stored batches again with today's readers, and recover what earlier ones dropped. "
        "Safe while serving. If it is stopped, run it again."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--all",
            action="store_true",
            help="also read the batches that are up to date, or that an earlier run skipped",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["all"]:
            rereading.mark_all_outdated()
        batches, problems = self._read_batches()
        dois, changed, skipped = self._recover()
        indexed = self._reindex()
        if not (batches or dois or indexed):
            self._say("Nothing to do: every record is up to date.")
            return
        self._say(
            f"Done. Batches read: {batches:,}. Records changed: {changed:,}. "
            f"Other records indexed: {indexed:,}. Problems: {problems + skipped:,}."
        )

    def _read_batches(self) -> tuple[int, int]:
        """Return the number of batches, and of the problems with them."""
        total = OutdatedBatch.objects.count()
        done = problems = 0
        for report in rereading.read_outdated():
            done += 1
            problems += len(report.problems)
            for problem in report.problems:
                self.stderr.write(f"Submission {report.batch_id}: {problem}")
            self._say(
                f"Read batch {done:,} of {total:,} "
                f"(submission {report.batch_id}, records: {report.records:,})"
            )
        return done, problems

    def _recover(self) -> tuple[int, int, int]:
        """Return the number of DOIs that were looked at, that changed, and that were skipped."""
        total = recovery.waiting_dois()
        done = changed = skipped = 0
        for page in recovery.recover():
            done += page.dois
            changed += page.changed
            skipped += len(page.skipped)
            for doi in page.skipped:
                self.stderr.write(f"{doi} is skipped: its versions do not read. Run `ra audit`.")
            self._say(f"Recovered {done:,} of {total:,} DOIs")
        return done, changed, skipped

    def _reindex(self) -> int:
        done = 0
        for count in reindexing.reindex():
            done += count
            self._say(f"Indexed {done:,} other records")
        return done

    def _say(self, line: str) -> None:
        """Write a line at once, so that progress shows in a pipe or a log too."""
        self.stdout.write(line)
        self.stdout.flush()

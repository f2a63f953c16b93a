"""`ra harvest`, which mirrors another agency's records from its OAI-PMH feed."""

from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from metadata.oai import feed, mirroring
from metadata.oai.feed import FeedError
from schemas.validation import urls

_LONGEST_URL = 4_096


class Command(BaseCommand):
    help = "Mirror another agency's declarations, or what has changed since the last time."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("url", help="its OAI-PMH address, such as https://agency.example/oai")

    def handle(self, *args: Any, url: str, **options: Any) -> None:
        if urls.problem_with(url, _LONGEST_URL) or not url.lower().startswith("http"):
            raise CommandError("Give the feed's whole address, such as https://agency.example/oai.")
        try:
            address = feed.base_url(urls.to_ascii(url))
            for page, progress in enumerate(mirroring.harvest(address), 1):
                for problem in progress.problems:
                    self.stderr.write(f"Left out {problem}")
                counts = ", ".join(
                    f"{count:,} {what}" for what, count in sorted(progress.counts.items())
                )
                self.stdout.write(f"Page {page}: {counts or 'no change'}")
        except FeedError as error:
            raise CommandError(str(error)) from None
        self.stdout.write(f"The mirror of {address} is up to date.")

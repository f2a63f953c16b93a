"""What `ra backup` and `ra restore` share."""

from abc import ABC, abstractmethod
from argparse import ArgumentParser
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError


class FileCommand(BaseCommand, ABC):
    """A command that takes one file, and reports a file that it cannot use in plain words."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> str:
        if file.exists() and not file.is_file():
            raise CommandError(f"{file} is not an ordinary file; name one.")
        try:
            return self.run(file)
        except OSError as error:
            raise CommandError(f"{file} cannot be used: {error.strerror}.") from None

    @abstractmethod
    def run(self, file: Path) -> str:
        """Do the work, and return the line to print."""

    @staticmethod
    def counted(rows: Mapping[str, int]) -> str:
        """Return the numbers of DOIs and batches in words, given each table's number of rows."""
        dois = rows.get("handles_handle", 0)
        batches = rows.get("deposits_batch", 0)
        return f"{dois:,} DOIs and {batches:,} batches"

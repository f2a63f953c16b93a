"""What `ra backup` and `ra restore` share."""

from abc import ABC, abstractmethod
from argparse import ArgumentParser
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError


class FileCommand(BaseCommand, ABC):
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
    def run(self, file: Path) -> str: ...

    @staticmethod
    def counted(rows: Mapping[str, int]) -> str:
        return (
            f"{rows.get('handles_handle', 0):,} DOIs and {rows.get('deposits_batch', 0):,} batches"
        )

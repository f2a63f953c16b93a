"""`ra backup`: writes the whole database to one file."""

from pathlib import Path

from ra.local import backups
from ra.local.management.file_command import FileCommand


class Command(FileCommand):
    help = "Write a consistent copy of everything to one file. Safe while serving."

    def run(self, file: Path) -> str:
        return f"Backed up {self.counted(backups.write(file))}."

"""`ra restore`: reads a backup into an empty installation."""

from pathlib import Path

from ra.local import backups
from ra.local.management.file_command import FileCommand


class Command(FileCommand):
    help = "Restore a backup into an empty installation."

    def run(self, file: Path) -> str:
        return f"Restored {self.counted(backups.restore(file))}."

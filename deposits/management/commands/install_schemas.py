"""`ra install_schemas`, which stores Crossref's and DataCite's XSDs from a folder or a zip."""

import zipfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from deposits.worker import official_schemas


class Command(BaseCommand):
    """Installs each usable schema, and reports why any other was left out."""

    help = "Install Crossref's or DataCite's XSDs, so that deposits are validated against them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, help="a folder or a zip of the schemas")

    def handle(self, *args: Any, path: Path, **options: Any) -> None:
        try:
            files = official_schemas.read_bundle(path)
        except OSError as error:
            raise CommandError(f"{path} cannot be read: {error.strerror}.") from None
        except zipfile.BadZipFile:
            raise CommandError(
                f"{path} is neither a folder nor a zip; give one of those."
            ) from None
        installed, problems = official_schemas.install(files)
        for problem in problems:
            self.stderr.write(problem)
        if not installed:
            raise CommandError(
                f"{path} holds no usable Crossref schema. Give the whole bundle, with files such "
                "as crossref5.4.0.xsd and the standard-modules folder. Nor does it hold DataCite's "
                "metadata.xsd with its include folder."
            )
        self.stdout.write(f"Installed {len(installed)} schemas: {', '.join(installed)}")

"""`ra add_member`: creates a member from the command line."""

import sys
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError

from ra.members import enrolment


class Command(BaseCommand):
    help = "Create a member, with its prefixes and an account for the API and the portal."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--login", required=True)
        parser.add_argument("--email", required=True)
        parser.add_argument("--prefix", action="append", required=True, help="may be repeated")
        parser.add_argument(
            "--password-stdin",
            action="store_true",
            help="read the password from standard input, instead of generating one",
        )

    def handle(
        self, *args: Any, name: str, login: str, email: str, prefix: list[str], **options: Any
    ) -> None:
        password = _read_password() if options["password_stdin"] else enrolment.new_password()
        try:
            enrolment.add_member(name, login, email, prefix, password)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        self.stdout.write(f"Added {name}, with {', '.join(prefix)}.\nLogin: {login}")
        if not options["password_stdin"]:
            self.stdout.write(f"Password: {password}")


def _read_password() -> str:
    password = sys.stdin.readline().rstrip("\r\n")
    if not password:
        raise CommandError("Standard input gave no password; pipe one in, or drop the flag.")
    return password

"""`ra remove_second_factor`: lets in staff who have lost their authenticator."""

from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members.models import Account
from ra.staff.base import log_action


class Command(BaseCommand):
    help = "Remove an account's TOTP device, as when the only superuser has lost theirs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("login")

    def handle(self, *args: Any, login: str, **options: Any) -> None:
        account = Account.objects.filter(username=login).first()
        if account is None:
            raise CommandError(f"There is no account with the login {login}.")
        TOTPDevice.objects.filter(user=account).delete()
        log_action(account, account, "The second factor was removed on the command line.")
        self.stdout.write(f"{login} has no second factor now.")

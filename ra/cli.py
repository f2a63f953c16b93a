"""The `ra` command: Django's, with the database started and migrated for whatever needs it."""

import os
import sys
from contextlib import ExitStack
from importlib.metadata import version

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line, get_commands
from django.db import OperationalError, connections

from ra.data_folder import LocalError
from ra.db.backend.base import DatabaseWrapper
from ra.local import migrations
from ra.local.postgres import database
from ra.startup import loading_code

# `serve` is here because it starts the database itself, once it knows that its port is free.
_COMMANDS_WITHOUT_DATABASE = frozenset(
    {"check", "diffsettings", "help", "scheduler", "serve", "spectacular"}
)
_COMMANDS_WITHOUT_MIGRATING = frozenset(
    "backup dbshell makemigrations migrate restore showmigrations sqlmigrate".split()
)


def main() -> None:
    """Run the command in `sys.argv`. What an operator must change is told in one line."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "ra.settings"
    arguments = sys.argv[1:]
    if arguments in (["--version"], ["version"]):
        print(version("doi-ra"))
        return
    try:
        with loading_code():
            django.setup()
        DatabaseWrapper.lifts_time_limits = True
        with ExitStack() as stack:
            if _needs_database(arguments):
                if settings.RA_EMBEDDED_DATABASE:
                    stack.enter_context(database.running(settings.RA_FOLDER))
                stack.callback(connections.close_all)
                if arguments[0] not in _COMMANDS_WITHOUT_MIGRATING:
                    migrations.bring_up_to_date()
            execute_from_command_line(["ra", *arguments])
    except (CommandError, ImproperlyConfigured, LocalError) as error:
        sys.exit(f"ra: {error}")
    except OperationalError as error:
        sys.exit(f"ra: The database does not answer; check RA_DATABASE_URL. {error}")


def _needs_database(arguments: list[str]) -> bool:
    if not arguments or {"-h", "--help"} & set(arguments):
        return False
    return arguments[0] in get_commands() and arguments[0] not in _COMMANDS_WITHOUT_DATABASE

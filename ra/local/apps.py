"""The Django app of this package, and the checks of the configuration at start-up."""

from email.utils import parseaddr
from typing import Any

import django_stubs_ext
import maxminddb
from django.apps import AppConfig
from django.conf import settings
from django.core import checks

from schemas import names


class LocalConfig(AppConfig):
    """Registers the checks, and lets Django find the commands."""

    name = "ra.local"

    def ready(self) -> None:
        checks.register(check_agency)


def check_agency(**_: Any) -> list[checks.CheckMessage]:
    """Return an error for each bad value among RA_DOI, RA_EMAIL_FROM and RA_GEOIP_FILE."""
    errors: list[checks.CheckMessage] = []
    if problem := names.problem_with(settings.RA_DOI, settings.RA_MAX_DOI_BYTES):
        errors.append(checks.Error(f"RA_DOI {problem}.", id="ra.E001"))
    if "@" not in parseaddr(settings.DEFAULT_FROM_EMAIL)[1]:
        errors.append(checks.Error("RA_EMAIL_FROM is not a mail address.", id="ra.E002"))
    if settings.RA_GEOIP_FILE:
        try:
            maxminddb.open_database(settings.RA_GEOIP_FILE).close()
        except (OSError, maxminddb.InvalidDatabaseError):
            errors.append(
                checks.Error(
                    "RA_GEOIP_FILE is not a MaxMind database that we can read.", id="ra.E003"
                )
            )
    return errors


# Lets annotations such as ModelAdmin[Member] run. This is the first app to load.
django_stubs_ext.monkeypatch()

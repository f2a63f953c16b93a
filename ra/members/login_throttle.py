"""Slows the guessing of passwords.

Failures count against a login from one address, and against the address. They never count
against the login alone, or a stranger could lock its owner out.
"""

import math
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.utils import timezone
from django.utils.crypto import salted_hmac

from ra.members.models import LoginFailure

MEMORY = timedelta(hours=1)

_LONGEST_WAIT = 900
_LOGINS_PER_ADDRESS = 10
_COUNT_FAILURE = """
    INSERT INTO members_loginfailure AS f (subject, count, last_at)
    VALUES (%(pair)s, 1, %(now)s), (%(address)s, 1, %(now)s)
    ON CONFLICT (subject) DO UPDATE
    SET count = CASE WHEN f.last_at < %(forgotten)s THEN 1 ELSE f.count + 1 END, last_at = %(now)s
"""


class Attempts:
    def __init__(self, login: str, address: str) -> None:
        # Hashed, because people type their password into the login field.
        self._pair = salted_hmac(__name__, f"{address} {login}", algorithm="sha256").hexdigest()
        self._address = address
        self._failures = {
            failure.subject: failure
            for failure in LoginFailure.objects.filter(subject__in=(self._pair, address))
        }

    def seconds_to_wait(self) -> int:
        free = settings.RA_MAX_FAILED_LOGINS
        return max(
            self._wait(self._pair, free), self._wait(self._address, free * _LOGINS_PER_ADDRESS)
        )

    def failed(self) -> None:
        now = timezone.now()
        with connection.cursor() as cursor:
            cursor.execute(
                _COUNT_FAILURE,
                {
                    "pair": self._pair,
                    "address": self._address,
                    "now": now,
                    "forgotten": now - MEMORY,
                },
            )

    def succeeded(self) -> None:
        if self._pair in self._failures:
            self._failures[self._pair].delete()

    def _wait(self, subject: str, free: int) -> int:
        failure = self._failures.get(subject)
        if failure is None or failure.count < free:
            return 0
        pause = min(_LONGEST_WAIT, 2 << min(failure.count - free, 10))
        return max(0, math.ceil(pause - (timezone.now() - failure.last_at).total_seconds()))

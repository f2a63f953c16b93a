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

# A count starts again after this long with no failure.
MEMORY = timedelta(hours=1)

# The wait doubles with each further failure, from the first to the longest.
_FIRST_WAIT_SECONDS = 2
_LONGEST_WAIT_SECONDS = 900
_MOST_DOUBLINGS = 10
# An address may fail this many times as often as one login from it.
_LOGINS_PER_ADDRESS = 10
_FAILURES = "SELECT * FROM members_loginfailure WHERE subject IN (%s, %s)"
_COUNT_FAILURE = """
    INSERT INTO members_loginfailure AS f (subject, count, last_at)
    VALUES (%(pair)s, 1, %(now)s), (%(address)s, 1, %(now)s)
    ON CONFLICT (subject) DO UPDATE
    SET count = CASE WHEN f.last_at < %(forgotten)s THEN 1 ELSE f.count + 1 END, last_at = %(now)s
"""


class Attempts:
    """The recent failures of one login from one address, and of that address as a whole."""

    def __init__(self, login: str, address: str) -> None:
        # Hashed, because people type their password into the login field.
        self._pair = salted_hmac(__name__, f"{address} {login}", algorithm="sha256").hexdigest()
        self._address = address
        failures = LoginFailure.objects.raw(_FAILURES, [self._pair, address])
        self._failures = {failure.subject: failure for failure in failures}

    def seconds_to_wait(self) -> int:
        """Return how long it is until a password may be tried again; 0 if it may be now."""
        allowed = settings.RA_MAX_FAILED_LOGINS
        return max(
            self._seconds_left(self._pair, allowed),
            self._seconds_left(self._address, allowed * _LOGINS_PER_ADDRESS),
        )

    def failed(self) -> None:
        """Count a wrong password."""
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
        """Forget this login's failures from this address. The address keeps its own count."""
        if self._pair in self._failures:
            self._failures[self._pair].delete()

    def _seconds_left(self, subject: str, allowed: int) -> int:
        failure = self._failures.get(subject)
        if failure is None or failure.count < allowed:
            return 0
        doublings = min(failure.count - allowed, _MOST_DOUBLINGS)
        pause: int = min(_LONGEST_WAIT_SECONDS, _FIRST_WAIT_SECONDS * 2**doublings)
        waited = (timezone.now() - failure.last_at).total_seconds()
        return max(0, math.ceil(pause - waited))

"""A web process's periodic chores."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import connections

from ra.db.outages import is_outage

logger = logging.getLogger(__name__)


def repeat(chore: Callable[[], None], seconds: float) -> None:
    """Start a thread that does the chore at this interval for as long as the process lives."""

    def loop() -> None:
        while True:
            time.sleep(seconds)
            run_once(chore)

    threading.Thread(target=loop, name=chore.__name__, daemon=True).start()


def run_once(chore: Callable[[], None]) -> None:
    """Do the chore and give back its database connections. Errors are logged, never raised."""
    try:
        try:
            chore()
        finally:
            connections.close_all()
    except Exception as error:
        # Requests report an outage, and this would do so every second.
        if not is_outage(error):
            logger.exception("The chore %s failed", chore.__name__)

"""Counts the attempts at background work, so that an item which keeps failing can be set aside.

An attempt is committed before the work begins, so an item that kills its worker is counted too.
It is taken back after an outage, which says nothing against the item.
"""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.db import Error, connection, transaction
from django.db.models import F, QuerySet

from ra.db.outages import is_outage
from ra.db.storable import storable

logger = logging.getLogger(__name__)

# The last error of an item whose attempt never came to an end.
WORKER_DIED = "Its worker stopped while it was at it."
# How long to wait for the database to come back, in order to take an attempt back.
PATIENCE_SECONDS = 600

_ERROR_BYTES = 500


def describe(error: BaseException) -> str:
    """Return the error as it is stored for staff to read."""
    return storable(f"{type(error).__name__}: {error}", _ERROR_BYTES)


def attempt(
    rows: QuerySet[Any], work: Callable[[], None], patience: int = PATIENCE_SECONDS
) -> str | None:
    """Add to the rows' `attempts`, then do the work in a transaction. Return its error, if any.

    An outage is raised instead.
    """
    rows.update(attempts=F("attempts") + 1)
    return run_counted(rows, work, patience)


def run_counted(
    rows: QuerySet[Any], work: Callable[[], None], patience: int = PATIENCE_SECONDS
) -> str | None:
    """Do as `attempt` does, for rows whose attempt is counted and committed already."""
    try:
        with transaction.atomic():
            work()
    except Exception as error:
        if is_outage(error):
            take_back(rows, patience=patience)
            raise
        logger.exception("Background work on %s failed", rows.model._meta.verbose_name_plural)
        return describe(error)
    return None


def take_back(
    rows: QuerySet[Any], field: str = "attempts", patience: int = PATIENCE_SECONDS
) -> None:
    """Uncount an attempt, waiting up to `patience` seconds for the database to come back."""
    deadline = time.monotonic() + patience
    while True:
        try:
            rows.filter(**{f"{field}__gt": 0}).update(**{field: F(field) - 1})
        except Error:
            connection.close()
            if time.monotonic() >= deadline:
                return
            time.sleep(1)
        else:
            return

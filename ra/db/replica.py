"""Lets resolution and search read from a standby, and from the primary whenever that will not do."""

import logging
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache, wraps
from typing import Any, TypeVar

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError
from django.db.models import Model

from ra.db.outages import is_outage

logger = logging.getLogger(__name__)

Result = TypeVar("Result")

ALIAS = "replica"

# How long the primary is read after the replica has failed.
_PAUSE_SECONDS = 10
# The apps and models that may be read a little out of date.
_MAY_LAG = frozenset({"handles", "metadata", "members.prefix", "members.member"})
_current = ContextVar("database", default=DEFAULT_DB_ALIAS)


class _Pause:
    """The time on the monotonic clock until which this process leaves the replica alone."""

    until = 0.0


def current() -> str:
    """Return the alias of the database that this request reads from."""
    return _current.get()


@cache
def _is_configured() -> bool:
    return ALIAS in settings.DATABASES


def best() -> str:
    """Return the replica's alias if there is one that has not just failed, or else the primary's."""
    return ALIAS if _is_configured() and time.monotonic() >= _Pause.until else DEFAULT_DB_ALIAS


def failed(error: Exception) -> None:
    """Note that the replica does not answer, so that the primary is read for a while."""
    logger.warning("The replica does not answer, so the primary is read for a while: %s", error)
    _Pause.until = time.monotonic() + _PAUSE_SECONDS


def preferred(read: Callable[..., Result]) -> Callable[..., Result]:
    """Decorate a function that only reads, so that it tries the replica before the primary.

    It runs again on the primary if the replica fails, or if a view answers 404, as the DOI may be
    too new to have reached the replica.
    """

    @wraps(read)
    def reading(*args: Any, **kwargs: Any) -> Result:
        if best() == ALIAS:
            token = _current.set(ALIAS)
            try:
                result = read(*args, **kwargs)
                if getattr(result, "status_code", None) != 404:
                    return result
            except (OperationalError, InterfaceError) as error:
                # One query that the replica cancelled is no reason to move all the others.
                if is_outage(error):
                    failed(error)
            finally:
                _current.reset(token)
        return read(*args, **kwargs)

    return reading


class Router:
    """Django's database router: reads inside `preferred` may go to the replica, and nothing else."""

    def db_for_read(self, model: type[Model], **hints: Any) -> str:
        """Return the alias to read from. Logins, keys and sessions always come from the primary."""
        may_lag = not _MAY_LAG.isdisjoint((model._meta.app_label, model._meta.label_lower))
        return current() if may_lag else DEFAULT_DB_ALIAS

    def db_for_write(self, model: type[Model], **hints: Any) -> str:
        return DEFAULT_DB_ALIAS

    def allow_relation(self, one: Model, other: Model, **hints: Any) -> bool:
        return True

    def allow_migrate(self, db: str, app_label: str, **hints: Any) -> bool:
        return db == DEFAULT_DB_ALIAS

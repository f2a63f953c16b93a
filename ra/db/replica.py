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

_REST_SECONDS = 10
_MAY_LAG = frozenset({"handles", "metadata", "members.prefix", "members.member"})
_current = ContextVar("database", default=DEFAULT_DB_ALIAS)


class _Rest:
    until = 0.0


def current() -> str:
    """The database that this request reads from."""
    return _current.get()


@cache
def _is_configured() -> bool:
    return ALIAS in settings.DATABASES


def best() -> str:
    return ALIAS if _is_configured() and time.monotonic() >= _Rest.until else DEFAULT_DB_ALIAS


def failed(error: Exception) -> None:
    logger.warning("The replica does not answer, so the primary is read for a while: %s", error)
    _Rest.until = time.monotonic() + _REST_SECONDS


def preferred(read: Callable[..., Result]) -> Callable[..., Result]:
    """For what only reads. A view's 404 is checked with the primary, as the DOI may be new."""

    @wraps(read)
    def reading(*args: Any, **kwargs: Any) -> Result:
        if best() == ALIAS:
            token = _current.set(ALIAS)
            try:
                if getattr(result := read(*args, **kwargs), "status_code", None) != 404:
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
    def db_for_read(self, model: type[Model], **hints: Any) -> str:
        """Logins, keys and sessions are always read from the primary."""
        may_lag = not _MAY_LAG.isdisjoint((model._meta.app_label, model._meta.label_lower))
        return current() if may_lag else DEFAULT_DB_ALIAS

    def db_for_write(self, model: type[Model], **hints: Any) -> str:
        return DEFAULT_DB_ALIAS

    def allow_relation(self, one: Model, other: Model, **hints: Any) -> bool:
        return True

    def allow_migrate(self, db: str, app_label: str, **hints: Any) -> bool:
        return db == DEFAULT_DB_ALIAS

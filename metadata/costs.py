"""Bounds the work that a caller with no login can cause by reading large records.

The cost of an answer follows the stored size of what it reads, which PostgreSQL knows without
reading it. A request that reads less than `ORDINARY_BYTES` is neither counted nor refused.
"""

from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from threading import BoundedSemaphore
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.template.response import SimpleTemplateResponse

from ra.db import sql
from ra.members import rate_limits
from ra.web.api import ProblemError, problem

# Each full amount of this size counts as one request against RA_MAX_ANONYMOUS_REQUESTS.
ORDINARY_BYTES = 200_000
# In each process. Further ones are refused, as one that waited would hold a database connection.
LARGE_READS_AT_ONCE = 2

_slots = BoundedSemaphore(LARGE_READS_AT_ONCE)
_SIZES = "SELECT id, octet_length({column}) FROM metadata_declaration WHERE id = ANY(%s::bigint[])"


@dataclass
class _Meter:
    """What one request has read and paid so far."""

    request: HttpRequest
    bytes_read: int = 0
    # How many requests it has been counted as.
    paid: int = 0
    has_slot: bool = False
    is_exempt: bool = False

    def add(self, size: int) -> None:
        total = self.bytes_read + size
        cost = total // ORDINARY_BYTES - self.bytes_read // ORDINARY_BYTES
        if cost and self._must_pay():
            self._take_slot()
            self._pay(cost)
        self.bytes_read = total

    def add_requests(self, count: int) -> None:
        if count and self._must_pay():
            self._pay(count)

    def _must_pay(self) -> bool:
        """Return whether the caller has no login. That is checked until it has paid once."""
        if not (self.paid or self.is_exempt):
            self.is_exempt = rate_limits.has_login(self.request)
        return not self.is_exempt

    def _pay(self, cost: int) -> None:
        # What a request has paid does not count against it, or it could never be answered.
        rate_limits.charge_anonymous(self.request, cost, already_paid=self.paid)
        self.paid += cost

    def _take_slot(self) -> None:
        if self.has_slot:
            return
        if not _slots.acquire(blocking=False):
            message = "We are busy with other large records; wait a moment, or send your login."
            raise ProblemError(429, "rate-limited", message, {"Retry-After": "2"})
        self.has_slot = True


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)


def metered(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Wrap a public view, so that the `charge` functions count against its caller."""

    @wraps(view)
    def metering(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        meter = _Meter(request)
        token = _meter.set(meter)
        try:
            response = view(request, *args, **kwargs)
            if isinstance(response, SimpleTemplateResponse):
                response.render()  # Django would do it after the slot is given back.
        except ProblemError as error:
            return problem(request, error.status_code, error.code, error.message, error.headers)
        finally:
            _meter.reset(token)
            if meter.has_slot:
                _slots.release()
        return response

    return metering


def charge_bytes(size: int) -> None:
    """Raise ProblemError with 429 if the caller may not read this much more just now.

    Outside a `metered` view it does nothing.
    """
    if meter := _meter.get():
        meter.add(size)


def charge_requests(count: int) -> None:
    """Count other work as this many requests, or raise ProblemError with 429.

    It takes no slot for large reads. Outside a `metered` view it does nothing.
    """
    if meter := _meter.get():
        meter.add_requests(count)


def requests_paid() -> int:
    """Return how many requests the `charge` functions have counted this one as."""
    meter = _meter.get()
    return meter.paid if meter else 0


def charge_records(ids: Collection[int]) -> None:
    """Charge for these declarations' descriptions, before they are read."""
    if _meter.get():
        charge_bytes(sum(record_sizes(ids).values()))


def charge_cards(ids: Collection[int]) -> None:
    """Charge for these declarations' summaries, before they are read."""
    if _meter.get():
        charge_bytes(sum(_sizes("card", ids).values()))


def record_sizes(ids: Iterable[int]) -> dict[int, int]:
    """Return the stored bytes of each declaration's description, by its id."""
    return _sizes("description", ids)


def _sizes(column: str, ids: Iterable[int]) -> dict[int, int]:
    return dict(sql.execute(_SIZES.format(column=column), [sql.integers(list(ids))]))

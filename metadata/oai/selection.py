"""Reads which records a harvester asks for, from a request's arguments or a resumption token."""

import base64
import re
from datetime import UTC, datetime, timedelta
from typing import Any

import msgspec
from django.db.models import F, Q, QuerySet

from metadata.models import Declaration
from metadata.oai import deletions

_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_SECOND = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", re.ASCII)
_LARGEST_ID = 2**63 - 1


class OaiError(Exception):
    """One of the protocol's errors, such as `badArgument`."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.message = code, message


class Selection(msgspec.Struct, frozen=True, array_like=True):
    """The records of a list that are still to be sent."""

    metadata_prefix: str
    # The DOI prefix, which is what we offer as a set.
    prefix: str | None
    start: datetime | None
    before: datetime | None
    # Among the records that changed at `start`, those up to this id have been listed.
    after_id: int = 0

    def token(self) -> str:
        """Return this as a resumption token. It never expires, as the server stores nothing."""
        return base64.urlsafe_b64encode(msgspec.json.encode(self)).decode().rstrip("=")

    def records(self, horizon: datetime) -> QuerySet[Declaration]:
        """Return the records by time of change, so that one changed meanwhile comes again."""
        ours = Declaration.objects.filter(handle__isnull=False).alias(datestamp=F("changed_at"))
        return self._among(ours, horizon).order_by("changed_at", "id")

    def deleted(self, horizon: datetime, most: int) -> list[Declaration]:
        """Return the headers of the first deleted records, in the same order."""
        return deletions.headers(self._among(deletions.all_deleted(), horizon), most)

    def _among(self, rows: QuerySet[Any], horizon: datetime) -> QuerySet[Any]:
        found = rows.filter(datestamp__lt=min(horizon, self.before or horizon))
        if self.prefix is not None:
            found = found.filter(prefix=self.prefix.lower())
        if self.start:
            found = found.filter(
                Q(datestamp__gt=self.start) | Q(id__gt=self.after_id), datestamp__gte=self.start
            )
        return found


def from_token(token: str) -> Selection:
    """Return the selection in a resumption token. Raises OaiError."""
    try:
        found = msgspec.json.decode(base64.urlsafe_b64decode(token + "=="), type=Selection)
        times = [moment for moment in (found.start, found.before) if moment]
        # Ours are in UTC. PostgreSQL refuses some of the offsets that Python reads.
        in_utc = all(moment.utcoffset() == timedelta() for moment in times)
        if in_utc and "\0" not in (found.prefix or "") and 0 <= found.after_id <= _LARGEST_ID:
            return found
    except (ValueError, msgspec.DecodeError):
        pass
    raise OaiError("badResumptionToken", "This is not one of our tokens; start the list again.")


def from_arguments(arguments: dict[str, str]) -> Selection:
    """Return the selection that a list's first request makes. Raises OaiError."""
    start, until = arguments.get("from"), arguments.get("until")
    if start and until and (len(start) != len(until) or start > until):
        raise OaiError("badArgument", "Give from and until to the same precision, and from first.")
    return Selection(
        arguments["metadataPrefix"],
        arguments.get("set"),
        _moment(start, at_end=False),
        _moment(until, at_end=True),
    )


def _moment(text: str | None, *, at_end: bool) -> datetime | None:
    """Return the start or the end of a day or a second. None stands for no limit."""
    if text is None:
        return None
    try:
        if _DAY.fullmatch(text) or _SECOND.fullmatch(text):
            length = timedelta(days=1) if _DAY.fullmatch(text) else timedelta(seconds=1)
            start = datetime.fromisoformat(text).replace(tzinfo=UTC)
            return start + length if at_end else start
    except ValueError:
        pass
    except OverflowError:
        return None
    raise OaiError("badArgument", "Write a date as 2026-12-31, or a time as 2026-12-31T12:00:00Z.")


def stamp(moment: datetime) -> str:
    """Return a time as the protocol writes it."""
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"

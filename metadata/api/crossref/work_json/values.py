"""The forms in which the API writes dates and identifiers."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from schemas.crossref.rest_terms import issn_of
from schemas.model.people import Identifier
from schemas.model.work import Date
from schemas.names import key_of

Json = dict[str, Any]

_LOWER_CASE_ASCII = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}


def without_empty(fields: Json) -> Json:
    """Return the fields that have a value."""
    return {name: value for name, value in fields.items() if value}


def lower_case(doi: str) -> str:
    """Return a DOI with A to Z in lower case. With any other letter changed, it is another DOI."""
    return doi.translate(_LOWER_CASE_ASCII)


def partial_date(parts: list[int] | None) -> Json | None:
    """Return a year, with its month and day as far as they are known."""
    return {"date-parts": [parts]} if parts else None


def full_date(moment: datetime | None) -> Json | None:
    """Return a moment as its day, its time in UTC and its milliseconds since 1970."""
    if moment is None:
        return None
    moment = moment.astimezone(UTC)
    return {
        "date-parts": [[moment.year, moment.month, moment.day]],
        "date-time": moment.isoformat(timespec="seconds").replace("+00:00", "Z"),
        "timestamp": int(moment.timestamp()) * 1000,
    }


def parts_of(text: str) -> list[int]:
    """Return the year, month and day with which a text in ISO 8601 starts."""
    return Date("", text.strip()).parts


def first_moment(parts: list[int] | None) -> datetime | None:
    """Return the start of a year, a month or a day; None if the calendar has no such one."""
    if not parts:
        return None
    year, month, day = [*parts, 1, 1][:3]
    try:
        return datetime(year, month, day, tzinfo=UTC)
    except ValueError:
        return None


def standard_numbers(identifiers: Iterable[Identifier], scheme: str) -> list[Json]:
    """Return each ISSN or each ISBN once, with its medium. As in a deposit, the default is print."""
    media: dict[str, str] = {}
    for identifier in identifiers:
        if identifier.scheme != scheme:
            continue
        if scheme == "ISSN":
            value = issn_of(identifier.value) or identifier.value
        else:
            value = key_of(identifier.value).replace("-", "").replace(" ", "")
        media.setdefault(value, identifier.medium or "print")
    return [{"value": value, "type": medium} for value, medium in media.items()]

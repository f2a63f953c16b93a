"""Reads Crossref's dates, which have an element each for the year, the month and the day."""

import calendar

from schemas.crossref.children import Children
from schemas.model.work import Date
from schemas.xml.elements import Element

# The kind of date that each element gives.
DATE_KINDS = {
    "publication_date": "published",
    "posted_date": "posted",
    "review_date": "reviewed",
    "approval_date": "approved",
    "acceptance_date": "accepted",
    "creation_date": "created",
    "update_date": "updated",
}
# Crossref writes the four seasons and the four quarters as months that follow these numbers.
SEASONS, QUARTERS = 20, 30


def dates_of(children: Children) -> tuple[Date, ...]:
    """Return an element's dates, each once. They are ordered by kind, whatever the file's order."""
    groups = [children, *map(Children, children.all("database_date"))]
    found = [
        _date(kind, element)
        for name, kind in DATE_KINDS.items()
        for group in groups
        if name in group
        for element in group[name]
    ]
    return tuple(dict.fromkeys([date for date in found if date.value]))


def number(text: str) -> int:
    """Return a year, a month or a day as a number; 0 if it is not one."""
    text = text.strip().removeprefix("+")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 0


def iso_date(year: int, month: int, day: int) -> str:
    """Return a date as precisely as the calendar allows: 30 February gives only its month."""
    if not 1 <= year <= 9999:
        return ""
    if not 1 <= month <= 12:
        return f"{year:04}"
    if 1 <= day <= 28 or 1 <= day <= calendar.monthrange(year, month)[1]:
        return f"{year:04}-{month:02}-{day:02}"
    return f"{year:04}-{month:02}"


def _date(kind: str, element: Element) -> Date:
    children = Children(element)
    month = number(children.text("month"))
    value = iso_date(number(children.text("year")), month, number(children.text("day")))
    medium = element.get("media_type", "print" if kind == "published" else "").strip()
    season = month - SEASONS if SEASONS < month <= SEASONS + 4 else 0
    quarter = month - QUARTERS if QUARTERS < month <= QUARTERS + 4 else 0
    return Date(kind, value, medium, season, quarter)

"""Crossref's year, month and day elements as ISO dates."""

import calendar

from schemas.crossref.children import Children
from schemas.xml.elements import Element

_KINDS = {
    "posted_date": "posted",
    "review_date": "reviewed",
    "approval_date": "approved",
    "acceptance_date": "accepted",
    "creation_date": "created",
    "update_date": "updated",
}
# The date that a citation would give, best first.
_ISSUED = ("print", "online", "other", "posted", "reviewed", "approved", "created", "accepted")

Dates = tuple[tuple[str, str], ...]


def read_dates(children: Children) -> Dates:
    found = [
        (element.get("media_type", "print").strip(), _iso(element))
        for element in children.all("publication_date")
    ]
    for name, kind in _KINDS.items():
        if name in children:
            found += [(kind, _iso(element)) for element in children[name]]
    for group in children.all("database_date"):
        found += read_dates(Children(group))
    return tuple([(kind, date) for kind, date in found if date])


def issued(dates: Dates) -> tuple[str, str]:
    """The kind and value of the date by which a work is cited; empty if it has none."""
    by_kind = dict(reversed(dates))
    return next(((kind, by_kind[kind]) for kind in _ISSUED if kind in by_kind), ("", ""))


def number(text: str) -> int:
    """A year, month or day; 0 if it is not one."""
    text = text.removeprefix("+")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 0


def _iso(element: Element) -> str:
    """As precise as the calendar allows: a season gives its year, and 30 February its month."""
    children = Children(element)
    year, month, day = (number(children.text(name)) for name in ("year", "month", "day"))
    if not 1 <= year <= 9999:
        return ""
    if not 1 <= month <= 12:
        return f"{year:04}"
    if 1 <= day <= 28 or 1 <= day <= calendar.monthrange(year, month)[1]:
        return f"{year:04}-{month:02}-{day:02}"
    return f"{year:04}-{month:02}"

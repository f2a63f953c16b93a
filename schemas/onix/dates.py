"""Reads and writes ONIX's dates, which are runs of digits."""

import datetime
import re

from schemas.faults import quoted
from schemas.model.work import Date
from schemas.onix.composites import Composite
from schemas.xml.elements import local_name, text_of

# Codes of list 55.
_WEEK, _QUARTER, _SEASON, _YEARS, _TEXT = "02", "03", "04", "11", "12"
_SPANS_OF_PERIODS = {"08": "week", "09": "quarter", "10": "season"}
_FORMATS_BY_LENGTH = {8: "00", 6: "01", 4: "05"}
_SPAN_FORMATS_BY_LENGTH = {16: "06", 12: "07", 8: _YEARS}

_DAY = re.compile(r"(\d{4})(?:-?(\d\d)(?:-?(\d\d))?)?", re.ASCII)
_PERIOD = re.compile(r"([1-9]\d{3})(\d\d?)", re.ASCII)
_YEAR_IN_TEXT = re.compile(r"(?<!\d)[12]\d{3}(?!\d)", re.ASCII)


def plain_date(parent: Composite, name: str) -> tuple[Date, ...]:
    """Return the date of publication in a child that has no format code, if there is one."""
    return _date_in(parent, name, "")


def coded_date(parent: Composite, name: str) -> tuple[Date, ...]:
    """Return the date of publication in a child that has a <DateFormat> and a <Date>."""
    composite = parent.within(name)
    if composite and not len(composite.element):
        return plain_date(parent, name)
    return _date_in(composite, "Date", composite.code("DateFormat"))


def year_in(text: str) -> str:
    """Return the year of a date in any form; empty if it has none."""
    found = _YEAR_IN_TEXT.search(text)
    if found:
        return found[0]
    return text[:4] if text.isascii() and text.isdigit() else ""


def digits_of(date: Date) -> str:
    """Return a date as YYYY, YYYYMM or YYYYMMDD."""
    return date.iso.replace("-", "")


def format_and_text(date: Date) -> tuple[str, str]:
    """Return the <DateFormat> and the <Date> for a date."""
    if date.note and year_in(date.note) == date.value:
        return _TEXT, date.note
    if date.quarter:
        return _QUARTER, f"{date.value[:4]}{date.quarter}"
    if date.season:
        return _SEASON, f"{date.value[:4]}{date.season}"
    start = digits_of(date)
    end = _iso(date.value.partition("/")[2]).replace("-", "")
    if len(end) == len(start):
        return _SPAN_FORMATS_BY_LENGTH[len(start + end)], start + end
    return _FORMATS_BY_LENGTH[len(start)], start


def _date_in(parent: Composite, name: str, date_format: str) -> tuple[Date, ...]:
    element = parent.first(name)
    text = text_of(element)
    if element is None or not text:
        return ()
    if date := _period(text, date_format) or _day_or_span(text, date_format):
        return (date,)
    if date_format == _TEXT:
        parent.skip(f"{quoted(text)} has no year")
    else:
        message = (
            f"<{local_name(element)}> is {quoted(text)}, which is no date; "
            "write YYYY, YYYYMM or YYYYMMDD, such as 20260531."
        )
        parent.checks.fail("bad-date", element, message)
    return ()


def _period(text: str, date_format: str) -> Date | None:
    """Return a date that is no run of days or months. It is cited by its year."""
    if date_format == _TEXT:
        year = year_in(text)
        return Date("published", year, note=text) if len(year) == 4 and _iso(year) else None
    if unit := _SPANS_OF_PERIODS.get(date_format):
        start, end = map(_PERIOD.fullmatch, _halves(text))
        if start and end:
            note = f"{start[1]}, {unit} {start[2]} to {end[1]}, {unit} {end[2]}"
            return _period(note, _TEXT)
    period = _PERIOD.fullmatch(text)
    if period is None:
        return None
    year, number = period[1], int(period[2])
    if date_format == _WEEK:
        return _period(f"{year}, week {number}", _TEXT)
    if date_format == _QUARTER and 1 <= number <= 4:
        return Date("published", year, quarter=number)
    if date_format == _SEASON and 1 <= number <= 4:
        return Date("published", year, season=number)
    return None


def _day_or_span(text: str, date_format: str) -> Date | None:
    """Go by the length, since some software puts a bare year under the code for a span."""
    is_long = len(text) in _SPAN_FORMATS_BY_LENGTH and len(text) not in _FORMATS_BY_LENGTH
    if (is_long and date_format) or (date_format == _YEARS and len(text) == 8):
        start, end = map(_iso, _halves(text))
        is_span = bool(start) and len(start) == len(end) and start <= end
        return Date("published", f"{start}/{end}") if is_span else None
    value = _iso(text)
    return Date("published", value) if value else None


def _halves(text: str) -> tuple[str, str]:
    middle = len(text) // 2
    return text[:middle], text[middle:]


def _iso(text: str) -> str:
    """Return a year, a month or a day in ISO 8601; empty if the calendar has none such."""
    found = _DAY.fullmatch(text)
    if found is None:
        return ""
    year, month, day = (int(part or 1) for part in found.groups())
    try:
        datetime.date(year, month, day)
    except ValueError:
        return ""
    return "-".join(filter(None, found.groups()))

"""Reads dates as people and spreadsheets write them. One that is unclear is never guessed."""

import re
from datetime import date, timedelta

from schemas.faults import quoted

_MONTH_NAMES = """january february march april may june july august september october november
    december""".split()
_MONTHS = {
    "sept": 9,
    **{name[:length]: n for n, name in enumerate(_MONTH_NAMES, 1) for length in (3, len(name))},
}
_LONGEST_DATE = 60
# A time of day after a date: ` 0:00`, `T12:30:00.5+01:00`, ` 12:00:00 AM`.
_TIME = re.compile(
    r"(?:T|,? )\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)? ?(?:Z|[+-][\d:]+)?\Z", re.I
)
# A number or a word. The ending of `3rd` is dropped.
_PART = re.compile(r"([0-9]+)(?:st|nd|rd|th)?|([a-z]+)")
_ONLY_PARTS = re.compile(r"[0-9a-z ,./-]+")
# Spreadsheets count days from this one. These counts are the years 1982 to 2064.
_DAY_ZERO = date(1899, 12, 30)
_DAY_COUNTS = range(30_000, 60_000)
_YEARS = range(1_000, 3_000)
# A year that is typed into a cell for dates shows as a day of 1904 or 1905.
_YEARS_AS_DAY_COUNTS = range(1_800, 2_100)
_LAST_MONTH = 12
_ADVICE = "write it as 2026, 2026-05 or 2026-05-31"


class DateColumn:
    """The dates of one column. Show it all of them with `observe` before it reads any."""

    def __init__(self) -> None:
        self._has_day_first = False
        self._has_month_first = False
        self._has_late_sheet_day = False

    def observe(self, text: str, *, is_sheet_date: bool) -> None:
        """Note what a cell says of the order of day and month, as 25/04/2020 does."""
        parts = _parts_of(text)
        if _shape_of(parts) not in ("nnY", "Ynn"):
            return
        first, second, third = map(int, parts)
        if is_sheet_date:
            self._has_late_sheet_day |= third > _LAST_MONTH
        elif first > _LAST_MONTH and _is_real(third, second, first):
            self._has_day_first = True
        elif second > _LAST_MONTH and _is_real(third, first, second):
            self._has_month_first = True

    def read(self, text: str, *, is_sheet_date: bool) -> str:
        """Return the date in ISO 8601. Raises ValueError, which says what to change."""
        parts = _parts_of(text)
        numbers = self._year_month_day(parts, text)
        if not numbers or not _is_real(*numbers):
            raise ValueError(f"{quoted(text)} is not a date that we can read; {_ADVICE}.")
        if is_sheet_date:
            _check_not_a_year(date(*numbers))
        return "-".join(f"{number:02}" for number in numbers)

    def may_be_swapped(self, iso: str) -> bool:
        """Return whether the spreadsheet may have swapped this date's day and month.

        One that expects the other order makes dates of the days up to 12, and leaves the rest text.
        """
        has_texts = self._has_day_first or self._has_month_first
        return has_texts and not self._has_late_sheet_day and iso[5:7] != iso[8:]

    def _year_month_day(self, parts: list[str], text: str) -> list[int]:
        shape = _shape_of(parts)
        numbers = [_MONTHS.get(part) or int(part) for part in parts] if "?" not in shape else []
        if shape in ("Y", "Yn", "Ynn", "YM", "YMn"):
            return numbers
        if shape in ("nY", "MY", "nMY"):
            return numbers[::-1]
        if shape == "MnY":
            return [numbers[2], numbers[0], numbers[1]]
        if shape == "nnY":
            return self._in_the_columns_order(numbers, text)
        if shape == "L":
            return _from_long_number(numbers[0])
        if shape in ("nnn", "nMn", "Mnn", "Mn", "nM"):
            raise ValueError(f"{quoted(text)} has no year of four digits; {_ADVICE}.")
        return []

    def _in_the_columns_order(self, numbers: list[int], text: str) -> list[int]:
        first, second, year = numbers
        day_first, month_first = [year, second, first], [year, first, second]
        if first == second or not _is_real(*month_first):
            return day_first
        if not _is_real(*day_first):
            return month_first
        if self._has_day_first != self._has_month_first:
            return day_first if self._has_day_first else month_first
        why = "the column has both orders" if self._has_day_first else "no other row settles it"
        one, other = date(*day_first), date(*month_first)
        raise ValueError(
            f"{quoted(text)} could be {_in_words(one)} or {_in_words(other)}, and {why}; "
            f"write {one} or {other}."
        )


def looks_like_date(text: str) -> bool:
    """Return whether a text is what a spreadsheet makes of `3-4`, such as `03-Apr` or `3/4/2026`."""
    shape = _shape_of(_parts_of(text))
    if shape in ("nM", "Mn", "nMn"):
        return " " not in text
    return shape in ("nnY", "Ynn", "nMY") and " " not in _TIME.sub("", text)


def _parts_of(text: str) -> list[str]:
    """Return a date's numbers and words, without any time. Other text has none."""
    if len(text) > _LONGEST_DATE:
        return []
    text = _TIME.sub("", text).lower().replace("–", "-")
    if not _ONLY_PARTS.fullmatch(text):
        return []
    return [number or word for number, word in _PART.findall(text) if word != "of"]


def _shape_of(parts: list[str]) -> str:
    """Return a letter for each part: n for a short number, Y, M, L for a long number, or `?`."""
    by_length = {1: "n", 2: "n", 4: "Y", 5: "L", 8: "L"}
    letters = []
    for part in parts:
        if part.isdigit():
            letters.append(by_length.get(len(part), "?"))
        else:
            letters.append("M" if part in _MONTHS else "?")
    return "".join(letters)


def _from_long_number(number: int) -> list[int]:
    """Return the date of a spreadsheet's count of days, or of `20260531`."""
    if number in _DAY_COUNTS:
        day = _DAY_ZERO + timedelta(number)
        return [day.year, day.month, day.day]
    return [number // 10_000, number // 100 % 100, number % 100]


def _is_real(year: int, month: int = 1, day: int = 1) -> bool:
    try:
        return date(year, month, day).year in _YEARS
    except ValueError:
        return False


def _check_not_a_year(day: date) -> None:
    count = (day - _DAY_ZERO).days
    if count in _YEARS_AS_DAY_COUNTS:
        raise ValueError(
            f"The cell holds {day}, which is what a spreadsheet makes of the year {count}; "
            "format the column as Text, and type the date again."
        )


def _in_words(day: date) -> str:
    return f"{day.day} {_MONTH_NAMES[day.month - 1].title()}"

"""The range of months that the statistics cover."""

from datetime import date

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import HttpRequest
from django.utils import timezone

from ra.web.forms import Form

_DEFAULT_MONTHS = 12


class MonthField(forms.DateField):
    """A month, as its first day. Some browsers show a text box for it, so a date is also taken."""

    widget = forms.DateInput({"type": "month", "placeholder": "YYYY-MM"}, "%Y-%m")
    input_formats = ["%Y-%m", "%Y-%m-%d"]
    default_error_messages = {"invalid": "Write a year and a month, such as 2026-03."}
    default_validators = [MinValueValidator(date(1990, 1, 1)), MaxValueValidator(date(2200, 1, 1))]

    def to_python(self, value: str | date | None) -> date | None:
        day = super().to_python(value)
        return day.replace(day=1) if day else None


class RangeForm(Form):
    """The first and the last month of a range."""

    first = MonthField(label="From")
    last = MonthField(label="To")

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["last"] < self.cleaned_data["first"]:
            self.add_error("last", "The range cannot end before it starts.")


def form_for(request: HttpRequest) -> RangeForm:
    """Return the form of the range that the request names, which is the last year by default."""
    first, last = _recent()
    asked = {name: request.GET[name] for name in RangeForm.base_fields if request.GET.get(name)}
    return RangeForm({"first": f"{first:%Y-%m}", "last": f"{last:%Y-%m}", **asked})


def usual(since: date) -> dict[str, tuple[date, date]]:
    """Return the ranges that people mostly ask for, by label. All time starts at `since`."""
    first, last = _recent()
    return {
        f"Last {_DEFAULT_MONTHS} months": (first, last),
        "This year": (last.replace(month=1), last),
        "Last year": (date(last.year - 1, 1, 1), date(last.year - 1, 12, 1)),
        "All time": (since.replace(day=1), last),
    }


def between(first: date, last: date) -> list[date]:
    """Return the first day of each month from the first to the last."""
    return [_month(number) for number in range(_number(first), _number(last) + 1)]


def _recent() -> tuple[date, date]:
    now = _number(timezone.localdate())
    return _month(now - _DEFAULT_MONTHS + 1), _month(now)


def _number(day: date) -> int:
    return day.year * 12 + day.month - 1


def _month(number: int) -> date:
    return date(number // 12, number % 12 + 1, 1)

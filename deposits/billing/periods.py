"""The period that a statement covers."""

from datetime import date, timedelta

from django import forms
from django.core.validators import MaxValueValidator
from django.http import HttpRequest
from django.utils import timezone

from ra.web.forms import Form

_DAY = timedelta(days=1)


class PeriodForm(Form):
    """The first and the last day of a period."""

    first = forms.DateField(label="From", widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    last = forms.DateField(
        label="To, inclusive",
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        validators=[MaxValueValidator(date.max - _DAY)],
    )

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["last"] < self.cleaned_data["first"]:
            self.add_error("last", "The period cannot end before it starts.")


def form_for(request: HttpRequest) -> PeriodForm:
    """Return the form of the period that the request names, which is this month by default."""
    today = timezone.localdate()
    return PeriodForm({"first": today.replace(day=1), "last": today, **request.GET.dict()})


def usual() -> dict[str, tuple[date, date]]:
    """Return the first and the last day of the periods that people mostly ask for, by label."""
    today = timezone.localdate()
    month = today.replace(day=1)
    year = month.replace(month=1)
    last_quarter_end = _quarter_start(today) - _DAY
    return {
        "This month": (month, today),
        "Last month": ((month - _DAY).replace(day=1), month - _DAY),
        "Last quarter": (_quarter_start(last_quarter_end), last_quarter_end),
        "This year": (year, today),
        "Last year": (year.replace(year=year.year - 1), year - _DAY),
    }


def _quarter_start(day: date) -> date:
    return date(day.year, day.month - (day.month - 1) % 3, 1)

"""Usage for each member over a period, to invoice from."""

from datetime import date, timedelta

from django import forms
from django.core.validators import MaxValueValidator
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone

from metadata.usage import in_period
from ra.staff.base import log_action, render_admin_page, require_permission, staff_of
from ra.web.forms import Form
from ra.web.spreadsheets import csv_download


class PeriodForm(Form):
    """The first and the last day of a period."""

    first = forms.DateField(label="From", widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    last = forms.DateField(
        label="To, inclusive",
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        validators=[MaxValueValidator(date.max - timedelta(days=1))],
    )

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["last"] < self.cleaned_data["first"]:
            self.add_error("last", "The period cannot end before it starts.")


def usage(request: HttpRequest) -> HttpResponseBase:
    """Show each member's new and kept DOIs for a period, or download them as CSV."""
    require_permission(request, "members.view_member")
    today = timezone.localdate()
    form = PeriodForm({"first": today.replace(day=1), "last": today, **request.GET.dict()})
    rows = in_period(**form.cleaned_data) if form.is_valid() else []
    if form.is_valid() and "csv" in request.GET:
        first, last = form.cleaned_data["first"], form.cleaned_data["last"]
        log_action(
            staff_of(request), staff_of(request), f"Exported the usage from {first} to {last}."
        )
        header = ("Member id", "Member", "Mail address", "From", "To", "New DOIs", "Kept DOIs")
        lines = [
            (member.pk, member.name, member.email, first, last, new, kept)
            for member, new, kept in rows
        ]
        return csv_download(f"usage-{first}-{last}.csv", [header, *lines])
    return render_admin_page(request, "usage", "Usage", form=form, rows=rows)

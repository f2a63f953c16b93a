"""The page that lowers timestamps after a mistaken one, which would block every later deposit."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from deposits.admin.fields import Dois
from deposits.models import Batch
from deposits.queries.answers import in_groups
from metadata.writer import Actor, Writer, edits
from ra.handles.models import Handle
from ra.members.models import Account
from ra.staff.base import log_action, render_admin_page, require_permission, staff_of
from ra.web.forms import Form, fingerprint, is_confirmed, posted_data
from schemas.model.records import TIMESTAMP_DIGITS
from schemas.names import key_of

_PREVIEW_ROWS = 20
_EXPLANATION = (
    "Each DOI whose timestamp is higher gets this one, as a new version. Its content stays. "
    "Choose a value just below the member's next deposit: any batch above it can replace the DOI."
)


class TimestampForm(Form):
    """Some DOIs or a submission, and the timestamp to lower them to.

    Once it is valid, `lowered` is that timestamp, and `higher` has the name and timestamp of each
    DOI that would change.
    """

    dois = Dois(label="DOIs")
    batch = forms.ModelChoiceField(
        Batch.objects.filter(kind=Batch.Kind.DEPOSIT),
        label="Or all that a submission registered",
        help_text="Its number.",
        widget=forms.NumberInput,
        error_messages={"invalid_choice": "No deposit has this number."},
        required=False,
    )
    timestamp = forms.RegexField(
        rf"\A[0-9]{{1,{TIMESTAMP_DIGITS}}}\Z",
        strip=True,
        label="New timestamp",
        error_messages={"invalid": f"Write a whole number of up to {TIMESTAMP_DIGITS} digits."},
    )

    def clean(self) -> None:
        if self.errors:
            return
        keys, batch = self.cleaned_data["dois"], self.cleaned_data["batch"]
        if bool(keys) == bool(batch):
            raise ValidationError("Give either some DOIs or a submission.")
        if batch:
            changed = batch.diagnostics.exclude(version=None).values_list("doi", flat=True)
            keys = sorted(set(map(key_of, changed)))
        self.lowered = int(self.cleaned_data["timestamp"])
        higher = Handle.objects.filter(timestamp__gt=self.lowered).values_list("name", "timestamp")
        self.higher = [row for group in in_groups(keys) for row in higher.filter(key__in=group)]
        if not self.higher:
            raise ValidationError("None of these has a higher timestamp; choose a lower one.")


def lower(request: HttpRequest) -> HttpResponse:
    """Preview which DOIs would get a lower timestamp, and lower them once it is confirmed."""
    require_permission(request, "handles.change_handle")
    form = TimestampForm(posted_data(request), initial=request.GET.dict())
    context: dict[str, Any] = {"explanation": _EXPLANATION, "form": form, "button": "Preview"}
    if form.is_valid():
        if is_confirmed(request, form):
            messages.success(request, f"Timestamps lowered: {_lower(staff_of(request), form):,}.")
            return redirect("admin:index")
        context |= {
            "facts": [f"DOIs that will get the timestamp {form.lowered}: {len(form.higher):,}."],
            "columns": ("DOI", "Timestamp now"),
            "sample": form.higher[:_PREVIEW_ROWS],
            "confirm": "Lower the timestamps",
            "fingerprint": fingerprint(form),
        }
    return render_admin_page(request, "tool", "Lower timestamps", **context)


def _lower(account: Account, form: TimestampForm) -> int:
    """Lower the timestamps, and return how many changed.

    Each group commits by itself. If the request is cut off, repeating it finishes the work.
    """
    writer = Writer(Actor(None, account.pk, "admin"))
    count = 0
    for group in in_groups(name for name, _ in form.higher):
        with transaction.atomic():
            outcomes = writer.apply([edits.lower_timestamp(name, form.lowered) for name in group])
            count += sum(outcome.version is not None for outcome in outcomes)
            about = form.cleaned_data["batch"] or Handle.objects.get(key=key_of(group[0]))
            log_action(
                account, about, f"Lowered the timestamp to {form.lowered}: {' '.join(group)}"
            )
    return count

"""/join, where anyone may apply for membership.

Nothing here mails the address that was typed, or looks at the members that exist.
"""

from datetime import timedelta
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from deposits.mail import outbox
from ra.db import locks
from ra.db.locks import Lock
from ra.members.addresses import client_network
from ra.members.models import Application
from ra.web.forms import Form, Lines, Text, posted_data

_DAY = timedelta(days=1)
# The most applications in a day from one network, and from everywhere.
_MOST_FROM_ONE_SENDER = 5
_MOST_IN_ALL = 500
# Staff are mailed about this many in a day. The admin's first page counts the rest.
_MOST_MAILED = 20


class ApplicationForm(Form):
    """What staff need to know to take on a member."""

    name = Text(
        label="Your organisation",
        max_length=255,
        help_text="The publisher, journal, library or repository that will own the DOIs.",
        widget=forms.TextInput({"autocomplete": "organization"}),
    )
    website = Text(
        label="Its website (optional)",
        max_length=255,
        required=False,
        widget=forms.TextInput({"autocomplete": "url", "inputmode": "url"}),
    )
    contact = Text(
        label="Your name", max_length=150, widget=forms.TextInput({"autocomplete": "name"})
    )
    email = forms.EmailField(
        label="Your mail address",
        max_length=254,
        help_text="Our answer goes here, so check its spelling.",
        widget=forms.EmailInput({"autocomplete": "email"}),
    )
    plans = Lines(
        label="What will you register? (optional)",
        max_length=2_000,
        required=False,
        help_text="Such as two journals with about 80 articles a year. Say if you have DOIs already.",
    )


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest) -> HttpResponse:
    """Show the form, and store an application for staff to answer."""
    form = ApplicationForm(posted_data(request))
    if not form.is_valid():
        return render(request, "join.html", {"form": form, "sent": "sent" in request.GET})
    sender = salted_hmac(__name__, client_network(request.META), algorithm="sha256").hexdigest()
    if _store(sender, form.cleaned_data):
        return redirect(f"{request.path}?sent")
    response = render(request, "join.html", {"form": form, "too_many": True}, status=429)
    response["Retry-After"] = str(int(_DAY.total_seconds()))
    return response


@transaction.atomic
def _store(sender: str, fields: dict[str, Any]) -> bool:
    """Store the application and tell staff. Return False if there have been too many today."""
    locks.lock_for_transaction(Lock.APPLICATIONS)
    recent = Application.objects.filter(created_at__gt=timezone.now() - _DAY)
    from_sender = recent.filter(sender=sender)
    if from_sender.filter(state=Application.State.OPEN, **fields).exists():
        return True  # The button was pressed twice.
    count = recent.count()
    if count >= _MOST_IN_ALL or from_sender.count() >= _MOST_FROM_ONE_SENDER:
        return False
    application = Application.objects.create(sender=sender, **fields)
    if count < _MOST_MAILED:
        outbox.enqueue_for_staff(
            "An application for membership",
            "application_received",
            application=application,
            is_last=count + 1 == _MOST_MAILED,
        )
    return True

"""A member's own settings, and its prefixes."""

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from deposits.mail import outbox
from deposits.models import SummaryChoice
from deposits.portal.access import for_managers
from ra.members.authentication import Caller
from ra.members.models import Member, PrefixRequest
from ra.web.forms import Form, Text, posted_data

_LISTED_REQUESTS = 20


class SettingsForm(forms.ModelForm[Member]):
    """The settings that a member can change by itself."""

    summary = forms.BooleanField(
        label="Mail a readable summary of each batch, with the XML log attached",
        required=False,
        help_text="Otherwise the log is the mail's whole text, which is what publishing software expects.",
    )

    class Meta:
        model = Member
        fields = ["email", "pgp_key", "requires_signature"]
        labels = {"email": "Address for logs"}
        help_texts = {
            "pgp_key": "The output of gpg --armor --export YOUR-ADDRESS. Signed batches are checked against it."
        }
        widgets = {"pgp_key": forms.Textarea({"rows": 6, "class": "code"})}


class RequestForm(Form):
    """A member's reason for wanting another prefix."""

    reason = Text(label="What is it for?", max_length=2_000, widget=forms.Textarea({"rows": 3}))


@for_managers
@transaction.atomic
def settings(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show and save the member's settings. A change is reported by mail."""
    member = Member.objects.get(pk=caller.member().pk)
    old_address = member.email
    summary_choice = SummaryChoice.objects.filter(member=member)
    initial = {"summary": summary_choice.exists()}
    form = SettingsForm(posted_data(request), instance=member, initial=initial, label_suffix="")
    if not form.is_valid():
        return render(request, "portal/settings.html", {"form": form})
    if form.has_changed():
        member.save(update_fields=[name for name in form.changed_data if name != "summary"])
        if form.cleaned_data["summary"]:
            SummaryChoice.objects.get_or_create(member=member)
        else:
            summary_choice.delete()
        # The old address is told, so that a stolen password cannot change these unseen.
        changed = [form[name].label for name in form.changed_data]
        outbox.enqueue_template(
            old_address,
            "Your settings have changed",
            "settings_changed",
            account=caller.account,
            changed=changed,
        )
    messages.success(request, "Your settings are saved.")
    return redirect("portal:settings")


@for_managers
@transaction.atomic
def prefixes(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the member's prefixes and requests, and take a request if none is open."""
    member = caller.member()
    form = RequestForm(posted_data(request))
    waiting = member.prefix_requests.filter(state=PrefixRequest.State.OPEN).exists()
    if form.is_valid() and not waiting:
        asked = member.prefix_requests.create(reason=form.cleaned_data["reason"])
        outbox.enqueue_for_staff(f"{member} asks for a prefix", "prefix_requested", asked=asked)
        messages.success(
            request, f"Your request is with the agency. The answer goes to {member.email}."
        )
        return redirect("portal:prefixes")
    context = {
        "form": None if waiting else form,
        "prefixes": member.prefixes.all(),
        "requests": member.prefix_requests.select_related("prefix")[:_LISTED_REQUESTS],
    }
    return render(request, "portal/prefixes.html", context)

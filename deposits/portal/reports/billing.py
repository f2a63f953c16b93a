"""A member's statement for a period, and its billing contact."""

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from deposits.billing import periods, statements
from deposits.mail import outbox
from deposits.models import BillingContact
from deposits.portal.access import for_managers, for_members
from ra.members.authentication import Caller
from ra.members.models import Member
from ra.web.forms import posted_data
from ra.web.spreadsheets import csv_download


class ContactForm(forms.ModelForm[BillingContact]):
    """Whom the member's statements are addressed to."""

    class Meta:
        model = BillingContact
        fields = ["name", "email", "address", "tax_number", "reference"]
        widgets = {"address": forms.Textarea({"rows": 4})}


@for_members
def statement(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show the member's statement for a period, to print, or download it as CSV."""
    form = periods.form_for(request)
    found = None
    if form.is_valid():
        [found] = statements.statements([caller.member()], **form.cleaned_data)
        if "csv" in request.GET:
            name = f"statement-{found.first}-{found.last}.csv"
            return csv_download(name, statements.as_rows([found]))
    context = {"form": form, "periods": periods.usual(), "statement": found}
    return render(request, "portal/reports/statement.html", context)


@for_managers
@transaction.atomic
def contact(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show and save the billing contact. A change is reported by mail, as any setting's is."""
    members = Member.objects.all()
    if request.method == "POST":
        # Two first saves at once would otherwise both add a contact.
        members = members.select_for_update(no_key=True)
    member = members.get(pk=caller.member().pk)
    stored = BillingContact.objects.filter(member=member).first() or BillingContact(member=member)
    form = ContactForm(posted_data(request), instance=stored, label_suffix="")
    if not form.is_valid():
        return render(request, "portal/reports/billing_contact.html", {"form": form})
    if form.has_changed():
        form.save()
        outbox.enqueue_template(
            member.email,
            "Your settings have changed",
            "settings_changed",
            account=caller.account,
            changed=["Billing contact"],
        )
    messages.success(request, "The billing contact is saved.")
    return redirect("portal:statement")

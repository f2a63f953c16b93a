"""A member's colleagues and API keys."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from deposits.mail import invitations
from deposits.portal.access import for_managers, for_viewers
from ra.members import enrolment
from ra.members.authentication import Caller
from ra.members.models import Account, ApiKey, Member, Prefix, Role
from ra.web.api import ProblemError
from ra.web.forms import Form, Text, posted_data


class InvitationForm(Form):
    """The address, the login and the role of a colleague to invite."""

    email = forms.EmailField(label="Their mail address", max_length=254)
    login = forms.CharField(label="Their login", validators=[enrolment.check_login])
    role = forms.ChoiceField(
        label="Their role", choices=Role.choices, initial=Role.DEPOSITOR, required=False
    )

    def clean_role(self) -> str:
        """Make a manager if no role is sent, as scripts that post this form expect."""
        return self.cleaned_data["role"] or Role.MANAGER


class KeyForm(Form):
    """The label of a new API key, and the prefix to which it is limited, if any."""

    label = Text(label="What will use it", max_length=100, help_text="Such as your journal's site.")
    prefix = forms.ModelChoiceField(  # type: ignore[assignment]
        Prefix.objects.none(), label="Limit it to", required=False, empty_label="No limit"
    )

    def __init__(self, data: Any, member: Member) -> None:
        super().__init__(data)
        self.fields["prefix"].queryset = member.prefixes.all()  # type: ignore[attr-defined]
        self.usable = ApiKey.objects.filter(
            account__member=member, account__is_active=True, revoked_at=None
        )

    def clean_label(self) -> str:
        """Refuse a label that is in use, so that a reload makes no second key."""
        label: str = self.cleaned_data["label"]
        if self.usable.filter(label=label).exists():
            raise forms.ValidationError(
                "You have a key of this name; revoke it, or choose another."
            )
        return label


@for_managers
def colleagues(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List the member's accounts, and invite a colleague."""
    member = caller.member()
    form = InvitationForm(posted_data(request))
    if form.is_valid():
        account = invitations.invite(member, **form.cleaned_data, inviter=caller.account.username)
        if invitations.was_diverted(account):
            messages.warning(
                request,
                "You have reached today's limit on mail to new addresses, so the invitation goes "
                f"to your membership's own address. Please pass it on to {account.email}.",
            )
        else:
            messages.success(request, f"An invitation is on its way to {account.email}.")
        return redirect("portal:colleagues")
    context = {
        "form": form,
        "accounts": member.accounts.filter(is_active=True),
        "roles": Role.choices,
    }
    return render(request, "portal/colleagues.html", context)


@for_managers
@require_POST
def change_role(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Give a colleague, or oneself, another role."""
    account = get_object_or_404(caller.member().accounts, pk=number, is_active=True)
    account.role = request.POST.get("role", "")
    if account.role not in Role.values:
        raise ProblemError(400, "bad-role", "Choose a role: viewer, depositor or manager.")
    _save_colleague(account, "role")
    messages.success(request, f"{account} is now a {account.role}.")
    if account == caller.account and not account.can_manage:
        return redirect("portal:home")
    return redirect("portal:colleagues")


@for_managers
@require_POST
def remove(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Deactivate a colleague's account. One's own and those of staff cannot be removed."""
    others = caller.member().accounts.filter(is_staff=False).exclude(pk=caller.account.pk)
    account = get_object_or_404(others, pk=number)
    account.is_active = False
    _save_colleague(account, "is_active")
    messages.success(
        request, f"{account} can no longer sign in, and their API keys no longer work."
    )
    return redirect("portal:colleagues")


@for_viewers
def keys(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """List API keys, and make one that has the caller's role. Its secret is shown only once."""
    member = caller.member()
    form = KeyForm(posted_data(request), member)
    secret = ""
    if form.is_valid():
        key = ApiKey(account=caller.account, **form.cleaned_data)
        # The secret goes into this response, because a flash message would pass through a cookie.
        secret = key.generate()
        key.save()
        form = KeyForm(None, member)
    listed = form.usable & _keys_in_care_of(caller)
    context = {
        "form": form,
        "secret": secret,
        "keys": listed.select_related("account", "prefix").order_by("-pk"),
    }
    return render(request, "portal/keys.html", context)


@for_viewers
@require_POST
def revoke(request: HttpRequest, caller: Caller, number: int) -> HttpResponseBase:
    """Revoke an API key."""
    key = get_object_or_404(_keys_in_care_of(caller), pk=number)
    key.revoked_at = key.revoked_at or timezone.now()
    key.save(update_fields=["revoked_at"])
    messages.success(request, f"The key {key} no longer works.")
    return redirect("portal:keys")


def _keys_in_care_of(caller: Caller) -> QuerySet[ApiKey]:
    """Return all the member's keys for a manager, and for anyone else their own."""
    if caller.account.can_manage:
        return ApiKey.objects.filter(account__member=caller.member())
    return ApiKey.objects.filter(account=caller.account)


@transaction.atomic
def _save_colleague(account: Account, field: str) -> None:
    """Save one field of the account. Raises ProblemError (409) if no manager would be left."""
    try:
        account.check_manager_remains()
    except forms.ValidationError as error:
        raise ProblemError(409, "last-manager", error.messages[0]) from None
    account.save(update_fields=[field])

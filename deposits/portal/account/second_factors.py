"""The second factor of a member's account: giving its code, and turning it on and off."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import authenticate
from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from deposits.mail import outbox
from deposits.portal.access import for_viewers
from ra.members import recovery_codes
from ra.members.authentication import Caller
from ra.members.models import Account
from ra.staff import second_factor
from ra.web.forms import Form, posted_data


class PasswordForm(Form):
    """Asks for the password again, so that a passer-by cannot lock the account's owner out."""

    password = forms.CharField(
        label="Your password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(posted_data(request))
        self.request = request

    def clean_password(self) -> None:
        """Check it as the sign-in page does, with the same limit on guesses."""
        login, password = self.request.user.get_username(), self.cleaned_data["password"]
        if authenticate(self.request, username=login, password=password) is None:
            raise forms.ValidationError("This is not your password; type it again.")


@never_cache
@transaction.atomic
def code(request: HttpRequest) -> HttpResponseBase:
    """Ask for the code after the password, and lead on to the page that was wanted."""
    account = request.user
    device = None
    if isinstance(account, Account) and second_factor.is_owed(request):
        device = second_factor.locked_device(account)
    if device is None:
        return redirect("portal:home")
    form = second_factor.CodeOrRecoveryForm(posted_data(request))
    if form.is_valid() and second_factor.check_code(form, device):
        second_factor.verify_session(request, device)
        return redirect(second_factor.next_path(request, "portal:home"))
    return render(request, "portal/code.html", {"form": form})


@for_viewers
@transaction.atomic
def manage(request: HttpRequest, caller: Caller) -> HttpResponseBase:
    """Show whether the second factor is on, and take the next step in turning it on or off."""
    account = caller.account
    if account.is_staff:
        return redirect("admin:second-factor")
    if device := second_factor.locked_device(account):
        return _change(request, account, device)
    pending = second_factor.pending_device(request, account)
    if pending and "code" in request.POST:
        return _finish(request, account, pending)
    form = PasswordForm(request)
    if not form.is_valid():
        return _page(request, step="off", form=form)
    device = pending or second_factor.start_set_up(request, account)
    return _set_up_page(request, device, second_factor.CodeForm())


def _finish(request: HttpRequest, account: Account, device: TOTPDevice) -> HttpResponseBase:
    """Turn the second factor on if the app's first code is right, and show the recovery codes."""
    form = second_factor.CodeForm(request.POST)
    if not (form.is_valid() and second_factor.check_code(form, device)):
        return _set_up_page(request, device, form)
    second_factor.finish_set_up(device)
    second_factor.verify_session(request, device)
    _report(account, "on")
    return _page(request, step="codes", codes=recovery_codes.renew(device))


def _change(request: HttpRequest, account: Account, device: TOTPDevice) -> HttpResponseBase:
    """Turn the second factor off, or make new recovery codes. Either takes a code."""
    form = second_factor.CodeOrRecoveryForm(posted_data(request))
    if not (form.is_valid() and second_factor.check_code(form, device)):
        return _page(request, step="on", form=form, unused=device.recovery_codes.count())
    if "off" not in request.POST:
        return _page(request, step="codes", codes=recovery_codes.renew(device))
    device.delete()
    _report(account, "off")
    messages.success(request, "Your second factor is off. Your password alone signs you in.")
    return redirect("portal:second-factor")


def _report(account: Account, state: str) -> None:
    if account.email:
        subject = f"Your second factor is {state}"
        outbox.enqueue_template(
            account.email, subject, "second_factor_changed", account=account, state=state
        )


def _set_up_page(request: HttpRequest, device: TOTPDevice, form: Form) -> HttpResponseBase:
    return _page(request, step="scan", form=form, **second_factor.set_up_context(device))


def _page(request: HttpRequest, **context: Any) -> HttpResponseBase:
    return render(request, "portal/second_factor.html", context)

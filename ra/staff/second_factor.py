"""TOTP for staff: setting it up, and asking for a code after the password."""

import base64
from collections.abc import Callable
from functools import wraps
from typing import Any

import django_otp
import qrcode
import qrcode.image.svg
from django import forms
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members.models import Account
from ra.staff.base import log_action
from ra.web.forms import Form, posted_data


class CodeForm(Form):
    """Asks for a TOTP code."""

    code = forms.CharField(
        label="The six-digit code from your authenticator app",
        max_length=20,
        widget=forms.TextInput(
            {"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}
        ),
    )


def is_owed(request: HttpRequest) -> bool:
    """Return whether this is a member of staff who has given a password, but not yet the code."""
    account = request.user
    return (
        isinstance(account, Account)
        and account.is_staff
        and not account.is_verified()  # type: ignore[attr-defined]
        and account.needs_second_factor
    )


def required(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Decorate a view outside the admin, so that staff who owe a code are asked for it first."""

    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if is_owed(request):
            return redirect_to_login(request.get_full_path(), "admin:second-factor")
        return view(request, **arguments)

    return guarded


def check_code(form: forms.BaseForm, device: TOTPDevice) -> bool:
    """Use up the form's code, or add an error to the form. The device's row must be locked."""
    is_allowed, _ = device.verify_is_allowed()
    if not is_allowed:
        form.add_error("code", "There have been too many wrong codes; wait a little.")
        return False
    if not device.verify_token(form.cleaned_data["code"].replace(" ", "")):
        form.add_error("code", "This code is wrong or used; wait for the next one.")
        return False
    return True


@never_cache
@transaction.atomic
def second_factor(request: HttpRequest) -> HttpResponse:
    """Ask for the code if one is owed and a device is set up. Otherwise, set up a new device."""
    account = request.user
    if not (isinstance(account, Account) and account.is_staff):
        return redirect("admin:login")
    devices = TOTPDevice.objects.select_for_update().filter(user=account)
    device = devices.filter(confirmed=True).first() if is_owed(request) else None
    if device is None:
        # Its secret belongs to this session, so that whoever saw an earlier one gains nothing.
        pending = devices.filter(confirmed=False, pk=request.session.get("new_device")).first()
        device = pending or devices.create(user=account, name="Authenticator app", confirmed=False)
        request.session["new_device"] = device.pk
    form = CodeForm(posted_data(request))
    if form.is_valid() and check_code(form, device):
        return _finish_sign_in(request, account, device)
    context: dict[str, Any] = {"form": form}
    if not device.confirmed:
        context |= _setup_context(device)
    return render(request, "admin/second_factor.html", context)


def _finish_sign_in(request: HttpRequest, account: Account, device: TOTPDevice) -> HttpResponse:
    """Mark the session as verified, and redirect. A new device replaces the account's others."""
    if not device.confirmed:
        TOTPDevice.objects.filter(user=account).exclude(pk=device.pk).delete()
        device.confirmed = True
        device.save()
        log_action(account, account, "Set up a second factor.")
        messages.success(request, "From now on, signing in takes a code from this app.")
    request.session.cycle_key()
    django_otp.login(request, device)
    next_path = request.GET.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(next_path, None) and next_path.startswith("/")
    return redirect(next_path if is_ours else reverse("admin:index"))


def _setup_context(device: TOTPDevice) -> dict[str, str]:
    """Return a new device's secret for its set-up page, as text and as a QR code."""
    image = qrcode.make(device.config_url, image_factory=qrcode.image.svg.SvgPathFillImage)
    return {
        "secret": base64.b32encode(device.bin_key).decode(),
        "image": "data:image/svg+xml;base64," + base64.b64encode(image.to_string()).decode(),
    }

"""TOTP: setting it up, and asking for a code after the password. The portal shares these steps."""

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
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from ra.members import recovery_codes
from ra.members.models import Account
from ra.staff.base import log_action
from ra.web.forms import Form, posted_data

# The key under which a session keeps the id of the device that it is setting up.
_NEW_DEVICE = "new_device"


class CodeForm(Form):
    """Asks for a TOTP code."""

    code = forms.CharField(
        label="The six-digit code from your authenticator app",
        max_length=20,
        widget=forms.TextInput(
            {"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}
        ),
    )


class CodeOrRecoveryForm(Form):
    """Asks for a TOTP code, or one of the recovery codes that members' accounts have."""

    code = forms.CharField(
        label="The six-digit code from your authenticator app",
        help_text="If you do not have the app, type one of your recovery codes.",
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
    )


def is_owed(request: HttpRequest) -> bool:
    """Return whether the session's account has given its password, and has yet to give a code."""
    account = request.user
    return (
        isinstance(account, Account)
        and not account.is_verified()  # type: ignore[attr-defined]
        and account.needs_second_factor
    )


def required(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Decorate a view outside the admin, so that whoever owes a code is asked for it first."""

    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if is_owed(request):
            page = "admin:second-factor" if request.user.is_staff else "portal:code"
            return redirect_to_login(request.get_full_path(), page)
        return view(request, **arguments)

    return guarded


def check_code(form: forms.BaseForm, device: TOTPDevice) -> bool:
    """Use up the form's code, or add an error to the form. The device's row must be locked."""
    is_allowed, _ = device.verify_is_allowed()
    if not is_allowed:
        form.add_error("code", "There have been too many wrong codes; wait a little.")
        return False
    if recovery_codes.use(device, form.cleaned_data["code"]):
        device.throttle_reset()
        return True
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
    device = locked_device(account) if is_owed(request) else None
    if device is None:
        device = pending_device(request, account) or start_set_up(request, account)
    form = CodeForm(posted_data(request))
    if form.is_valid() and check_code(form, device):
        if not device.confirmed:
            finish_set_up(device)
            log_action(account, account, "Set up a second factor.")
            messages.success(request, "From now on, signing in takes a code from this app.")
        verify_session(request, device)
        return redirect(next_path(request, "admin:index"))
    context: dict[str, Any] = {"form": form}
    if not device.confirmed:
        context |= set_up_context(device)
    return render(request, "admin/second_factor.html", context)


def locked_device(account: Account) -> TOTPDevice | None:
    """Return the device that the account uses, locked until the transaction ends."""
    device: TOTPDevice | None = _devices(account).filter(confirmed=True).first()
    return device


def pending_device(request: HttpRequest, account: Account) -> TOTPDevice | None:
    """Return the device that this session has begun to set up, locked likewise."""
    pending = _devices(account).filter(confirmed=False, pk=request.session.get(_NEW_DEVICE))
    device: TOTPDevice | None = pending.first()
    return device


def start_set_up(request: HttpRequest, account: Account) -> TOTPDevice:
    """Make a device. Only this session can finish it, so whoever saw an earlier one gains nothing."""
    device: TOTPDevice = TOTPDevice.objects.create(
        user=account, name="Authenticator app", confirmed=False
    )
    request.session[_NEW_DEVICE] = device.pk
    return device


def finish_set_up(device: TOTPDevice) -> None:
    """Put a device in use, in place of its account's others."""
    TOTPDevice.objects.filter(user=device.user).exclude(pk=device.pk).delete()
    device.confirmed = True
    device.save()


def verify_session(request: HttpRequest, device: TOTPDevice) -> None:
    """Note that the session has given a code."""
    request.session.cycle_key()
    django_otp.login(request, device)


def next_path(request: HttpRequest, default_route: str) -> str:
    """Return the page that was wanted before the code, if it is one of this site's."""
    path = request.GET.get("next", "")
    if url_has_allowed_host_and_scheme(path, None) and path.startswith("/"):
        return path
    return reverse(default_route)


def set_up_context(device: TOTPDevice) -> dict[str, str]:
    """Return a new device's secret for its set-up page, as text and as a QR code."""
    image = qrcode.make(device.config_url, image_factory=qrcode.image.svg.SvgPathFillImage)
    return {
        "secret": base64.b32encode(device.bin_key).decode(),
        "image": "data:image/svg+xml;base64," + base64.b64encode(image.to_string()).decode(),
    }


def _devices(account: Account) -> QuerySet[TOTPDevice]:
    devices: QuerySet[TOTPDevice] = TOTPDevice.objects.select_for_update().filter(user=account)
    return devices

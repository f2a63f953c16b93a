"""Tells whether a browser's session counts as a login."""

from django.contrib.auth import get_user
from django.http import HttpRequest
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.models import Device

from ra.members.models import Account


def is_signed_in(request: HttpRequest) -> bool:
    """Return whether the session has an active account, and its code if it needs one.

    This reads the session, because an API view replaces `request.user`.
    """
    account = get_user(request)
    if not isinstance(account, Account):
        return False
    if not account.needs_second_factor:
        return True
    device_id = request.session.get(DEVICE_ID_SESSION_KEY)
    return bool(device_id) and Device.from_persistent_id(device_id) is not None

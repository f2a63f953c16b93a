"""Codes that stand in, once each, for an authenticator app that is lost."""

import hashlib

from django.db import models
from django.utils.crypto import get_random_string
from django_otp.plugins.otp_totp.models import TOTPDevice

_CODES = 10
# Without the characters that are mistaken for each other on paper.
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"
_GROUPS = 3
_GROUP_LENGTH = 4


class RecoveryCode(models.Model):
    """One unused code. Only its digest is kept, and it goes when its device does."""

    device = models.ForeignKey(TOTPDevice, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Recovery code of {self.device.user}"


def renew(device: TOTPDevice) -> list[str]:
    """Replace the device's codes, and return the new ones for the one time that they are shown."""
    codes = [
        "-".join(get_random_string(_GROUP_LENGTH, _ALPHABET) for _ in range(_GROUPS))
        for _ in range(_CODES)
    ]
    RecoveryCode.objects.filter(device=device).delete()
    RecoveryCode.objects.bulk_create(
        RecoveryCode(device=device, digest=_digest_of(code)) for code in codes
    )
    return codes


def use(device: TOTPDevice, code: str) -> bool:
    """Use up a code, and return whether it was one of the device's."""
    deleted, _ = RecoveryCode.objects.filter(device=device, digest=_digest_of(code)).delete()
    return bool(deleted)


def _digest_of(code: str) -> str:
    typed = "".join(filter(str.isalnum, code.lower()))
    return hashlib.sha256(typed.encode()).hexdigest()

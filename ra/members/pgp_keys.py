"""Reads and validates the PGP public keys that members register."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from pysequoia import Cert


def read_keys(armoured: str) -> list[Cert]:
    """Return the keys in an armoured text. There may be several, as while a member changes keys."""
    return Cert.split_bytes(armoured.encode()) if armoured.strip() else []


def why_unusable(key: Cert) -> str | None:
    """Return why a key cannot sign today, in words that follow "This key", or None if it can."""
    if key.is_revoked:
        return "is revoked"
    if key.expiration and key.expiration <= timezone.now():
        return f"expired on {key.expiration:%Y-%m-%d}"
    return None


def validate_public_key(armoured: str) -> None:
    """Raise ValidationError unless the text holds a usable public key, and no secret one."""
    advice = "Paste the output of gpg --armor --export YOUR-ADDRESS."
    try:
        keys = read_keys(armoured)
        reasons = [why_unusable(key) for key in keys]
    except RuntimeError:
        keys = []
    if not keys:
        raise ValidationError(f"This is not a PGP public key that we can read. {advice}")
    if "PRIVATE KEY BLOCK" in armoured:
        raise ValidationError(f"This is a secret key, which must stay with you. {advice}")
    if all(reasons):
        raise ValidationError(f"This key {reasons[0]}. Extend it, or register another.")

"""Says how to reach the agency, for every message that sends someone there."""

from django.conf import settings


def where() -> str:
    """Return the words that follow "ask the agency", such as "at help@example.org"."""
    if settings.RA_CONTACT_EMAIL:
        return f"at {settings.RA_CONTACT_EMAIL}"
    return f"(see {settings.RA_BASE_URL}/help#contact)"

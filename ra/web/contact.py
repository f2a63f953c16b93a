"""Says how to reach the agency, for every message that sends someone there."""

from django.conf import settings


def where() -> str:
    """Return the words that follow "ask the agency", such as "at help@example.org"."""
    if settings.RA_CONTACT_EMAIL:
        return f"at {settings.RA_CONTACT_EMAIL}"
    return f"(see {settings.RA_BASE_URL}/help#contact)"


def how() -> str:
    """Return a sentence to end a message that has said what to ask the agency for."""
    if settings.RA_CONTACT_EMAIL:
        return f"Its address is {settings.RA_CONTACT_EMAIL}."
    return f"See {settings.RA_BASE_URL}/help#contact for its address."

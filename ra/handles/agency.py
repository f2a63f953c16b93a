"""The agency's own DOI name, which every declaration gives.

It resolves to the site and has a party's declaration, both made from the settings. If a party is
deposited under the name, that record is served in their place.
"""

from django.conf import settings
from django.utils import timezone

from ra.handles.models import Agency
from ra.handles.values import HandleValue, Values
from schemas.model.kernel import Name, Party
from schemas.names import key_of


def is_own_name(name: str) -> bool:
    """Return whether this is the agency's DOI name."""
    return key_of(name) == key_of(settings.RA_DOI)


def values() -> Values:
    """Return the handle values of the agency's DOI."""
    at = int(stored().changed_at.timestamp())
    return (
        HandleValue(1, "URL", f"{settings.RA_BASE_URL}/", at),
        HandleValue(2, "DESC", settings.RA_NAME, at),
    )


def party() -> Party:
    """Return the kernel of the agency's DOI."""
    names = (Name(settings.RA_NAME, "PrincipalName"),)
    return Party(names, "Organization", ("RegistrationAgency",))


def stored() -> Agency:
    """Return the database's copy of the settings, which says when they last changed."""
    return Agency.objects.first() or Agency(changed_at=timezone.now())


def store_settings(using: str) -> None:
    """Copy the agency's name, DOI and address into the database, where the SQL views read them."""
    wanted: dict[str, object] = {
        "name": settings.RA_NAME,
        "key": key_of(settings.RA_DOI),
        "base_url": settings.RA_BASE_URL,
    }
    row, is_new = Agency.objects.using(using).get_or_create(pk=1, defaults=wanted)
    if not is_new and any(getattr(row, field) != value for field, value in wanted.items()):
        if row.name != settings.RA_NAME:
            wanted["issue_number"] = row.issue_number + 1
        Agency.objects.using(using).update(changed_at=timezone.now(), **wanted)

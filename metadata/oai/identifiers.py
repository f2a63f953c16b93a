"""Which DOI each of a feed's OAI identifiers stands for.

A deleted record is sent with its identifier alone, and that need not hold the DOI at all.
"""

from collections.abc import Mapping
from hashlib import sha256

from django.db.models import Exists, OuterRef, QuerySet

from metadata.models import Declaration, Mirror, MirroredIdentifier
from schemas.names import key_of


def remember(mirror: Mirror, dois: Mapping[str, str]) -> set[str]:
    """Store the DOI of each identifier. Return the keys that these stood for before."""
    earlier = forget(mirror, list(dois))
    MirroredIdentifier.objects.bulk_create(
        MirroredIdentifier(mirror=mirror, digest=_digest(identifier), key=key_of(doi))
        for identifier, doi in dois.items()
    )
    return set(earlier)


def forget(mirror: Mirror, identifiers: list[str]) -> list[str]:
    """Remove these identifiers. Return the DOI's key for each one that was known."""
    known = MirroredIdentifier.objects.filter(
        mirror=mirror, digest__in=[_digest(identifier) for identifier in identifiers]
    )
    keys = list(known.values_list("key", flat=True))
    known.delete()
    return keys


def unidentified(mirror: Mirror) -> QuerySet[Declaration]:
    """Return the mirror's declarations that no stored identifier stands for."""
    named = MirroredIdentifier.objects.filter(mirror=mirror, key=OuterRef("mirrored_key"))
    return Declaration.objects.filter(~Exists(named), mirror=mirror, mirrored_key__isnull=False)


def _digest(identifier: str) -> str:
    return sha256(identifier.encode()).hexdigest()

"""Finds declarations by DOI name: ours first, then those mirrored from other agencies."""

from collections.abc import Iterable

from metadata import costs
from metadata.matching import candidates
from metadata.models import Declaration
from schemas.names import key_of


def declarations_named(names: Iterable[str]) -> list[Declaration]:
    """Return the declarations of those of the names that have one, and charge for reading them."""
    ids = candidates.named({key_of(name) for name in names}).values()
    costs.charge_records(ids)
    return list(
        Declaration.objects.filter(id__in=ids)
        .select_related("handle__owner", "mirror")
        .defer("keys", "terms")
        .order_by("id")
    )


def declaration_named(name: str) -> Declaration | None:
    """Return the declaration of a DOI, or None if it is unknown or has no metadata."""
    return next(iter(declarations_named([name])), None)

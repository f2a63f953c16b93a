"""What a DOI cites, and what cites it."""

from django.db.models import F, QuerySet

from metadata.models import Citation, Declaration
from schemas.details import Reference


def references_of(declaration: Declaration) -> list[tuple[Reference, str | None]]:
    """Each deposited reference, with the DOI that it has been matched to so far."""
    rows = Citation.objects.filter(citing_id=declaration.id, cited__isnull=False)
    matched = dict(rows.values_list("reference", F("cited__name")))
    return [(found, matched.get(found)) for found in declaration.description.parts.references or ()]


def citers_of(declaration: Declaration) -> QuerySet[Declaration]:
    citing = Citation.objects.filter(cited_id=declaration.id).values("citing_id")
    return Declaration.objects.filter(id__in=citing).order_by("id")

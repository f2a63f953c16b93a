"""What a DOI cites, and what cites it."""

from django.db.models import F, QuerySet

from metadata import costs
from metadata.models import Citation, Declaration
from schemas.model.parts import Reference


def references_of(declaration: Declaration) -> list[tuple[Reference, str | None]]:
    """Return each deposited reference, with the DOI that it has been matched to so far."""
    rows = Citation.objects.filter(citing_id=declaration.id, cited__isnull=False)
    matched = dict(rows.values_list("reference", F("cited__name")))
    references = declaration.description.parts.references or ()
    return [(reference, matched.get(reference)) for reference in references]


def citers_of(declaration: Declaration) -> QuerySet[Declaration]:
    """Return the records that cite this one, oldest first."""
    citing = Citation.objects.filter(cited_id=declaration.id).values("citing_id")
    return Declaration.objects.filter(id__in=citing).order_by("id")


def citer_cards(declaration: Declaration, most: int, after: int = 0) -> list[Declaration]:
    """Return the first records that cite it and have ids above `after`, without their descriptions."""
    ids = list(citers_of(declaration).filter(id__gt=after).values_list("id", flat=True)[:most])
    if not ids:
        return []
    costs.charge_cards(ids)
    found = Declaration.objects.filter(id__in=ids).select_related("handle__owner", "mirror")
    return list(found.defer("description", "keys", "terms").order_by("id"))

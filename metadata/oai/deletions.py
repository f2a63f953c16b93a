"""The records that a harvester must delete: those whose metadata was public and is hidden.

Each stands in a list as a declaration that has only what a header needs. A DOI that has been hidden
from the start was never offered, and is not listed.
"""

from django.db.models import F, QuerySet

from metadata.models import Declaration, HiddenDeclaration
from ra.handles.models import Handle


def all_deleted() -> QuerySet[HiddenDeclaration]:
    """Return them with the alias `datestamp`, which a change to hidden metadata does not move."""
    once_public = HiddenDeclaration.objects.filter(public_until__isnull=False)
    return once_public.alias(datestamp=F("public_until"))


def headers(deleted: QuerySet[HiddenDeclaration], most: int) -> list[Declaration]:
    """Return the headers of the first of these. No metadata is read."""
    rows = deleted.order_by("public_until", "id").values_list(
        "id", "name", "prefix", "public_until"
    )
    found = []
    for id_, name, prefix, public_until in rows[:most]:
        assert public_until is not None
        header = Declaration(id=id_, name=name, prefix=prefix, changed_at=public_until)
        header.is_hidden = True
        found.append(header)
    return found


def header_named(name: str) -> Declaration | None:
    """Return the header of the deleted record with this DOI, or None if there is none."""
    handle = Handle.objects.named(name)
    if handle is None:
        return None
    return next(iter(headers(all_deleted().filter(id=handle.pk), 1)), None)

"""Reads metadata whether it is public or hidden, for a DOI's owner and for staff.

Hidden metadata is not in `Declaration` or in any index, so whatever reads those is safe for the
public. Call these functions only once the caller is known to be the owner or staff.
"""

from collections.abc import Collection

from metadata.index.summaries import WorkSummary
from metadata.models import Declaration, HiddenDeclaration
from ra.handles.models import Handle


def declarations_for_owner(handles: Collection[Handle]) -> dict[int, Declaration]:
    """Return the declaration of each of these DOIs that has metadata, by id. See its `is_hidden`."""
    missing = {handle.pk: handle for handle in handles if handle.has_metadata}
    found: dict[int, Declaration] = {}
    # A DOI that is published between the two queries is in neither answer, so it is sought again.
    for _ in range(2):
        found |= Declaration.objects.defer("keys", "terms").in_bulk(missing.keys() - found.keys())
        for hidden in HiddenDeclaration.objects.filter(id__in=missing.keys() - found.keys()):
            found[hidden.id] = hidden.as_declaration()
    for declaration in found.values():
        declaration.handle = missing[declaration.id]
    return found


def declaration_for_owner(handle: Handle) -> Declaration | None:
    """Return a DOI's declaration, public or hidden, or None if it has no metadata."""
    return declarations_for_owner([handle]).get(handle.pk)


def summaries_for_owner(ids: Collection[int]) -> dict[int, WorkSummary]:
    """Return the summary of each of these DOIs that has metadata, by id."""
    public = Declaration.objects.filter(id__in=ids).values_list("id", "card")
    hidden = HiddenDeclaration.objects.filter(id__in=ids).values_list("id", "card")
    return dict(public.union(hidden, all=True))

"""The declarations of the agency's own DOI names: itself, its profiles and its services."""

from datetime import date

from django.conf import settings

from metadata.dictionary import dictionary
from metadata.formats.item import Item
from ra.handles import agency
from ra.handles.profiles import models as profiles
from schemas.model.description import Description
from schemas.model.kernel import Agent, Creation, Kernel, Name


def item_of(name: str) -> Item | None:
    """Return the record of one of these names, which is derived and not stored; else None."""
    if agency.is_own_name(name):
        stored = agency.stored()
        return _item(settings.RA_DOI, agency.party(), stored.issue_number, stored.changed_at.date())
    declared = profiles.named(name)
    if declared is None:
        return None
    kernel = Creation(
        names=(Name(declared.name, "PrincipalTitle"),),
        structural_type="Abstraction",
        modes=("Visual",),
        characters=("Language",),
        types=("WebResource",),
        agents=(Agent(Name(settings.RA_NAME, "PrincipalName"), role="Publisher"),),
    )
    return _item(declared.doi, kernel, declared.issue_number, declared.changed_on)


def _item(doi: str, kernel: Kernel, issue_number: int, issued_on: date) -> Item:
    return Item(doi, Description(kernel), dictionary(), settings.RA_DOI, issue_number, issued_on)

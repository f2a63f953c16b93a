"""The works that name a party's DOI, for the party's page."""

from typing import NamedTuple

from metadata import costs
from metadata.formats.item import Item
from metadata.index.entries import link_key
from metadata.models import Declaration, Lookup
from metadata.status import RecordStatus, with_statuses
from schemas.model.description import Description
from schemas.model.kernel import Creation
from schemas.names import as_typed, key_of

PAGE_SIZE = 50


class PartyWorks(NamedTuple):
    """One page of a party's works."""

    # Under each role that the party has, the works with their status.
    by_role: dict[str, list[tuple[Declaration, RecordStatus]]]
    # The `after` of the next page, if there is one.
    next_after: int | None


def works_of(party: Item, after: int = 0) -> PartyWorks:
    """Return the first works with ids above `after`. Raises ProblemError if they cost too much."""
    key = key_of(party.doi)
    relators = party.dictionary.with_narrower("relator", "HasContributor")
    rows = Lookup.objects.filter(key=link_key(key), declaration_id__gt=after)
    ordered = rows.order_by("declaration_id").values_list("declaration_id", flat=True)
    ids = list(ordered[: PAGE_SIZE + 1])
    shown = ids[:PAGE_SIZE]
    costs.charge_records(shown)
    found = Declaration.objects.filter(id__in=shown).select_related("handle__owner", "mirror")
    by_role: dict[str, list[tuple[Declaration, RecordStatus]]] = {}
    for declaration, status in with_statuses(list(found.defer("keys", "terms").order_by("id"))):
        for role in _roles_in(declaration.description, key, relators):
            by_role.setdefault(role, []).append((declaration, status))
    return PartyWorks(by_role, shown[-1] if len(ids) > PAGE_SIZE else None)


def _roles_in(description: Description, party_key: str, relators: set[str]) -> list[str]:
    """Return the roles in which a record names the party: as an agent, or with such a relator."""
    named = [
        (relation.target, relation.relator.removeprefix("Has"))
        for relation in description.parts.relations or ()
        if relation.relator in relators
    ]
    if isinstance(kernel := description.stored_kernel, Creation):
        for agent in kernel.agents:
            if agent.identifier:
                named.append((agent.identifier.text, agent.role or "Creator"))
    return list(dict.fromkeys(role for doi, role in named if key_of(as_typed(doi)) == party_key))

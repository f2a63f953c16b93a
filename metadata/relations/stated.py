"""Lists the relations that a record states, in its kernel or its parts. Pure functions."""

from collections.abc import Iterator
from typing import NamedTuple

from schemas import names
from schemas.dictionary import Dictionary
from schemas.model.conversions.kernel_to_work import principal_name
from schemas.model.description import Description
from schemas.model.kernel import Creation, Identifier, Kernel
from schemas.model.parts import Parts

_NEW_VERSIONS = ("new_version", "new_edition")


class StatedRelation(NamedTuple):
    """A relation from a record to something else."""

    relator: str
    # The other end, by identifier and by name. Either may be empty.
    target: str
    scheme: str
    name: str = ""

    @property
    def doi(self) -> str | None:
        return self.target if self.scheme == "doi" else None


def relations_in(description: Description, dictionary: Dictionary) -> list[StatedRelation]:
    """Return each relation that the record states, once, with the dictionary's relator for it."""
    found = [*_in_kernel(description.kernel, dictionary), *_in_parts(description.parts)]
    return list(dict.fromkeys(found))


def related_dois(description: Description) -> list[str]:
    """Return the DOIs that the record links to. Every deposit needs them, so no kernel is derived."""
    kernel, parts = description.stored_kernel, description.parts
    if kernel is None:
        containers = description.work.containers
        found = [whole.doi for whole in containers if whole.doi and whole.genre != "journal-volume"]
    else:
        identifiers = [identifier for link in kernel.links for identifier in link.identifiers]
        if isinstance(kernel, Creation):
            identifiers += [agent.identifier for agent in kernel.agents if agent.identifier]
        found = [identifier.text for identifier in identifiers if identifier.type == "DOI"]
    if parts.relations:
        found += [relation.target for relation in parts.relations if relation.scheme == "doi"]
    if parts.crossmark:
        found += [update.doi for update in parts.crossmark.updates]
    return [*dict.fromkeys(map(names.as_typed, found))] if found else found


def _in_kernel(kernel: Kernel, dictionary: Dictionary) -> Iterator[StatedRelation]:
    """Yield the kernel's links and its agents. A publisher counts only if it has a DOI."""
    roles = "creationToCreationLinkRole" if isinstance(kernel, Creation) else "partyToPartyLinkRole"
    for link in kernel.links:
        relator = dictionary.mapped(roles, link.role or link.linked_role, "relator")
        relator = relator or "IsRelatedTo"
        if not link.role:  # It gives the role of the other end.
            relator = dictionary.inverse(relator)
        name = principal_name(link.names).value if link.names else ""
        yield StatedRelation(relator, *_target_and_scheme(link.identifiers), name)
    if not isinstance(kernel, Creation):
        return
    for agent in kernel.agents:
        target, scheme = _target_and_scheme((agent.identifier,) if agent.identifier else ())
        if agent.role != "Publisher" or scheme == "doi":
            relator = dictionary.mapped("agentRole", agent.role, "relator")
            yield StatedRelation(relator, target, scheme, agent.name.value if agent.name else "")


def _in_parts(parts: Parts) -> Iterator[StatedRelation]:
    """Yield the deposited relations, and a relation for each Crossmark update."""
    for relation in parts.relations or ():
        target = names.as_typed(relation.target) if relation.scheme == "doi" else relation.target
        yield StatedRelation(relation.relator, target, relation.scheme, relation.description)
    if parts.crossmark:
        for update in parts.crossmark.updates:
            relator = "IsUpdatedVersionOf" if update.type in _NEW_VERSIONS else "IsNoticeAbout"
            yield StatedRelation(relator, names.as_typed(update.doi), "doi")


def _target_and_scheme(identifiers: tuple[Identifier, ...]) -> tuple[str, str]:
    """Return the DOI among these identifiers, or else the first of them, with its scheme."""
    for identifier in identifiers:
        if identifier.type == "DOI":
            return names.as_typed(identifier.text), "doi"
    for identifier in identifiers:
        if identifier.type != "EditionNumber":
            return identifier.text, identifier.type.lower()
    return "", ""

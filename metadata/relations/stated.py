"""The relations that one description states, whichever element states them. Pure functions."""

from collections.abc import Iterator
from typing import NamedTuple

from schemas import names
from schemas.dictionary import Dictionary
from schemas.model.conversions.kernel_to_work import principal_name
from schemas.model.description import Description
from schemas.model.kernel import Creation, Identifier

_NEW_VERSIONS = ("new_version", "new_edition")


class StatedRelation(NamedTuple):
    relator: str
    # The other end, by identifier and by name. Either may be empty.
    target: str
    scheme: str
    name: str = ""

    @property
    def doi(self) -> str | None:
        return self.target if self.scheme == "doi" else None


def relations_in(description: Description, dictionary: Dictionary) -> list[StatedRelation]:
    return list(dict.fromkeys(_stated(description, dictionary)))


def related_dois(description: Description) -> list[str]:
    """Quicker than `stated_in`, where the relators do not matter."""
    kernel, parts = description.stored_kernel, description.parts
    if kernel is None:
        containers = description.work.containers
        found = [one.doi for one in containers if one.doi and one.genre != "journal-volume"]
    else:
        identifiers = [one for link in kernel.links for one in link.identifiers]
        if isinstance(kernel, Creation):
            identifiers += [agent.identifier for agent in kernel.agents if agent.identifier]
        found = [one.text for one in identifiers if one.type == "DOI"]
    if parts.relations:
        found += [relation.target for relation in parts.relations if relation.scheme == "doi"]
    if parts.crossmark:
        found += [update.doi for update in parts.crossmark.updates]
    return [*dict.fromkeys(map(names.as_typed, found))] if found else found


def _stated(description: Description, dictionary: Dictionary) -> Iterator[StatedRelation]:
    kernel, parts = description.kernel, description.parts
    roles = "creationToCreationLinkRole" if isinstance(kernel, Creation) else "partyToPartyLinkRole"
    for link in kernel.links:
        relator = (
            dictionary.mapped(roles, link.role or link.linked_role, "relator") or "IsRelatedTo"
        )
        name = principal_name(link.names).value if link.names else ""
        yield StatedRelation(
            relator if link.role else dictionary.inverse(relator), *_best(link.identifiers), name
        )
    for agent in kernel.agents if isinstance(kernel, Creation) else ():
        target = _best((agent.identifier,) if agent.identifier else ())
        if agent.role != "Publisher" or target[1] == "doi":
            relator = dictionary.mapped("agentRole", agent.role, "relator")
            yield StatedRelation(relator, *target, agent.name.value if agent.name else "")
    for relation in parts.relations or ():
        target_name = (
            names.as_typed(relation.target) if relation.scheme == "doi" else relation.target
        )
        yield StatedRelation(relation.relator, target_name, relation.scheme, relation.description)
    for update in parts.crossmark.updates if parts.crossmark else ():
        relator = "IsUpdatedVersionOf" if update.type in _NEW_VERSIONS else "IsNoticeAbout"
        yield StatedRelation(relator, names.as_typed(update.doi), "doi")


def _best(identifiers: tuple[Identifier, ...]) -> tuple[str, str]:
    if doi := next((one for one in identifiers if one.type == "DOI"), None):
        return names.as_typed(doi.text), "doi"
    found = next((one for one in identifiers if one.type != "EditionNumber"), None)
    return (found.text, found.type.lower()) if found else ("", "")

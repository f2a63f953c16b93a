"""The Kernel Metadata Declaration, valid against the official 2.3 schema."""

from collections.abc import Iterable

from lxml import etree

from metadata.formats.item import Item
from metadata.formats.xml import add, add_if, as_text
from schemas.dictionary import Dictionary
from schemas.model.kernel import NAMESPACE, Creation, Identifier, Link, Name, Party
from schemas.xml.elements import Element

# The dictionary's lists for the three kinds of identifier.
_CREATION_ID = "creationIdentifierType"
_PARTY_ID = "partyIdentifierType"
_POSITION = "sequenceIdentifierType"


def write(item: Item) -> str:
    """Return the record's declaration as an XML document."""
    return as_text(element(item))


def element(item: Item) -> Element:
    """Return the record's declaration as a <kernelMetadata> element."""
    kernel = item.description.kernel
    writer = _Writer(item.dictionary)
    root = etree.Element(f"{{{NAMESPACE}}}kernelMetadata", nsmap={None: NAMESPACE})
    add(root, "referentDoiName", item.doi)
    add(root, "primaryReferentType", type(kernel).__name__)
    add(root, "registrationAgencyDoiName", item.agency)
    add(root, "issueDate", item.issued_on.isoformat())
    add(root, "issueNumber", item.issue_number)
    if isinstance(kernel, Creation):
        writer.creation(add(root, "referentCreation"), kernel)
    else:
        writer.party(add(root, "referentParty"), kernel)
    return root


class _Writer:
    """Writes a referent. A term of our own is given as its nearest official ancestor."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._official = dictionary.official

    def creation(self, body: Element, kernel: Creation) -> None:
        """Fill a <referentCreation>."""
        self._titles_and_identifiers(body, kernel.names, kernel.identifiers)
        add(body, "structuralType", kernel.structural_type)
        _add_each(body, "mode", kernel.modes)
        _add_each(body, "character", kernel.characters)
        types = (self._official("creationType", kind) for kind in kernel.types)
        _add_each(body, "type", dict.fromkeys(types))
        for agent in kernel.agents:
            holder = add(body, "principalAgent")
            self._party_names_and_identifiers(holder, (agent.name,), (agent.identifier,))
            add_if(holder, "role", self._official("agentRole", agent.role))
        for link in kernel.links:
            self._link(add(body, "linkedCreation"), link)
        add_if(body, "language", kernel.language)
        if kernel.content_language:
            holder = add(body, "languageOfReferentContent")
            add(holder, "language", kernel.content_language)
            self._term(holder, "languageOfReferentContentType", kernel.content_language_type)
        if kernel.date:
            holder = add(body, "creationDate")
            add(holder, "date", kernel.date)
            self._term(holder, "creationDateType", kernel.date_type)
        for place in kernel.places:
            holder = add(body, "creationPlace", placeType=self._official("placeType", place.type))
            add(holder, "name", place.name)
            for identifier in place.identifiers:
                self._identifier(add(holder, "placeIdentifier"), identifier, None)
            add_if(holder, "countryCode", place.country)

    def party(self, body: Element, kernel: Party) -> None:
        """Fill a <referentParty>."""
        self._party_names_and_identifiers(body, kernel.names, kernel.identifiers)
        add(body, "structuralType", kernel.structural_type)
        roles = (self._official("associatedPartyRole", role) for role in kernel.roles)
        _add_each(body, "associatedRole", roles)
        for name, day in (
            ("dateOfBirthOrFormation", kernel.began),
            ("dateOfDeathOrDissolution", kernel.ended),
        ):
            if day:
                add(add(body, name, proximity=day.proximity), "value", day.value)
        _add_each(body, "associatedTerritory", kernel.territories)
        for link in kernel.links:
            holder = add(body, "linkedParty")
            self._party_names_and_identifiers(holder, link.names, link.identifiers)
            add_if(holder, "referentPartyRole", link.role)
            add_if(holder, "linkedPartyRole", link.linked_role)

    def _link(self, holder: Element, link: Link) -> None:
        self._titles_and_identifiers(holder, link.names, link.identifiers)
        for side, role in (("referent", link.role), ("linked", link.linked_role)):
            official_role = self._official("creationToCreationLinkRole", role)
            add_if(holder, f"{side}CreationRole", official_role)
        for side, sequence in (("referent", link.sequence), ("linked", link.linked_sequence)):
            for position in sequence:
                self._identifier(
                    add(holder, f"{side}CreationSequenceIdentifier"), position, _POSITION
                )

    def _titles_and_identifiers(
        self, parent: Element, titles: tuple[Name, ...], identifiers: tuple[Identifier, ...]
    ) -> None:
        for title in titles:
            holder = add(parent, "name", primaryLanguage=title.language)
            add(holder, "value", title.value)
            add_if(holder, "subnameValue", title.subname)
            add(holder, "type", self._official("creationNameType", title.type))
        for identifier in identifiers:
            self._identifier(add(parent, "identifier"), identifier, _CREATION_ID)

    def _party_names_and_identifiers(
        self,
        parent: Element,
        names: tuple[Name | None, ...],
        identifiers: tuple[Identifier | None, ...],
    ) -> None:
        for name in filter(None, names):
            holder = add(parent, "name")
            add(holder, "value", name.value)
            add_if(holder, "language", name.language)
            add(holder, "type", self._official("partyNameType", name.type))
        for identifier in filter(None, identifiers):
            self._identifier(add(parent, "identifier"), identifier, _PARTY_ID)

    def _identifier(self, holder: Element, identifier: Identifier, value_list: str | None) -> None:
        tag = "value" if identifier.deprecated or value_list == _POSITION else "nonUriValue"
        add_if(holder, tag, identifier.value)
        for uri in identifier.uris:
            negotiates = "" if uri.negotiates is None else str(uri.negotiates).lower()
            add(
                holder,
                "uri",
                uri.value,
                returnType=uri.return_type,
                doesContentNegotiation=negotiates,
            )
        kind = self._official(value_list, identifier.type) if value_list else identifier.type
        # Where the kernel has room for it, our own term is not lost.
        own_term = identifier.type if kind != identifier.type and value_list != _PARTY_ID else ""
        qualifiers = {
            "validNamespace": identifier.namespace,
            "governingParty": identifier.governing_party,
        }
        add(holder, "type", kind, userDefinedType=identifier.user_type or own_term, **qualifiers)

    def _term(self, parent: Element, value_list: str, term: str) -> None:
        add_if(parent, value_list, self._official(value_list, term))


def _add_each(parent: Element, name: str, texts: Iterable[str]) -> None:
    for text in texts:
        add(parent, name, text)

"""Writes a kernel as <kernelMetadata>, element for element, as it was deposited."""

from lxml import etree

from schemas.model.kernel import NAMESPACE, Creation, Identifier, Kernel, Link, Name, Party
from schemas.text.characters import fit_for_xml
from schemas.text.rich import RichText
from schemas.text.rich.markup import parse
from schemas.xml.elements import Element, local_name, namespace_of


def add(parent: Element, tag: str, text: str | None = None, /, **attributes: str) -> Element:
    """Add a child in its parent's namespace, and return it. Empty attributes are left out."""
    stated = {name: fit_for_xml(value) for name, value in attributes.items() if value}
    child = etree.SubElement(parent, f"{{{namespace_of(parent)}}}{tag}", stated)
    if text:
        child.text = fit_for_xml(text)
    return child


def add_rich_text(parent: Element, tag: str, text: RichText, /, **attributes: str) -> None:
    """Add a child that holds text with markup, all in its parent's namespace."""
    source, holder = parse(text), add(parent, tag, **attributes)
    # Even empty text marks the content as mixed, which keeps it from being indented.
    holder.text = source.text or ""
    holder.extend(list(source))
    for element in holder.iterdescendants():
        element.tag = f"{{{namespace_of(holder)}}}{local_name(element)}"


def add_declaration(parent: Element, doi: str, kernel: Kernel) -> None:
    """Add the kernel as a depositor sends it: with the agency's own terms, and no issue number."""
    root = etree.SubElement(parent, f"{{{NAMESPACE}}}kernelMetadata", nsmap={None: NAMESPACE})
    add(root, "referentDoiName", doi)
    if isinstance(kernel, Creation):
        add(root, "primaryReferentType", "Creation")
        _fill_creation(add(root, "referentCreation"), kernel)
    else:
        add(root, "primaryReferentType", "Party")
        _fill_party(add(root, "referentParty"), kernel)


def _add_texts(parent: Element, tag: str, *texts: str) -> None:
    """Add one child for each text that is not empty."""
    for text in texts:
        if text:
            add(parent, tag, text)


def _fill_creation(body: Element, kernel: Creation) -> None:
    _add_titles(body, kernel.names)
    _add_identifiers(body, "identifier", kernel.identifiers)
    add(body, "structuralType", kernel.structural_type)
    _add_texts(body, "mode", *kernel.modes)
    _add_texts(body, "character", *kernel.characters)
    _add_texts(body, "type", *kernel.types)
    for agent in kernel.agents:
        holder = add(body, "principalAgent")
        if agent.name:
            _add_party_names(holder, (agent.name,))
        if agent.identifier:
            _add_identifiers(holder, "identifier", (agent.identifier,))
        _add_texts(holder, "role", agent.role)
    for link in kernel.links:
        _fill_creation_link(add(body, "linkedCreation"), link)
    _add_texts(body, "language", kernel.language)
    if kernel.content_language:
        holder = add(body, "languageOfReferentContent")
        add(holder, "language", kernel.content_language)
        _add_texts(holder, "languageOfReferentContentType", kernel.content_language_type)
    if kernel.date:
        holder = add(body, "creationDate")
        add(holder, "date", kernel.date)
        _add_texts(holder, "creationDateType", kernel.date_type)
    for place in kernel.places:
        holder = add(body, "creationPlace", placeType=place.type)
        add(holder, "name", place.name)
        _add_identifiers(holder, "placeIdentifier", place.identifiers)
        _add_texts(holder, "countryCode", place.country)


def _fill_creation_link(holder: Element, link: Link) -> None:
    _add_titles(holder, link.names)
    _add_identifiers(holder, "identifier", link.identifiers)
    _add_texts(holder, "referentCreationRole", link.role)
    _add_texts(holder, "linkedCreationRole", link.linked_role)
    _add_identifiers(holder, "referentCreationSequenceIdentifier", link.sequence, "value")
    _add_identifiers(holder, "linkedCreationSequenceIdentifier", link.linked_sequence, "value")


def _fill_party(body: Element, kernel: Party) -> None:
    _add_party_names(body, kernel.names)
    _add_identifiers(body, "identifier", kernel.identifiers)
    add(body, "structuralType", kernel.structural_type)
    _add_texts(body, "associatedRole", *kernel.roles)
    dates = {"dateOfBirthOrFormation": kernel.began, "dateOfDeathOrDissolution": kernel.ended}
    for tag, date in dates.items():
        if date:
            add(add(body, tag, proximity=date.proximity), "value", date.value)
    _add_texts(body, "associatedTerritory", *kernel.territories)
    for link in kernel.links:
        holder = add(body, "linkedParty")
        _add_party_names(holder, link.names)
        _add_identifiers(holder, "identifier", link.identifiers)
        _add_texts(holder, "referentPartyRole", link.role)
        _add_texts(holder, "linkedPartyRole", link.linked_role)


def _add_titles(parent: Element, titles: tuple[Name, ...]) -> None:
    for title in titles:
        holder = add(parent, "name", primaryLanguage=title.language)
        add(holder, "value", title.value)
        _add_texts(holder, "subnameValue", title.subname)
        add(holder, "type", title.type)


def _add_party_names(parent: Element, names: tuple[Name, ...]) -> None:
    for name in names:
        holder = add(parent, "name")
        add(holder, "value", name.value)
        _add_texts(holder, "language", name.language)
        add(holder, "type", name.type)


def _add_identifiers(
    parent: Element, tag: str, identifiers: tuple[Identifier, ...], value_tag: str = "nonUriValue"
) -> None:
    for identifier in identifiers:
        holder = add(parent, tag)
        _add_texts(holder, "value" if identifier.deprecated else value_tag, identifier.value)
        for uri in identifier.uris:
            element = add(holder, "uri", uri.value, returnType=uri.return_type)
            if uri.negotiates is not None:
                element.set("doesContentNegotiation", str(uri.negotiates).lower())
        add(
            holder,
            "type",
            identifier.type,
            userDefinedType=identifier.user_type,
            validNamespace=identifier.namespace,
            governingParty=identifier.governing_party,
        )

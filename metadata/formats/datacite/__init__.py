"""DataCite's XML, valid against schema 4.7 for any record, and its JSON.

A record that came in DataCite's form is given back as it was deposited. Any other is composed from
what a citation says of it.
"""

import json

from lxml import etree

from metadata.formats.datacite import content, deposited, people, relations
from metadata.formats.datacite.values import lang, uri
from metadata.formats.facts import OWN_DESIGNATORS
from metadata.formats.identifiers import language_tag
from metadata.formats.item import Item
from metadata.formats.xml import add, add_if, as_text
from ra.handles.values import first_url
from schemas.datacite.from_record import UNAVAILABLE
from schemas.datacite.json_writer import attributes_from
from schemas.datacite.schema import KERNEL_4, Properties
from schemas.datacite.to_record import SOURCE
from schemas.datacite.xml_reader import unchecked_properties
from schemas.datacite.xml_writer import resource_element
from schemas.model.people import Contributor, Organization
from schemas.xml.elements import Element

NAMESPACE = KERNEL_4


def write(item: Item) -> str:
    """Return the record as a <resource>."""
    if item.description.work.source == SOURCE:
        return as_text(resource_element(item.doi, deposited.properties(item)))
    return as_text(_composed(item))


def write_json(item: Item) -> str:
    """Return the record as DataCite's JSON: its attributes, with no envelope round them."""
    fields = {"id": item.link, **attributes(item), "schemaVersion": KERNEL_4}
    handle = item.declaration.handle if item.declaration else None
    if handle and (url := first_url(handle.values)):
        fields["url"] = url
    return json.dumps(fields, ensure_ascii=False, indent=2)


def attributes(item: Item) -> Properties:
    """Return the record's metadata as JSON attributes, with the publisher and affiliations as objects."""
    if item.description.work.source == SOURCE:
        properties = deposited.properties(item)
    else:
        properties = unchecked_properties(_composed(item))
    return attributes_from(item.doi, properties, item.description)


def attributes_and_xml(item: Item) -> tuple[Properties, str]:
    """Return what `attributes` and `write` do, and compose the record only once."""
    if item.description.work.source == SOURCE:
        return attributes(item), write(item)
    root = _composed(item)
    return attributes_from(item.doi, unchecked_properties(root), item.description), as_text(root)


def _composed(item: Item) -> Element:
    facts, work = item.facts, item.facts.work
    root = etree.Element(f"{{{NAMESPACE}}}resource", nsmap={None: NAMESPACE})
    add(root, "identifier", item.doi, identifierType="DOI")
    # The schema requires a creator, a publisher and a year.
    publisher = Organization(facts.server) if facts.server else facts.publisher
    stand_in = Contributor(name=publisher.name or UNAVAILABLE, organization=True)
    people.add_creators(root, facts.authors or facts.editors or [stand_in])
    content.add_titles(root, work, facts.plain_title)
    _add_publisher(root, publisher)
    year = facts.date_parts[0] if facts.date_parts else item.issued_on.year
    add(root, "publicationYear", f"{year:04}")
    add(root, "resourceType", work.type, resourceTypeGeneral=item.type_in("datacite") or "Other")

    # Each list is taken out again below if it stays empty, but it is quicker not to add it.
    if facts.subjects:
        content.add_subjects(root, facts)
    people.add_contributors(root, facts)
    content.add_dates(root, item)
    add_if(root, "language", language_tag(facts.language))
    _add_alternate_identifiers(root, item)
    relations.add_related_identifiers(root, item)
    if work.sizes or work.formats:
        content.add_sizes_and_formats(root, work)
    add_if(root, "version", work.version)
    if facts.licences:
        content.add_rights(root, facts)
    content.add_descriptions(root, item)
    if work.places:
        content.add_places(root, work)
    if facts.funding:
        people.add_funders(root, facts)
    relations.add_related_items(root, item)

    for child in root[:]:
        if not (len(child) or child.text):
            root.remove(child)
    return root


def _add_publisher(root: Element, publisher: Organization) -> None:
    attributes = lang(publisher.language)
    for identifier in publisher.identifiers[:1]:
        attributes["publisherIdentifier"] = identifier.value
        attributes["publisherIdentifierScheme"] = identifier.scheme
        attributes["schemeURI"] = uri(identifier.scheme_uri)
    add(root, "publisher", publisher.name or UNAVAILABLE, **attributes)


def _add_alternate_identifiers(root: Element, item: Item) -> None:
    """Add the work's other identifiers, under the names that its kernel gives their types."""
    work = item.facts.work
    others = {found.value for found in work.designators if found.kind not in OWN_DESIGNATORS}
    holder = add(root, "alternateIdentifiers")
    for identifier in item.description.kernel.identifiers:
        if identifier.text not in others:
            kind = identifier.user_type or identifier.type or "Other"
            add_if(holder, "alternateIdentifier", identifier.text, alternateIdentifierType=kind)
    add_if(
        holder,
        "alternateIdentifier",
        work.contract_number,
        alternateIdentifierType="ContractNumber",
    )

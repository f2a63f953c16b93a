"""Writes DataCite's properties as a <resource> of kernel-4."""

from lxml import etree

from schemas.datacite import schema
from schemas.datacite.from_record import properties_of
from schemas.datacite.schema import KERNEL_4, Node, Properties
from schemas.model.description import Description
from schemas.text.characters import fit_for_xml
from schemas.xml.elements import Element

_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
_SCHEMA_LOCATION = f"{KERNEL_4} https://schema.datacite.org/meta/kernel-4/metadata.xsd"


def write_xml(doi: str, description: Description) -> str:
    """Return a record that came in DataCite's form, or a draft, as an XML file."""
    root = resource_element(doi, properties_of(description))
    declaration = '<?xml version="1.0" encoding="UTF-8"?>\n'
    return declaration + etree.tostring(root, encoding=str, pretty_print=True)


def resource_element(doi: str, properties: Properties) -> Element:
    """Return the <resource>. It is valid unless it is a draft that lacks a required property."""
    root = etree.Element(f"{{{KERNEL_4}}}resource", nsmap={None: KERNEL_4, "xsi": _INSTANCE})
    root.set(f"{{{_INSTANCE}}}schemaLocation", _SCHEMA_LOCATION)
    for node in schema.RESOURCE.children:
        if node is schema.IDENTIFIER:
            _add_child(root, node, {"doi": doi, "identifierType": "DOI"})
        elif (node.key or node.tag) in properties:
            _add_child(root, node, properties)
    return root


def _add_child(parent: Element, node: Node, holder: Properties) -> None:
    """Add the elements of one kind, from the values in their parent's dictionary."""
    if not node.key:
        if node.fewest or any(value.key in holder for value in node.values):
            _add_element(parent, node, holder)
    elif node.key in holder:
        if node.wrapper:
            parent = _new_child(parent, node.wrapper)
        for entry in holder[node.key] if node.repeats else [holder[node.key]]:
            _add_element(parent, node, entry)


def _add_element(parent: Element, node: Node, entry: Properties) -> None:
    element = _new_child(parent, node.tag)
    for name, value in node.attributes.items():
        if value.key in entry:
            element.set(name, fit_for_xml(entry[value.key]))
    if node.text:
        first, *other_lines = fit_for_xml(entry.get(node.text.key, "")).split(schema.LINE_BREAK)
        element.text = first
        for line in other_lines:
            _new_child(element, "br").tail = line
    for child in node.children:
        _add_child(element, child, entry)


def _new_child(parent: Element, tag: str) -> Element:
    return etree.SubElement(parent, f"{{{KERNEL_4}}}{tag}")

"""Validates a batch against our own XSDs."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

from schemas.datacite import KERNEL_3, KERNEL_4
from schemas.datacite import xml_reader as datacite
from schemas.model.kernel import NAMESPACE
from schemas.xml.elements import Element, local_name, namespace_of, tag_of
from schemas.xml.validation import Validator

XSD_FOLDER = Path(__file__).parent.parent / "xsd"

# A schema that makes one of the kernel's local elements global, so that it can be validated alone.
_ONE_ELEMENT = """
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="{0}" targetNamespace="{0}">
  <xs:include schemaLocation="kernel.xsd"/><xs:element name="{1}" type="{2}"/>
</xs:schema>"""


@cache
def batch_schema() -> etree.XMLSchema:
    """Return the compiled XSD of our batch format, which includes the kernel's."""
    return etree.XMLSchema(file=str(XSD_FOLDER / "batch.xsd"))


class BatchValidator(Validator):
    """Validates our batches. The kernel's elements are local, so each is looked up by its parents."""

    def schema_for(self, element: Element) -> etree.XMLSchema | None:
        """Return a schema that can validate the element without its parent, if it is declared."""
        if namespace_of(element) != NAMESPACE:
            return batch_schema()
        declared = _declaration(element)
        if declared is None:
            return None
        return _schema_for_element(declared.local_name, declared.type.local_name)

    def missing_children(self, element: Element) -> Sequence[str]:
        """Return the names of the required children that the element lacks."""
        declared = _declaration(element)
        if declared is None or not declared.type.has_complex_content():
            return ()
        present = {child.tag for child in element}
        return [
            child.local_name
            for child in declared.type.content
            if child.min_occurs and child.name and not hasattr(child, "model")
            if child.name not in present
        ]

    def reword(self, message: str, element: Element, missing: Sequence[str]) -> str:
        """Word a finding. The XSD has a wildcard where a record may hold a DataCite <resource>."""
        if local_name(element) == "resource" and element.tag not in datacite.ROOTS:
            return datacite.not_a_resource(tag_of(element))
        for namespace in (KERNEL_3, KERNEL_4):
            message = message.replace(f"{{{namespace}}}*", f"{{{KERNEL_4}}}resource")
        return super().reword(message, element, missing)


@cache
def _schema_for_element(name: str, type_name: str) -> etree.XMLSchema:
    if name == "kernelMetadata":
        return batch_schema()
    source = _ONE_ELEMENT.format(NAMESPACE, name, type_name)
    return etree.XMLSchema(etree.fromstring(source, base_url=str(XSD_FOLDER / "one.xsd")))


def _declaration(element: Element) -> Any:
    """Return xmlschema's declaration of an element, or None if it may not stand where it does."""
    if (declared := _schema_model().maps.elements.get(tag_of(element))) is not None:
        return declared
    parent = element.getparent()
    holder = None if parent is None else _declaration(parent)
    if holder is None:
        return None
    return next((child for child in holder.iterchildren() if child.name == element.tag), None)


@cache
def _schema_model() -> Any:
    # Imported here because it is slow to load, and only an invalid file needs it.
    import xmlschema

    return xmlschema.XMLSchema(XSD_FOLDER / "batch.xsd")

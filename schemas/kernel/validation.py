"""Holds a batch to our own XSDs."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

from schemas.kernel.model import NAMESPACE
from schemas.xml.elements import Element, namespace_of, tag_of
from schemas.xml.validation import Validator

XSD_FOLDER = Path(__file__).parent.parent / "xsd"

_XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"


@cache
def batch_schema() -> etree.XMLSchema:
    return etree.XMLSchema(file=str(XSD_FOLDER / "batch.xsd"))


class BatchValidator(Validator):
    """Kernel elements are local, so what each must hold is looked up in the schema's model."""

    def isolate(self, element: Element) -> bool:
        if namespace_of(element) != NAMESPACE:
            return True
        declared = _declaration(element)
        if declared is not None:
            prefix = f"{element.prefix}:" if element.prefix else ""
            element.set(_XSI_TYPE, prefix + declared.type.local_name)
        return declared is not None

    def missing_children(self, element: Element) -> Sequence[str]:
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


def _declaration(element: Element) -> Any:
    if (declared := _model().maps.elements.get(tag_of(element))) is not None:
        return declared
    parent = element.getparent()
    holder = None if parent is None else _declaration(parent)
    if holder is None:
        return None
    return next((child for child in holder.iterchildren() if child.name == element.tag), None)


@cache
def _model() -> Any:
    # Imported here because it is slow to load, and only an invalid file needs it.
    import xmlschema

    return xmlschema.XMLSchema(XSD_FOLDER / "batch.xsd")

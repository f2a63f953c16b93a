"""Builds XML for the formats that are written in it."""

from functools import lru_cache

from lxml import etree

from schemas.text.characters import fit_for_xml
from schemas.xml.elements import Element, tag_of

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def add(parent: Element, name: str, text: object = None, **attributes: str) -> Element:
    """Add a child and return it. Empty attributes are left out.

    The child is in its parent's namespace, unless its name has one.
    """
    child = etree.SubElement(parent, _child_tag(tag_of(parent), name))
    for key, value in attributes.items():
        if value:
            child.set(key, fit_for_xml(value))
    if text is not None:
        child.text = fit_for_xml(str(text))
    return child


@lru_cache(maxsize=1024)
def _child_tag(parent_tag: str, name: str) -> str:
    if name.startswith("{"):
        return name
    namespace = parent_tag.rpartition("}")[0][1:]
    return f"{{{namespace}}}{name}"


def add_if(parent: Element, name: str, text: object, **attributes: str) -> None:
    """Add a child, unless its text is empty."""
    if text:
        add(parent, name, text, **attributes)


def as_text(root: Element) -> str:
    """Return an indented XML document."""
    declaration = '<?xml version="1.0" encoding="UTF-8"?>\n'
    return declaration + etree.tostring(root, encoding=str, pretty_print=True)

"""Adds elements to an ONIX record, in their parent's namespace."""

from collections.abc import Iterable, Mapping

from lxml import etree

from schemas.model.people import Identifier
from schemas.onix import codes, markup
from schemas.text.rich import RichText
from schemas.text.rich.markup import has_markup, unescaped
from schemas.validation.identifiers import is_isbn_10
from schemas.xml.elements import Element, namespace_of


def add(parent: Element, name: str, text: str = "", /, **attributes: str) -> Element:
    """Add a child and return it. Empty attributes are left out."""
    stated = {key: value for key, value in attributes.items() if value}
    child = etree.SubElement(parent, f"{{{namespace_of(parent)}}}{name}", stated)
    child.text = text or None
    return child


def add_if(parent: Element, name: str, text: str) -> None:
    """Add a child, unless its text is empty."""
    if text:
        add(parent, name, text)


def add_rich(parent: Element, name: str, text: RichText, /, **attributes: str) -> None:
    """Add a child with plain text, or with escaped HTML if the text has markup."""
    if has_markup(text):
        add(parent, name, markup.as_html(text), textformat=markup.HTML, **attributes)
    else:
        add(parent, name, unescaped(text), **attributes)


def add_identifiers(
    parent: Element,
    kind: str,
    identifiers: Iterable[Identifier],
    schemes: Mapping[str, str] = codes.IDENTIFIER_SCHEMES,
) -> None:
    """Add a composite such as <WorkIdentifier> for each. One that has no code is proprietary."""
    for identifier in identifiers:
        code = codes.code_for(schemes, identifier.scheme)
        if code and identifier.scheme == "ISBN" and is_isbn_10(identifier.value):
            code = codes.ISBN_10
        elif identifier.scheme == "ISSN" and kind == "Work":
            code = codes.SERIAL_WORK_ISSN
        composite = add(parent, f"{kind}Identifier")
        add(composite, f"{kind}IDType", code or codes.PROPRIETARY)
        if not code:
            is_local = identifier.scheme == "local"
            add_if(composite, "IDTypeName", identifier.label if is_local else identifier.scheme)
        add(composite, "IDValue", identifier.value)

"""Makes rich text from an XML element or from plain text, and parses it again."""

from typing import NewType
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from schemas.text.characters import fit_for_xml
from schemas.text.rich import allowed
from schemas.text.rich.layout import without_layout
from schemas.xml.elements import Element, collapse, local_name

RichText = NewType("RichText", str)
NO_TEXT = RichText("")

# Markup that is nested deeper than this gives only its text, so that no renderer recurses far.
MAX_DEPTH = 40


def from_plain(text: str) -> RichText:
    """Return plain text as rich text. Whatever looks like markup in it stays text."""
    if "&" in text or "<" in text or ">" in text:
        return RichText(escape(text))
    return RichText(text)


def read_markup(element: Element | None) -> RichText:
    """Return an element's content. An element outside the allow-list gives only its text."""
    if element is None:
        return NO_TEXT
    if not len(element):
        return from_plain(collapse(element.text))
    pieces: list[str] = []
    _write_content(element, pieces, 0)
    markup = "".join(pieces)
    if "\n" in markup:
        markup = without_layout(markup)
    return RichText(collapse(markup))


def has_markup(text: RichText) -> bool:
    """Return whether the text holds any element."""
    return "<" in text


def unescaped(text: RichText) -> str:
    """Return the characters of a text that has no markup."""
    if "&" not in text:
        return text
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")


def parse(text: RichText) -> Element:
    """Return the text as the content of one element. Malformed markup is taken for plain text."""
    safe = fit_for_xml(text)
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(f"<text>{safe}</text>", parser)
    except etree.XMLSyntaxError:
        root = etree.Element("text")
        root.text = safe
        return root


def _write_content(element: Element, pieces: list[str], depth: int) -> None:
    if depth >= MAX_DEPTH:
        pieces.append(escape("".join(element.itertext())))
        return
    if element.text:
        pieces.append(from_plain(element.text))
    for child in element:
        name = local_name(child)
        if name in allowed.ELEMENTS:
            pieces.append(f"<{name}{_attributes(child)}>")
            _write_content(child, pieces, depth + 1)
            pieces.append(f"</{name}>")
        else:
            _write_content(child, pieces, depth + 1)
        if child.tail:
            pieces.append(from_plain(child.tail))


def _attributes(element: Element) -> str:
    if not element.keys():
        return ""
    by_local_name = {name.rpartition("}")[2]: value for name, value in element.items()}
    return "".join(
        f" {name}={quoteattr(value)}"
        for name, value in by_local_name.items()
        if allowed.is_allowed_attribute(name, value)
    )

"""Functions that return an element's name, text, markup and line."""

import re
from collections.abc import Iterator
from itertools import islice
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

Element = etree._Element

# XML's white space, apart from a single space: replacing each by itself would take most of the time.
WHITE_SPACE = re.compile(r"[\t\r\n][ \t\r\n]*| [ \t\r\n]+")
_LAST_STORED_LINE = 65_535
_NEIGHBOURS = 50


def tag_of(element: Element) -> str:
    """Return the element's tag, as `{namespace}name`."""
    return element.tag  # type: ignore[return-value]  # comments and the like are never parsed


def local_name(element: Element) -> str:
    """Return the element's name without its namespace."""
    return tag_of(element).rpartition("}")[2]


def namespace_of(element: Element) -> str:
    """Return the element's namespace, or "" if it has none."""
    return tag_of(element).rpartition("}")[0][1:]


def collapse(text: str | None) -> str:
    """Return text without the line breaks and indentation of its file. No-break spaces stay."""
    if not text:
        return ""
    text = text.strip()
    if "\n" in text or "  " in text or "\t" in text or "\r" in text:
        return WHITE_SPACE.sub(" ", text)
    return text


def text_of(element: Element | None) -> str:
    """Return all the text in an element, without its markup."""
    if element is None:
        return ""
    if len(element):
        return collapse(etree.tostring(element, method="text", encoding=str, with_tail=False))
    return collapse(element.text)


def markup_of(element: Element) -> str:
    """Return an element's content as XML with no namespaces, such as `H<sub>2</sub>O`."""
    return collapse(_content(element))


def _content(element: Element) -> str:
    pieces = [escape(element.text or "")]
    for child in element:
        name = local_name(child)
        by_local_name = {key.rpartition("}")[2]: value for key, value in child.items()}
        attributes = "".join(f" {key}={quoteattr(value)}" for key, value in by_local_name.items())
        pieces.append(f"<{name}{attributes}>{_content(child)}</{name}>{escape(child.tail or '')}")
    return "".join(pieces)


def source_of(element: Element) -> bytes:
    """Return the element as XML in UTF-8, without the text that follows it."""
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def line_of(element: Element) -> int | None:
    """Return the line of an element's start tag.

    libxml2 stores 16 bits of it. Past that it reports where the next piece of text ends.
    """
    line = element.sourceline
    if line is None:
        # Its text was replaced, and the line went with it.
        parent = element.getparent()
        return None if parent is None else line_of(parent)
    if line < _LAST_STORED_LINE:
        return line
    if element.text:
        return line - element.text.count("\n")
    if len(element):
        return line_of(element[0])
    if element.tail:
        return line - element.tail.count("\n")
    parent = element.getparent()
    for neighbour in _neighbours(element):
        if neighbour.text:
            return line_of(neighbour)
    if parent is not None and (parent.text or parent[0] is not element):
        return line_of(parent)
    return line


def _neighbours(element: Element) -> Iterator[Element]:
    """Yield the nearest siblings: those after the element, then those before it."""
    yield from islice(element.itersiblings(), _NEIGHBOURS)
    yield from islice(element.itersiblings(preceding=True), _NEIGHBOURS)

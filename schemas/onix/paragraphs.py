"""Arranges HTML's loose blocks as JATS has them, so that every output can render them.

JATS has no line break in a paragraph, no paragraph in another, and no bare text in a list's item.
"""

from lxml import etree

from schemas.xml.elements import Element, text_of

BLOCKS = ("p", "break", "list", "list-item", "disp-quote", "sec", "title", "label")


def flatten(element: Element) -> None:
    """Replace each block in an element with its content, set off by spaces."""
    for block in element.iterdescendants(*BLOCKS):
        block.text, block.tail = f" {block.text or ''}", f" {block.tail or ''}"
    etree.strip_tags(element, *BLOCKS)


def arranged(source: Element) -> Element:
    """Return an element with the same content in paragraphs, lists, quotations and sections."""
    target = etree.Element("text")
    _add_blocks(source, target)
    return target


def _add_blocks(source: Element, target: Element) -> None:
    paragraph = _new_paragraph(source.text)
    for child in list(source):
        if child.tag not in BLOCKS:
            flatten(child)
            paragraph.append(child)
            continue
        _add_unless_empty(paragraph, target)
        paragraph = _new_paragraph(child.tail)
        _add_block(child, target)
    _add_unless_empty(paragraph, target)


def _add_block(block: Element, target: Element) -> None:
    is_heading = block.tag in ("title", "label") and target.tag in ("text", "sec")
    if is_heading:
        flatten(block)
        block.tail = None
        target.append(block)
    elif block.tag == "list":
        _add_list(block, target)
    elif block.tag in ("disp-quote", "sec"):
        copy = etree.Element(block.tag)
        _add_blocks(block, copy)
        _add_unless_empty(copy, target)
    else:
        _add_blocks(block, target)


def _add_list(source: Element, target: Element) -> None:
    """Add a list. One that holds anything but items becomes paragraphs."""
    loose_text = "".join([source.text or "", *(child.tail or "" for child in source)])
    if loose_text.strip() or any(child.tag != "list-item" for child in source):
        _add_blocks(source, target)
        return
    copy = etree.Element("list", dict(source.items()))
    for child in source:
        item = etree.Element("list-item")
        _add_blocks(child, item)
        _add_unless_empty(item, copy)
    _add_unless_empty(copy, target)


def _new_paragraph(text: str | None) -> Element:
    paragraph = etree.Element("p")
    paragraph.text = (text or "").lstrip()
    return paragraph


def _add_unless_empty(block: Element, target: Element) -> None:
    if not text_of(block):
        return
    if len(block):
        block[-1].tail = (block[-1].tail or "").rstrip()
    else:
        block.text = (block.text or "").rstrip()
    target.append(block)

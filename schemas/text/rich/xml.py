"""Writes rich text into XML: as Crossref's face markup for a title, or as JATS for an abstract."""

from collections.abc import Callable

from lxml import etree

from schemas.text.rich import allowed
from schemas.text.rich.markup import MAX_DEPTH, RichText, parse
from schemas.xml.elements import Element, local_name, namespace_of

JATS = "http://www.ncbi.nlm.nih.gov/JATS1"
MATHML = "http://www.w3.org/1998/Math/MathML"
XLINK = "http://www.w3.org/1999/xlink"

_XML = "http://www.w3.org/XML/1998/namespace"
_JATS_FOR_FACE = {
    "i": "italic",
    "em": "italic",
    "b": "bold",
    "strong": "bold",
    "u": "underline",
    "ovl": "overline",
    "scp": "sc",
    "tt": "monospace",
    "a": "ext-link",
}
_FACE_FOR_JATS = {
    "italic": "i",
    "bold": "b",
    "underline": "u",
    "overline": "ovl",
    "sc": "scp",
    "monospace": "tt",
}
_JATS_BLOCKS = frozenset({"label", "title", "p", "sec"})
_JATS_ATTRIBUTES = {"href": f"{{{XLINK}}}href", "lang": f"{{{_XML}}}lang"}

# Adds to its second argument the element that stands for its first, or returns None.
_Translate = Callable[[Element, Element], Element | None]


def append_face_markup(
    parent: Element, text: RichText, names: frozenset[str] | None = None
) -> None:
    """Fill an element with the text, in the element's own namespace.

    `names` are the elements that the place allows. By default these are the faces and MathML.
    """
    permitted = names or (allowed.FACE_ELEMENTS - {"a"}) | {"math"}
    namespace = namespace_of(parent)

    def translate(source: Element, holder: Element) -> Element | None:
        name = _FACE_FOR_JATS.get(local_name(source), local_name(source))
        if name not in permitted:
            return None
        if name == "math":
            return _mathml_element(source, holder)
        link = {"href": source.get("href", "")} if name == "a" else {}
        return etree.SubElement(holder, f"{{{namespace}}}{name}", link)

    _copy_content(parse(text), parent, translate, 0)


def append_jats(abstract: Element, text: RichText) -> None:
    """Fill a JATS abstract with the text. Text that is in no paragraph gets one."""
    source = parse(text)
    blocks = etree.Element("abstract")
    paragraph = None
    if (source.text or "").strip():
        paragraph = etree.SubElement(blocks, "p")
        paragraph.text = source.text
    for child in list(source):
        if local_name(child) not in _JATS_BLOCKS:
            paragraph = etree.SubElement(blocks, "p") if paragraph is None else paragraph
            paragraph.append(child)
            continue
        blocks.append(child)
        paragraph = None
        if (child.tail or "").strip():
            paragraph = etree.SubElement(blocks, "p")
            paragraph.text, child.tail = child.tail, None
    _copy_content(blocks, abstract, _jats_element, 0)


def _jats_element(source: Element, holder: Element) -> Element | None:
    name = _JATS_FOR_FACE.get(local_name(source), local_name(source))
    if name == "math":
        return _mathml_element(source, holder)
    if name not in allowed.JATS_ELEMENTS:
        return None
    if name == "break" and not _may_hold_break(holder):
        _append_text(holder, " ")
        return None
    attributes = {_JATS_ATTRIBUTES.get(key, key): value for key, value in _attributes(source)}
    return etree.SubElement(holder, f"{{{JATS}}}{name}", attributes)


def _may_hold_break(holder: Element) -> bool:
    """Return whether JATS allows a line break here. It allows none in a paragraph."""
    return local_name(holder) not in ("p", "abstract", "list-item")


def _mathml_element(source: Element, holder: Element) -> Element | None:
    name = local_name(source)
    if name not in allowed.MATHML_ELEMENTS:
        return None
    return etree.SubElement(holder, f"{{{MATHML}}}{name}", dict(_attributes(source)))


def _attributes(source: Element) -> list[tuple[str, str]]:
    return [pair for pair in source.items() if allowed.is_allowed_attribute(*pair)]


def _copy_content(source: Element, target: Element, translate: _Translate, depth: int) -> None:
    if depth >= MAX_DEPTH:
        _append_text(target, "".join(source.itertext()))
        return
    # Even empty text marks the content as mixed, which keeps a formatter from indenting it.
    _append_text(target, source.text or "")
    for child in source:
        copy = translate(child, target)
        if copy is None:
            _copy_content(child, target, translate, depth + 1)
        else:
            inside = _mathml_element if namespace_of(copy) == MATHML else translate
            _copy_content(child, copy, inside, depth + 1)
        _append_text(target, child.tail or "")


def _append_text(element: Element, text: str) -> None:
    last = next(element.iterchildren(reversed=True), None)
    if last is None:
        element.text = (element.text or "") + text
    elif text:
        last.tail = (last.tail or "") + text

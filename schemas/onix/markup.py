"""Turns the HTML of an ONIX title or text into rich text, and back."""

import re
from html.parser import HTMLParser

from lxml import etree

from schemas.onix import paragraphs
from schemas.text.characters import NOT_IN_XML
from schemas.text.rich import NO_TEXT, RichText, allowed, read_markup
from schemas.text.rich.markup import MAX_DEPTH, has_markup, parse
from schemas.text.rich.xml import XLINK
from schemas.xml.elements import Element, local_name

HTML = "02"
# The codes of list 34 under which text may hold escaped markup: SGML, HTML, XML and XHTML.
_MARKUP_FORMATS = frozenset({"01", HTML, "03", "05"})

_HTML_NAMES = {
    "break": "br",
    "list": "ul",
    "list-item": "li",
    "disp-quote": "blockquote",
    "preformat": "pre",
}
_RICH_NAMES = {
    **{html: rich for rich, html in _HTML_NAMES.items()},
    **dict.fromkeys(("div", "h1", "h2", "h3", "h4", "h5", "h6", "dt", "dd", "tr"), "p"),
    # A table gives a paragraph for each row. A <span> gives only its text.
    **dict.fromkeys("table thead tbody tfoot td th caption col colgroup".split(), "span"),
    **dict.fromkeys(("s", "del"), "strike"),
    "ol": "list",
    "hr": "break",
}
_LINKS = ("a", "ext-link", "uri")
_HIDDEN = ("{*}script", "{*}style")
_WITHOUT_END_TAG = frozenset({"br", "hr", "img", "wbr", "meta", "link", "input"})
_ENDED_BY_THE_NEXT = frozenset({"p", "li", "td", "tr"})

_COMMENT = re.compile(r"<!--[^<>]*-->")
_ATTRIBUTE = r"""[\w:.-]++(?:\s*+=\s*+(?:"[^<>"]*+"|'[^<>']*+'|[^\s<>"'=][^\s<>"']*+))?"""
# As in `p<0.05`. With these escaped, the parser never searches far for the end of a tag.
_STRAY_BRACKET = re.compile(rf"<(?!/?[A-Za-z][\w:.-]*+(?:\s++{_ATTRIBUTE})*+\s*+/?>)")
_OVERLONG_REFERENCE = re.compile(r"&(?=#\d{9})")


def read_rich(element: Element | None, text_format: str = "") -> RichText:
    """Return an element's content on one line, as a title needs it. See `read_passage`."""
    text = _read(element, text_format)
    if not has_markup(text):
        return text
    root = parse(text)
    paragraphs.flatten(root)
    return read_markup(root)


def read_passage(element: Element | None, text_format: str = "") -> RichText:
    """Return an element's content, with its paragraphs and lists. It changes the element's tree.

    Child elements are always markup. Escaped tags are markup only if the format says so: that of
    the element's own `textformat`, or else `text_format`.
    """
    text = _read(element, text_format)
    if not has_markup(text):
        return text
    root = parse(text)
    if next(root.iter(*paragraphs.BLOCKS), None) is None:
        return text
    return read_markup(paragraphs.arranged(root))


def _read(element: Element | None, text_format: str) -> RichText:
    if element is None:
        return NO_TEXT
    text_format = element.get("textformat", text_format).strip().zfill(2)
    if not len(element) and text_format in _MARKUP_FORMATS:
        element = _parsed(element.text or "")
    if len(element):
        etree.strip_elements(element, *_HIDDEN, with_tail=False)
        for child in element.iterdescendants():
            _translate(child)
    return read_markup(element)


def _translate(element: Element) -> None:
    """Give an HTML element its name in rich text, and drop the attributes that only style it."""
    name = local_name(element)
    if name not in allowed.MATHML_ELEMENTS:
        href = element.get("href") or element.get(f"{{{XLINK}}}href")
        element.attrib.clear()
        if href and name in _LINKS:
            element.set("href", href)
    if name == "ol":
        element.set("list-type", "order")
    if name in ("td", "th"):
        element.tail = f" {element.tail or ''}"
    element.tag = _RICH_NAMES.get(name, element.tag)


def as_html(text: RichText) -> str:
    """Return rich text as the HTML from which `read_rich` makes it again."""
    root = parse(text)
    root.text = root.text or ""
    for element in root.iterdescendants():
        name = _HTML_NAMES.get(local_name(element))
        if name == "ul" and element.get("list-type") == "order":
            name = "ol"
        if name:
            element.tag = name
        if name != "br":
            element.text = element.text or ""  # HTML has no short form for an empty element.
    return etree.tostring(root, encoding=str).removeprefix("<text>").removesuffix("</text>")


def _parsed(html: str) -> Element:
    html = _STRAY_BRACKET.sub("&lt;", _COMMENT.sub("", html))
    parser = _TreeParser()
    parser.feed(_OVERLONG_REFERENCE.sub("&amp;", html))
    return parser.finish()


class _TreeParser(HTMLParser):
    """Builds a tree of bounded depth from any HTML, with only allowed names and attributes."""

    # A <title> is the heading of a section here, and may hold markup.
    RCDATA_CONTENT_ELEMENTS = ()  # type: ignore[misc]

    def __init__(self) -> None:
        super().__init__()
        self._builder = etree.TreeBuilder()
        self._builder.start("text", {})
        self._open: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        name = tag.rpartition(":")[2]
        if name in _ENDED_BY_THE_NEXT and self._open[-1:] == [name]:
            self.handle_endtag(name)
        is_known = name in allowed.ELEMENTS or name in _RICH_NAMES or "{*}" + name in _HIDDEN
        if not is_known or len(self._open) >= MAX_DEPTH:
            return
        kept = {key: NOT_IN_XML.sub("", value or "") for key, value in attrs}
        self._builder.start(name, {key: kept[key] for key in kept if key in allowed.ATTRIBUTES})
        self._open.append(name)
        if name in _WITHOUT_END_TAG:
            self.handle_endtag(name)

    def handle_endtag(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        ended = name not in self._open
        while not ended:
            innermost = self._open.pop()
            self._builder.end(innermost)
            ended = innermost == name

    def handle_data(self, data: str) -> None:
        self._builder.data(NOT_IN_XML.sub(" ", data))

    def finish(self) -> Element:
        """Return the tree, with whatever is still open ended."""
        self.close()
        while self._open:
            self.handle_endtag(self._open[-1])
        self._builder.end("text")
        return self._builder.close()
